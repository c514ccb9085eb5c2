using CondInf.Runtime.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Support;

/// <summary>Samplers that share nothing with the compiled kernels.</summary>
internal static class Draws
{
    public static double Logistic(double eta) => 1 / (1 + Math.Exp(-eta));

    public static double Count(this RandomSource random, double mean) => Poisson.Sample(random, mean);

    public static double Success(this RandomSource random, double probability) =>
        random.NextDouble() < probability ? 1 : 0;

    public static double GammaValue(this RandomSource random, double mean, double dispersion) =>
        Gamma.Sample(random, 1 / dispersion, 1 / (dispersion * mean));

    /// <summary>A Poisson number of gamma jumps.</summary>
    public static double TweedieValue(this RandomSource random, double mean, double dispersion, double power) =>
        random.Count(Math.Pow(mean, 2 - power) / (dispersion * (2 - power))) is > 0 and var jumps
            ? Gamma.Sample(
                random,
                jumps * (2 - power) / (power - 1),
                1 / (dispersion * (power - 1) * Math.Pow(mean, power - 1))
            )
            : 0;

    /// <summary>By rejection from a uniform, under a bound on the density.</summary>
    public static double Rejection(
        this RandomSource random,
        double low,
        double high,
        Func<double, double> density,
        double bound
    )
    {
        while (true)
        {
            double value = low + ((high - low) * random.NextDouble());
            if (bound * random.NextDouble() < density(value))
                return value;
        }
    }
}
