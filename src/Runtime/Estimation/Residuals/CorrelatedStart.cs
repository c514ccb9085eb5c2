using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>A start for <see cref="CorrelatedLikelihood"/>, from the moments of the least squares residuals.</summary>
internal static class CorrelatedStart
{
    /// <summary>Residuals below this share of a response's size are rounding.</summary>
    private const double Exact = 1e-13;

    private const int FewRows = 2000;

    /// <summary>
    /// In a small sample, a series' spread may go to its level or to a long memory, with a peak for each. Then this is
    /// the start that leads highest.
    /// </summary>
    public static double[] Best(Problem problem, Objective likelihood)
    {
        double[] usual = Of(problem);
        var series = problem.Residuals!.Correlations.Filter(correlation => correlation.Design.Ir.IsMarkov);
        if (
            series.Length == 0
            || problem.Components.Declared.Length == 0
            || problem.Observations > FewRows
            || likelihood.IsCostly
        )
            return usual;
        double[] Tilted(double factor, double neighbours)
        {
            double[] x = [.. usual];
            foreach (var cluster in problem.Components.Declared)
                cluster.Start(factor * cluster.Lambda(usual).Gram(), x);
            foreach (var correlation in series)
                correlation
                    .Law.Start(new Matrix(2, 2, [1, neighbours, neighbours, 1]), [0, 1])
                    .CopyTo(x, correlation.Offset);
            return x;
        }
        double Depth(double[] x) =>
            QuasiNewton.Descend(likelihood, Search.From(likelihood, x), tolerance: 1e-4).Point.Value;
        double[][] starts = [usual, Tilted(0.02, 0.9), Tilted(10, 0.3)];
        double[] depths = starts.Map(Depth);
        return starts[Math.Max(0, Array.FindIndex(depths, depth => depth < depths.Min() + 1e-3))];
    }

    private static double[] Of(Problem problem)
    {
        var residuals = problem.Residuals!;
        var x = new double[residuals.Parameters];
        double[][] within = residuals.Responses.Map(WithinLevels);
        var between = new double[within.Length];
        for (int r = 0; r < within.Length; r++)
        {
            var (rows, response) = (problem.Responses[r], residuals.Responses[r]);
            double total = response.Size * response.Size;
            double variance = Simd.Dot(within[r], within[r]) / rows.Count;
            if (
                residuals.Scales[r].Parameters > 0
                && !(variance > Exact * Exact * Simd.Dot(rows.Y, rows.Y) / rows.Count)
            )
                throw new DiagnosticException(FitErrors.NoDispersion(rows.Ir));
            between[r] =
                Math.Max(total - variance, 0.2 * total) / Math.Max(1, response.Random.Sum(terms => terms.Group.Width));
            residuals.Scales[r].Start(within[r], x);
        }
        foreach (var cluster in problem.Components.Clusters)
        {
            int terms = cluster.Terms.Length;
            cluster.Start(Matrix.Of(terms, terms, (i, j) => i == j ? between[cluster.Terms[i].Response] : 0), x);
        }
        foreach (var correlation in residuals.Correlations)
        {
            var design = correlation.Design;
            double[] positions = design.Ir.IsMarkov ? [0, 1] : design.Positions();
            correlation
                .Law.Start(Correlations(design, positions.Length, within), positions)
                .CopyTo(x, correlation.Offset);
        }
        return x;
    }

    /// <summary>
    /// In the order of the data: what the means of the finest levels leave, scaled for the freedom that those take.
    /// Where the levels have too few rows for that, the residuals get half the spread.
    /// </summary>
    private static double[] WithinLevels(CentredResponse response)
    {
        double[] y = response.Y;
        if (response.Random is not [var (group, _), ..] || group.IsSmooth())
            return y;
        if (group.PresentLevels > 0.7 * y.Length)
            return response.Places.Map(place => Math.Sqrt(0.5) * y[place]);
        int[] levels = group.LevelOfRow!;
        var means = new double[group.Levels];
        for (int place = 0; place < y.Length; place++)
            means[levels[place]] += y[place] / group.RowsOfLevel[levels[place]];
        double factor = Math.Sqrt((double)y.Length / (y.Length - group.PresentLevels));
        return response.Places.Map(place => factor * (y[place] - means[levels[place]]));
    }

    /// <summary>Of each pair of labels, or for a series of each row with the next.</summary>
    private static Matrix Correlations(CorrelationDesign design, int size, double[][] residuals)
    {
        var products = new Matrix(size, size);
        var squares = new Matrix(size, size);
        bool isMarkov = design.Ir.IsMarkov;
        for (int block = 0; block < design.Blocks; block++)
        {
            var members = design.Block(block);
            for (int j = 1; j < members.Length; j++)
            {
                for (int i = isMarkov ? j - 1 : 0; i < j; i++)
                {
                    var (a, b) = isMarkov ? (0, 1) : ((int)members[i].Position, (int)members[j].Position);
                    double first = residuals[members[i].Response][members[i].Row];
                    double second = residuals[members[j].Response][members[j].Row];
                    products[b, a] = products[a, b] += first * second;
                    squares[a, b] += first * first;
                    squares[b, a] += second * second;
                }
            }
        }
        return Matrix.Of(size, size, (a, b) => products[a, b] / Math.Sqrt(squares[a, b]) / Math.Sqrt(squares[b, a]));
    }
}
