using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// The tests of a model's residuals at some effects. Their p-values hold at a <see cref="PosteriorDraw"/>.
/// </summary>
internal static class ResidualTests
{
    private const double MaxExactWork = 2e7;
    private const int GlancedRows = 1000;

    /// <summary>Whether any test applies. A binary response has no dispersion or zeros apart from its mean.</summary>
    public static bool AnyApply(Problem problem) =>
        problem.Responses.Length > 1
        || problem.Responses.Any(rows => HasSpread(rows.Ir, rows.Weights) || SpreadTest.Applies(rows));

    /// <param name="maxQuantiles">
    /// How many rows the tests read whose every row needs its whole distribution. With none it is only a glance, which
    /// gives no p-value for the dispersion or the zeros.
    /// </param>
    public static List<ModelCheck> Of(FittedState solution, Effects effects, int maxRows, int maxQuantiles)
    {
        List<ModelCheck> checks = [];
        List<(Observations Rows, double[] Residuals)> earlier = [];
        bool isJoint = solution.Problem.Responses.Length > 1;
        foreach (var (r, response) in solution.Problem.Responses.Index())
        {
            bool hasSpread = HasSpread(response.Ir, response.Weights);
            int most =
                !response.Ir.IsPlain ? Math.Max(maxQuantiles, GlancedRows)
                : hasSpread || isJoint ? maxRows
                : Math.Max(maxQuantiles, SpreadTest.MaxRows);
            var rows = new Observations(solution, r, most);
            if (rows.AreRepeated)
                continue;
            var at = rows.At(effects);

            // Beyond a plain family only the quantile residuals are there for every row, and alike in all.
            var residuals = new Lazy<double[]>(() =>
                rows.Normalised(effects) ?? (rows.Ir.IsPlain ? rows.Pearson(at) : rows.Quantile(at))
            );
            double[] Quantiles()
            {
                var sample = rows.Ir.IsPlain ? new Observations(solution, r, maxQuantiles) : null;
                return sample?.Quantile(sample.At(effects)) ?? residuals.Value;
            }
            if (hasSpread && HasFixedDispersion(rows.Ir))
                checks.Add(
                    Dispersion(
                        rows.Ir,
                        rows.Ir.IsCensored ? residuals.Value : rows.Pearson(at),
                        maxQuantiles > 0 ? Quantiles() : []
                    )
                );
            if (hasSpread && ZerosOf(solution, r, rows, at, effects, maxRows, withTest: maxQuantiles > 0) is { } zeros)
                checks.Add(zeros);
            if (
                SpreadTest.Applies(response)
                && Spread(solution, r, rows, residuals.Value, effects, maxQuantiles) is { } spread
            )
                checks.Add(spread);
            if (rows.Ir.Outcome is SurvivalOutcome || !isJoint)
                continue;
            foreach (
                var other in earlier.Where(other => rows.Ir.Correlation?.Responses.Contains(other.Rows.Ir.Name) != true)
            )
                checks.AddRange(Correlation(other.Rows, other.Residuals, rows, residuals.Value));
            earlier.Add((rows, residuals.Value));
        }
        return checks;
    }

    /// <summary>
    /// P(X ≥ count) for a sum of independent indicators: by convolution, or where the count is large by the normal.
    /// </summary>
    public static double AtLeast(int count, double[] probabilities)
    {
        if ((double)count * probabilities.Length > MaxExactWork && count > 50)
            return Tails.NormalAbove(
                (count - 0.5 - Simd.Sum(probabilities))
                    / Math.Sqrt(Simd.Sum(probabilities) - Simd.Dot(probabilities, probabilities))
            );

        // The last state absorbs every larger sum.
        double[] mass = new double[count + 1];
        double[] moved = new double[count];
        mass[0] = 1;
        foreach (double p in probabilities)
        {
            mass.AsSpan(0, count).CopyTo(moved);
            Simd.Scale(mass.AsSpan(0, count), 1 - p);
            Simd.AddScaled(mass.AsSpan(1), p, moved);
        }
        return Math.Min(1, mass[count]);
    }

    private static bool HasSpread(ResponseIr response, double[]? weights) =>
        response.Family.Outcomes switch
        {
            OutcomeKind.Proportions => weights is not null,
            OutcomeKind.Categories => false,
            _ => HasFixedDispersion(response) || response.Family.Support is { Low: 0, IncludesLow: true },
        };

