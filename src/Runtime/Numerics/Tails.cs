using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Numerics;

/// <summary>The quantiles and tail areas of the tests and intervals.</summary>
internal static class Tails
{
    /// <summary>The normal quantile of a 95% interval.</summary>
    public const double Normal95 = 1.959963984540054;

    /// <summary>
    /// Beyond this the t distribution is normal to six digits, and the incomplete beta function begins to lose them.
    /// </summary>
    private const double NearlyNormal = 1e6;

    /// <summary>From here on <see cref="Expanded"/> is good to seven digits.</summary>
    private const double ManyFreedoms = 30;

    public static double Quantile95(double degreesOfFreedom) =>
        degreesOfFreedom switch
        {
            < ManyFreedoms => StudentT.InvCDF(0, 1, degreesOfFreedom, 0.975),
            < NearlyNormal => Expanded(Normal95, 1 / degreesOfFreedom),
            _ => Normal95,
        };

    public static double TwoSided(double statistic, double degreesOfFreedom) =>
        !double.IsFinite(statistic) ? double.NaN
        : degreesOfFreedom < NearlyNormal
            ? SpecialFunctions.BetaRegularized(
                degreesOfFreedom / 2,
                0.5,
                degreesOfFreedom / (degreesOfFreedom + (statistic * statistic))
            )
        : SpecialFunctions.Erfc(Math.Abs(statistic) / Math.Sqrt(2));

    /// <summary>The t value whose two tails hold this probability.</summary>
    public static double Critical(double tails, double degreesOfFreedom) =>
        degreesOfFreedom < NearlyNormal
            ? -StudentT.InvCDF(0, 1, degreesOfFreedom, tails / 2)
            : -Normal.InvCDF(0, 1, tails / 2);

    public static double NormalAbove(double z) => SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2;

    public static double F(double statistic, int numerator, double denominator) =>
        !double.IsFinite(statistic) ? double.NaN
        : denominator < NearlyNormal
            ? SpecialFunctions.BetaRegularized(
                denominator / 2,
                numerator / 2.0,
                denominator / (denominator + (numerator * statistic))
            )
        : ChiSquared(numerator * statistic, numerator);

    /// <summary>Holm's adjustment. A p-value that does not exist stays so, and does not count.</summary>
    public static double[] Holm(double[] p)
    {
        double[] adjusted = [.. p];
        int[] order = [.. Indices(p.Length).Filter(i => !double.IsNaN(p[i])).OrderBy(i => p[i])];
        double highest = 0;
        for (int rank = 0; rank < order.Length; rank++)
        {
            highest = Math.Clamp((order.Length - rank) * p[order[rank]], highest, 1);
            adjusted[order[rank]] = highest;
        }
        return adjusted;
    }

    /// <summary>P(X ≥ statistic). With no degrees of freedom X is zero.</summary>
    public static double ChiSquared(double statistic, int degreesOfFreedom) =>
        !double.IsFinite(statistic) ? double.NaN
        : statistic <= 0 ? 1
        : degreesOfFreedom == 0 ? 0
        : SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, statistic / 2);

    /// <summary>
    /// Cornish and Fisher's series for the t quantile, from the normal one and the reciprocal of the degrees of
    /// freedom.
    /// </summary>
    private static double Expanded(double z, double reciprocal)
    {
        double s = z * z;
        double first = (s + 1) / 4;
        double second = ((((5 * s) + 16) * s) + 3) / 96;
        double third = ((((((3 * s) + 19) * s) + 17) * s) - 15) / 384;
        double fourth = ((((((((79 * s) + 776) * s) + 1482) * s) - 1920) * s) - 945) / 92160;
        return z
            * (1 + (reciprocal * (first + (reciprocal * (second + (reciprocal * (third + (reciprocal * fourth))))))));
    }
}
