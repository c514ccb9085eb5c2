using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Finds the highest peak in a curve's variance. There may be several, as each scale of bend pays for itself at a
/// variance of its own, and with a skewed variable those lie many powers of ten apart.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#penalised-curves.</remarks>
internal static class SmoothnessScan
{
    /// <summary>Of the variance in one scan. Rounding hides the directions that would need more.</summary>
    private const double MaxGrowth = 1e8;

    private const double Step = 1.5;

    private const int Scans = 3;

    /// <summary>The variance of the clearest direction over its noise, which keeps a start off the boundary.</summary>
    private const double MinSignal = 0.5;

    /// <summary>The same parameters, with each curve's σ near its highest peak.</summary>
    /// <param name="posteriorsAt">Of each cluster, or null where there are none.</param>
    public static double[] Of(
        ComponentModel components,
        double[] start,
        Func<double[], IReadOnlyList<Posterior>?> posteriorsAt
    )
    {
        double[] x = [.. start];
        for (int scan = 0; scan < Scans && components.Smooths.Length > 0 && posteriorsAt(x) is { } posteriors; scan++)
        {
            foreach (var curve in components.Smooths)
                x[curve.Offset] *= Factor(posteriors[curve.Index]);
        }
        return x;
    }

    /// <summary>The best factor for σ with all else held, from the posterior of u alone.</summary>
    private static double Factor(Posterior posterior)
    {
        int width = posterior.Means.Length;
        var (variances, directions) = new Matrix(width, width, [.. posterior.Covariance(0)]).Symmetrised().Eigen();
        double[] information = variances.Map(variance => Math.Max(0, (1 / variance) - 1));
        double[] scores = (directions * posterior.Means).Map((mean, d) => mean / variances[d]);
        double Gain(double growth) =>
            Indices(width)
                .Sum(d =>
                    (scores[d] * scores[d] * growth / (1 + (growth * information[d])))
                    - double.LogP1(growth * information[d])
                );

        double lowest = MinSignal / information[Descending(information)[0]];
        if (!(lowest is > 0 and < MaxGrowth))
            return 1;
        double best = lowest;
        for (double growth = lowest; growth < MaxGrowth; growth *= Step)
            best = Gain(growth) > Gain(best) ? growth : best;
        return Math.Sqrt(best);
    }
}
