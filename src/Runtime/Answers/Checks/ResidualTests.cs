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

    /// <summary>Whether any test applies. A binary response has no dispersion or zeros apart from its mean.</summary>
    public static bool AnyApply(Problem problem) =>
        problem.Responses.All(rows => rows.Ir.IsPlain)
        && (
            problem.Responses.Length > 1
            || problem.Design.Responses.Any(response => HasSpread(response.Ir, response.Weights))
        );

    /// <param name="maxQuantiles">How many rows the test of dispersion reads. With none it gives no p-value.</param>
    public static List<ModelCheck> Of(FittedState solution, Effects effects, int maxRows, int maxQuantiles)
    {
        List<ModelCheck> checks = [];
        List<(Observations Rows, double[] Pearson)> earlier = [];
        for (int r = 0; r < solution.Problem.Responses.Length; r++)
        {
            var rows = new Observations(solution, r, maxRows);
            if (rows.AreRepeated)
                continue;
            double[] eta = rows.Eta(effects);
            double[] pearson = rows.Pearson(eta);
            bool hasSpread = HasSpread(rows.Ir, solution.Problem.Design.Responses[r].Weights);
            if (hasSpread && rows.Ir.Dispersion is not null)
                checks.Add(
                    Dispersion(
                        rows.Ir,
                        pearson,
                        maxQuantiles > 0 && new Observations(solution, r, maxQuantiles) is var sample
                            ? sample.Quantile(sample.Eta(effects))
                            : []
                    )
                );
            if (hasSpread && rows.ZeroProbabilities(eta) is { } probabilities)
                checks.Add(Zeros(rows, probabilities, withTest: maxQuantiles > 0));
            if (rows.Ir.Outcome is SurvivalOutcome)
                continue;
            pearson = rows.Normalised(effects) ?? pearson;
            foreach (
                var other in earlier.Where(other => rows.Ir.Correlation?.Responses.Contains(other.Rows.Ir.Name) != true)
            )
                checks.AddRange(Correlation(other.Rows, other.Pearson, rows, pearson));
            earlier.Add((rows, pearson));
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
        response.Family.Outcomes == OutcomeKind.Proportions
            ? weights is not null
            : response.Dispersion is not null || response.Family.Support is { Low: 0, IncludesLow: true };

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
