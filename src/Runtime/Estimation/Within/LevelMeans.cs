using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The levels' means of one response's covariates, less what X spans of them, as coefficients of M.</summary>
/// <param name="Directions">They span the means, are orthogonal, and have a mean square of one.</param>
/// <param name="Loadings">Each covariate's mean, as a combination of the first so many directions.</param>
internal sealed record LevelMeans(double[][] Directions, double[][] Loadings)
{
    /// <summary>
    /// In a balanced design the levels' means of a covariate are a constant, and leave nothing to test.
    /// </summary>
    private const double MinShare = 1e-8;

    public static LevelMeans None { get; } = new([], []);

    /// <param name="identifications">Of each response; null where it has none.</param>
    public static LevelMeans[] OfEach(
        Problem problem,
        Identification?[] identifications,
        Func<Identification, LevelMeans> of
    ) =>
        identifications.Map(own =>
            own is null || FollowUpRows.MayEndAtEvent(problem, own.System.Rows) ? None : of(own)
        );

    public static LevelMeans OfAll(Identification identification)
    {
        var rows = identification.System.Rows;
        var identity = Matrix.Identity(rows.Fixed.Width);
        double[][] columns = Indices(identity.Rows).Map(c => identity.Row(c).ToArray());
        return Span(rows, [.. OnIntercepts(rows, columns), .. Projections(identification)]);
    }

    /// <summary>Of the covariates that have a random slope, whose effects stage 1 leaves to stage 2.</summary>
    public static LevelMeans OfAbsorbed(Identification identification) =>
        Span(identification.System.Rows, OnIntercepts(identification.System.Rows, identification.AbsorbedDirections));

    /// <summary>The projections on the levels' terms, each with the sum of squares that it is small against.</summary>
    private static (double[] Mean, double Squares)[] Projections(Identification identification)
    {
        var system = identification.System;
        var rows = system.Rows;
        // A projection on a curve is no level's mean.
        if (
            !system.HasClusters
            || rows.HasSmooths()
            || FollowUpRows.ArePeriods(rows)
            || identification.WithinLevels.Length == 0
            || !system.Factor(rows.UnitProducts)
        )
            return [];
        return identification.WithinLevels.Map(column =>
        {
            // A column of C⁻ is a covariate less its projection, so its part for the levels is that projection.
            double[] mean = system.SolveUnit(rows.Fixed.Offset + column);
            double withinSquares = mean[rows.Fixed.Offset + column];
            rows.Fixed.Of(mean).Clear();
            return (mean, withinSquares);
        });
    }

    /// <summary>
    /// Random slopes blur a covariate's projection, or make it the covariate itself. Its plain mean stays. Under
    /// survival in periods that is the only one, and it is over the subjects.
    /// </summary>
    /// <param name="covariates">Each is a combination of the columns of X.</param>
    private static (double[] Mean, double Squares)[] OnIntercepts(ResponseRows rows, double[][] covariates)
    {
        bool arePeriods = FollowUpRows.ArePeriods(rows);
        if (!arePeriods && rows.Clusters.All(group => group.Terms is [{ IsIntercept: true }]))
            return [];
        double[] products = arePeriods ? FollowUpRows.ProductsAtEntry(rows) : rows.UnitProducts;
        List<(double[], double)> means = [];
        foreach (var group in rows.Clusters.Filter(group => group.Terms is [{ IsIntercept: true }, ..]))
        {
            int[] intercepts = Indices(group.Levels).Map(level => group.Offset + (level * group.Width));
            var ones = new double[rows.CoefficientCount];
            Array.ForEach(intercepts, at => ones[at] = 1);
            double[] counts = rows.Multiply(products, ones);
            foreach (double[] combination in covariates)
            {
                var covariate = new double[rows.CoefficientCount];
                combination.CopyTo(rows.Fixed.Of(covariate));
                double[] totals = rows.Multiply(products, covariate);
                var mean = new double[rows.CoefficientCount];
                foreach (int at in intercepts.Filter(at => counts[at] > 0))
                    mean[at] = totals[at] / counts[at];
                means.Add((mean, Simd.Dot(covariate, totals)));
            }
        }
        return [.. means];
    }

    /// <summary>Gram and Schmidt's process, after the columns of X.</summary>
    private static LevelMeans Span(ResponseRows rows, (double[] Mean, double Squares)[] means)
    {
        if (means.Length == 0)
            return None;
        double[] Cross(double[] coefficients) => rows.Multiply(rows.UnitProducts, coefficients);
        var fixedInverse = rows.FixedBlock(rows.UnitProducts).Inverse();

        List<(double[] Direction, double[] Crossed)> found = [];
        List<double[]> loadings = [];
        foreach (var (mean, reference) in means)
        {
            Simd.AddScaled(rows.Fixed.Of(mean), -1, fixedInverse * rows.Fixed.Of(Cross(mean)));
            List<double> loading = [];
            foreach (var (earlier, crossed) in found)
            {
                loading.Add(Simd.Dot(crossed, mean) / rows.Count);
                Simd.AddScaled(mean, -loading[^1], earlier);
            }
            double[] own = Cross(mean);
            double squares = Simd.Dot(mean, own);
            if (!(squares > MinShare * reference))
                continue;
            double size = Math.Sqrt(squares / rows.Count);
            found.Add((Simd.Scaled(1 / size, mean), Simd.Scaled(1 / size, own)));
            loadings.Add([.. loading, size]);
        }
        return new LevelMeans([.. found.ConvertAll(pair => pair.Direction)], [.. loadings]);
    }
}
