using CondInf.Runtime.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// A 95% interval from the quantiles of a bootstrap's estimates. The quantile p of B values is the (B + 1)p-th.
/// </summary>
internal readonly record struct BootstrapInterval(double Lower, double Upper)
{
    public static BootstrapInterval Percentile(Performance replicates) => Shifted(replicates, 0);

    /// <summary>
    /// Efron's, which moves the percentiles against the median bias. It does not exist if all replicates lie on one
    /// side of the estimate.
    /// </summary>
    public static BootstrapInterval BiasCorrected(Performance replicates)
    {
        double below =
            replicates.Values.Sum(value =>
                value < replicates.Truth ? 1
                : value == replicates.Truth ? 0.5
                : 0
            ) / replicates.Values.Length;
        return below is > 0 and < 1 ? Shifted(replicates, 2 * Normal.InvCDF(0, 1, below)) : new(double.NaN, double.NaN);
    }

    private static BootstrapInterval Shifted(Performance replicates, double shift)
    {
        double[] sorted = [.. replicates.Values.Order()];
        double At(double z) =>
            SortedArrayStatistics.QuantileCustom(sorted, Normal.CDF(0, 1, shift + z), QuantileDefinition.R6);
        return new(At(-Tails.Normal95), At(Tails.Normal95));
    }
}
