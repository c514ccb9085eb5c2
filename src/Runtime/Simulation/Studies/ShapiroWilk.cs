using CondInf.Runtime.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// The Shapiro-Wilk test of normality, with the coefficients and the p-value of Royston's approximation (algorithm AS
/// R94), as in R.
/// </summary>
internal readonly record struct ShapiroWilk(double Statistic, double PValue)
{
    /// <summary>The approximation holds up to this many values, so of more only the first are tested.</summary>
    private const int Most = 5000;

    /// <summary>NaN for fewer than three values, or equal ones.</summary>
    internal static ShapiroWilk Of(IEnumerable<double> values)
    {
        double[] x = [.. values.Take(Most).Order()];
        int n = x.Length;
        if (n < 3 || x[0] == x[^1])
            return new(double.NaN, double.NaN);
        double mean = x.Average();
        double along = Coefficients(n).Select((a, i) => a * (x[n - 1 - i] - x[i])).Sum();
        double w = Math.Min(1, along * along / x.Sum(value => (value - mean) * (value - mean)));
        return new(w, Tail(w, n));
    }

    /// <summary>Those of the largest half, largest first.</summary>
    private static double[] Coefficients(int n)
    {
        if (n == 3)
            return [Math.Sqrt(0.5)];
        double[] scores = [.. Enumerable.Range(1, n / 2).Select(i => -Normal.InvCDF(0, 1, (i - 0.375) / (n + 0.25)))];
        double squares = 2 * scores.Sum(score => score * score);
        double u = 1 / Math.Sqrt(n);
        double[] corrections =
        [
            Polynomial.Evaluate(u, 0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
            Polynomial.Evaluate(u, 0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
        ];
        double[] extremes =
        [
            .. corrections.Take(n > 5 ? 2 : 1).Select((correction, i) => correction + (scores[i] / Math.Sqrt(squares))),
        ];

        // The others keep their proportions, and make up a vector of unit length.
        double length = Math.Sqrt(
            (squares - (2 * scores.Take(extremes.Length).Sum(score => score * score)))
                / (1 - (2 * extremes.Sum(a => a * a)))
        );
        return [.. extremes, .. scores.Skip(extremes.Length).Select(score => score / length)];
    }

    private static double Tail(double w, int n)
    {
        if (n == 3)
            return Math.Max(0, (6 / Math.PI * Math.Asin(Math.Sqrt(w))) - 2);
        double gap = Math.Log(1 - w);
        double bound = -2.273 + (0.459 * n);
        if (n <= 11 && gap >= bound)
            return 0;
        var (y, mean, logDeviation) =
            n <= 11
                ? (
                    -Math.Log(bound - gap),
                    Polynomial.Evaluate(n, 0.5440, -0.39978, 0.025054, -0.0006714),
                    Polynomial.Evaluate(n, 1.3822, -0.77857, 0.062767, -0.0020322)
                )
                : (
                    gap,
                    Polynomial.Evaluate(Math.Log(n), -1.5861, -0.31082, -0.083751, 0.0038915),
                    Polynomial.Evaluate(Math.Log(n), -0.4803, -0.082676, 0.0030302)
                );
        return Normal.CDF(0, 1, (mean - y) / Math.Exp(logDeviation));
    }
}
