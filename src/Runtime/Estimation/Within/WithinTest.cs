using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The score test of a fit against one in which each level's components have a mean that follows its covariates
/// (Mundlak's model). It needs no estimate within levels, so it holds its level on sparse data too.
/// </summary>
/// <param name="x">The fit.</param>
/// <param name="fixedCovariance">Of its β given the variances.</param>
/// <param name="means">Of each response.</param>
/// <remarks>Derived in docs/mathematics.md#the-test-of-the-effects-within-levels.</remarks>
internal sealed class WithinTest(Problem problem, double[] x, Matrix fixedCovariance, LevelMeans[] means)
{
    private const double Step = 0.01;

    /// <summary>A direction with a smaller share of the least information is lost in the differences' error.</summary>
    private const double MinShare = 1e-3;

    /// <summary>The response of each direction.</summary>
    private readonly int[] owners = means.Map((own, r) => own.Directions.Map(_ => r)).Flatten();

    /// <summary>The error of the coefficients that the fit took from elsewhere, if it did.</summary>
    public Matrix? HeldCovariance { get; init; }

    /// <summary>If given, the information comes from there.</summary>
    public (LevelSample Levels, MarginalLikelihood Likelihood)? Sample { get; init; }

    /// <summary>For each response; null where it has no means, or where their information cannot be found.</summary>
    public ChiSquaredTest?[] Run(Func<MarginalLikelihood> likelihood)
    {
        var none = new ChiSquaredTest?[means.Length];
        if (owners.Length == 0)
            return none;
        var marginal = likelihood();
        if (marginal.CoefficientScores(x, []) is not { } scores)
            return none;
        double[][][] directions = means.Map(own => own.Directions);
        var found = Sample is var (levels, sampled)
            ? Information(
                levels.Problem,
                sampled,
                directions.Map((own, r) => own.Map(direction => levels.Restrict(r, direction))),
                sampled.CoefficientScores(x, []),
                levels.Scale
            )
            : Information(problem, marginal, directions, scores, 1);
        if (found is not var (ofMeans, withFixed))
            return none;

        double[] score = Simd.Subtract(
            Along(directions, scores),
            withFixed * (fixedCovariance * FixedPart(problem, scores))
        );
        var variance = ofMeans - withFixed.Sandwich(fixedCovariance);
        if (HeldCovariance is not null)
            variance += withFixed.Sandwich(HeldCovariance);
        return Tests(score, variance, ofMeans.Diagonal());
    }

    /// <summary>The same where Gaussian residuals correlate.</summary>
    public ChiSquaredTest?[] Run(CorrelatedLikelihood likelihood) =>
        owners.Length > 0 && new ProjectedMeans(problem, x).Of(likelihood, means) is var (score, variance)
            ? Tests(score, variance, variance.Diagonal())
            : new ChiSquaredTest?[means.Length];

    private ChiSquaredTest?[] Tests(double[] score, Matrix variance, double[] information)
    {
        // Responses differ in their units, so each direction is scaled to an information of one.
        double[] scales = information.Map(value => value > 0 ? 1 / Math.Sqrt(value) : 0);
        var scaled = Matrix.Of(owners.Length, owners.Length, (a, b) => scales[a] * variance[a, b] * scales[b]);
        double[] scaledScore = score.Map((value, a) => scales[a] * value);
        var tests = means.Map((_, r) => Test(r, scaledScore, scaled.Symmetrised(), scales));

        // Any response's test can change the method, so they share one level.
        int count = tests.Filter(test => test is not null).Length;
        return tests.Map(test => test is null ? null : test with { PValue = Math.Min(1, count * test.PValue) });
    }

    private static double[] Along(double[][][] directions, double[][] vectors) =>
        directions.Map((own, r) => own.Map(direction => Simd.Dot(direction, vectors[r]))).Flatten();

    private static double[] FixedPart(Problem problem, double[][] vectors) =>
        problem.Responses.Map((rows, r) => rows.Fixed.Of(vectors[r]).ToArray()).Flatten();

