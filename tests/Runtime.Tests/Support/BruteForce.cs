using MathNet.Numerics;

namespace CondInf.Runtime.Tests.Support;

/// <summary>Integration on a fixed, fine grid, with the components' densities in closed form.</summary>
internal static class BruteForce
{
    /// <summary>
    /// Points and weights of the midpoint rule in t, where b = scale · sinh t. It reaches far into heavy tails.
    /// </summary>
    public static (double Point, double Weight)[] Grid(int count, double scale, double reach = 5) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => reach * (((2.0 * i) + 1 - count) / count))
                .Select(t => (scale * Math.Sinh(t), scale * Math.Cosh(t) * 2 * reach / count)),
        ];

    /// <summary>
    /// The density of a Student t with the identity as its covariance, or of a normal if df is infinite, at a squared
    /// distance.
    /// </summary>
    public static double Density(double squared, int dimensions, double df) =>
        double.IsInfinity(df)
            ? Math.Exp(-squared / 2) / Math.Pow(Math.Tau, dimensions / 2.0)
            : Math.Exp(SpecialFunctions.GammaLn((df + dimensions) / 2) - SpecialFunctions.GammaLn(df / 2))
                / Math.Pow(Math.PI * (df - 2), dimensions / 2.0)
                * Math.Pow(1 + (squared / (df - 2)), -(df + dimensions) / 2);

    public static double Univariate(double b, double variance, double df) =>
        Density(b * b / variance, 1, df) / Math.Sqrt(variance);

    public static string Distribution(double df) => double.IsInfinity(df) ? "normal" : $"student_t(df = {df})";

    public static double PoissonMass(double y, double eta) =>
        Math.Exp((y * eta) - Math.Exp(eta) - SpecialFunctions.FactorialLn((int)y));

    public static double BinaryMass(double y, double eta) => Draws.Logistic(y == 1 ? eta : -eta);

    public static double Product(this IEnumerable<double> factors) =>
        factors.Aggregate(1.0, (product, factor) => product * factor);
}
