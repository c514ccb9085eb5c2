using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Inference;

/// <summary>The quantiles and tail areas of the tests and intervals.</summary>
internal static class Tails
{
    /// <summary>The normal quantile of a 95% interval.</summary>
    public const double Normal95 = 1.959963984540054;

    /// <summary>Beyond this the t distribution is normal to six digits, and the incomplete beta function begins to lose them.</summary>
    private const double NearlyNormal = 1e6;

    public static double Quantile95(double degreesOfFreedom) => degreesOfFreedom < NearlyNormal ? StudentT.InvCDF(0, 1, degreesOfFreedom, 0.975) : Normal95;

    public static double TwoSided(double statistic, double degreesOfFreedom) =>
        !double.IsFinite(statistic) ? double.NaN
        : degreesOfFreedom < NearlyNormal ? SpecialFunctions.BetaRegularized(degreesOfFreedom / 2, 0.5, degreesOfFreedom / (degreesOfFreedom + (statistic * statistic)))
        : SpecialFunctions.Erfc(Math.Abs(statistic) / Math.Sqrt(2));

    /// <summary>P(X ≥ statistic). With no degrees of freedom X is zero.</summary>
    public static double ChiSquared(double statistic, int degreesOfFreedom) =>
        !double.IsFinite(statistic) ? double.NaN
        : statistic <= 0 ? 1
        : degreesOfFreedom == 0 ? 0
        : SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, statistic / 2);
}