    private static bool HasFixedDispersion(ResponseIr response) =>
        response.Dispersion is not null && !response.HasDispersionFormula;

    /// <summary>The chance of a zero is cheap, so it is not confined to the sample of a response that is not plain.</summary>
    private static ModelCheck? ZerosOf(
        FittedState solution,
        int response,
        Observations rows,
        RowValues at,
        Effects effects,
        int maxRows,
        bool withTest
    )
    {
        var probabilities = rows.ZeroProbabilities(at);
        if (probabilities is not null && !rows.Ir.IsPlain)
        {
            rows = new Observations(solution, response, maxRows);
            probabilities = rows.ZeroProbabilities(rows.At(effects));
        }
        return probabilities is null ? null : Zeros(rows, probabilities, withTest);
    }

    /// <summary>
    /// The mean size of a Pearson residual changes with the skewness, and so with μ. It serves only for a glance, and for
    /// a normal response.
    /// </summary>
    private static ModelCheck? Spread(
        FittedState solution,
        int response,
        Observations rows,
        double[] residuals,
        Effects effects,
        int maxQuantiles
    )
    {
        if (maxQuantiles > 0 && rows.Ir is { IsPlain: true, Link.IsLinearNormal: false })
        {
            rows = new Observations(solution, response, maxQuantiles);
            residuals = rows.Quantile(rows.At(effects));
        }
        return SpreadTest.Of(solution.Problem.Responses[response], rows, residuals);
    }

    /// <summary>
    /// Pearson's residuals measure it. Quantile residuals test it, as their squares sum to a χ² however small the
    /// counts.
    /// </summary>
    private static ModelCheck Dispersion(ResponseIr response, double[] pearson, double[] quantiles)
    {
        double[] sizes = Array.FindAll(pearson, double.IsFinite);
        double[] scores = Array.FindAll(quantiles, double.IsFinite);
        double p = scores.Length > 0 ? Tails.ChiSquared(Simd.Dot(scores, scores), scores.Length) : double.NaN;
        return new ModelCheck(
            CheckKind.Overdispersion,
            response.Name,
            null,
            Simd.Dot(sizes, sizes) / sizes.Length,
            1,
            p
        );
    }

    private static ModelCheck Zeros(Observations rows, double[] probabilities, bool withTest)
    {
        int zeros = 0;
        for (int i = 0; i < probabilities.Length; i++)
            zeros += rows.Y[i] == 0 && !double.IsNaN(probabilities[i]) ? 1 : 0;
        probabilities = Array.FindAll(probabilities, double.IsFinite);
        return new ModelCheck(
            CheckKind.ExcessZeros,
            rows.Ir.Name,
            null,
            zeros,
            Simd.Sum(probabilities),
            withTest ? AtLeast(zeros, probabilities) : double.NaN
        );
    }

    /// <summary>
    /// The sum of the products has the larger of its empirical and its nominal variance, as each fails for some skewed
    /// families.
    /// </summary>
    private static ModelCheck[] Correlation(Observations first, double[] a, Observations second, double[] b)
    {
        double count = 0,
            products = 0,
            squares = 0,
            aa = 0,
            bb = 0;
        for (int i = 0, j = 0; i < a.Length; i++)
        {
            while (j < b.Length && second.Rows[j] < first.Rows[i])
                j++;
            if (
                j < b.Length
                && second.Rows[j] == first.Rows[i]
                && a[i] * b[j] is var product
                && double.IsFinite(product)
            )
            {
                count = count + 1;
                products = products + product;
                squares = squares + (product * product);
                aa = aa + (a[i] * a[i]);
                bb = bb + (b[j] * b[j]);
            }
        }
        double p = Tails.TwoSided(products / Math.Sqrt(Math.Max(squares, aa * bb / count)), double.PositiveInfinity);
        return count < 3
            ? []
            :
            [
                new ModelCheck(
                    CheckKind.RowCorrelation,
                    first.Ir.Name,
                    second.Ir.Name,
                    products / Math.Sqrt(aa * bb),
                    0,
                    p
                ),
            ];
    }
}