    /// <summary>W with W'W the inverse of a variance, in the directions in which that is clearly positive.</summary>
    private static Matrix Whitening(Matrix variance)
    {
        var (values, axes) = variance.Symmetrised().Eigen();
        int[] kept = Indices(values.Length).Filter(a => values[a] > MinShare);
        return Matrix.Of(kept.Length, values.Length, (a, b) => axes[kept[a], b] / Math.Sqrt(values[kept[a]]));
    }

    /// <summary>
    /// On the coefficients of the levels' means, and between them and β, from differences of the score.
    /// </summary>
    private (Matrix OfMeans, Matrix WithFixed)? Information(
        Problem source,
        MarginalLikelihood likelihood,
        double[][][] directions,
        double[][]? scores,
        double scale
    )
    {
        if (scores is null)
            return null;
        var information = new Matrix(owners.Length, owners.Length);
        var withFixed = new Matrix(owners.Length, fixedCovariance.Rows);
        foreach (var (a, direction) in directions.Flatten().Index())
        {
            int response = owners[a];
            double step = Step * LargestError(likelihood.Layout, response);
            var shifts = new double[]?[response + 1];
            shifts[response] = Simd.Scaled(step, direction);
            if (likelihood.CoefficientScores(x, shifts) is not { } moved)
                return null;
            double[][] change = scores.Map((score, r) => Simd.Scaled(scale / step, Simd.Subtract(score, moved[r])));
            Along(directions, change).CopyTo(information.Row(a));
            FixedPart(source, change).CopyTo(withFixed.Row(a));
        }
        return (information, withFixed);
    }

    /// <summary>The largest standard error of a response's terms, in units of η.</summary>
    private double LargestError(ParameterLayout layout, int response)
    {
        int first = layout.FixedOffset(response) - layout.FirstFixed;
        double[] sizes = problem.Responses[response].Fixed.Basis.Sizes;
        return sizes.Map((size, c) => size * Math.Sqrt(fixedCovariance[first + c, first + c])).Max();
    }

    private ChiSquaredTest? Test(int response, double[] allScores, Matrix allVariance, double[] scales)
    {
        int[] own = Indices(owners.Length).Filter(a => owners[a] == response);
        int[] others = Indices(owners.Length).Filter(a => owners[a] != response);
        if (own.Length == 0)
            return null;
        double[] score = own.Map(a => allScores[a]);
        var variance = allVariance.Select(own, own);
        if (others.Length > 0)
        {
            // Were the others' means held at zero, components that correlate would explain each other's trend.
            var whitening = Whitening(allVariance.Select(others, others));
            var shared = allVariance.Select(own, others) * whitening.Transposed();
            score = Simd.Subtract(score, shared * (whitening * others.Map(a => allScores[a])));
            variance -= shared.Gram();
        }

        double[] whitened = Whitening(variance) * score;
        if (whitened.Length == 0)
            return null;
        double statistic = Simd.Dot(whitened, whitened);
        var joint = new ChiSquaredTest(statistic, whitened.Length, Tails.ChiSquared(statistic, whitened.Length));
        if (whitened.Length == 1)
            return joint;

        // Among many covariates the joint test would miss one. Bonferroni's rule gives half the level to each alone.
        double largest = 0;
        foreach (double[] loading in means[response].Loadings)
        {
            double[] weights = own.Map((a, k) => k < loading.Length && scales[a] > 0 ? loading[k] / scales[a] : 0);
            double spread = Simd.Dot(weights, variance * weights);
            if (spread > MinShare * Simd.Dot(weights, weights))
                largest = Math.Max(largest, Math.Pow(Simd.Dot(weights, score), 2) / spread);
        }
        var single = new ChiSquaredTest(largest, 1, own.Length * Tails.ChiSquared(largest, 1));
        var best = single.PValue < joint.PValue ? single : joint;
        return best with { PValue = Math.Min(1, 2 * best.PValue) };
    }
}
