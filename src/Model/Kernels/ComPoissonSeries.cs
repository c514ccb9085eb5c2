using System.Numerics;
using System.Runtime.CompilerServices;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>The derivatives of θ and A, to the third order in log μ and ν.</summary>
public struct ComPoissonTerms
{
    internal Derivatives Rate,
        Sum;

    public readonly Vector<double> LogRate(int byLogMean, int byNu) => Rate[Jet.Place(byLogMean, byNu)];

    public readonly Vector<double> LogSum(int byLogMean, int byNu) => Sum[Jet.Place(byLogMean, byNu)];

    [InlineArray(Jet.Size)]
    internal struct Derivatives
    {
        private Vector<double> first;
    }
}

/// <summary>
/// Conway and Maxwell's probabilities exp(yθ - ν log y! - A), with θ chosen so that their mean is μ. A(θ, ν) generates
/// the cumulants of y and -log y!, so one sum gives its Taylor series, and that of θ follows by inverting ∂A/∂θ = μ.
/// </summary>
public static class ComPoissonSeries
{
    /// <summary>Below this the probabilities are those of the limit, and above that doubles cannot tell counts apart.</summary>
    private const double LeastLogMean = -100,
        GreatestLogMean = 30;

    private static ReadOnlySpan<double> Factorials => [1, 1, 2, 6];

    /// <summary>NaN where the tail is too long to sum: for ν below about 0.001 with a mean of many thousands.</summary>
    public static ComPoissonTerms ComPoisson(Vector<double> logMean, Vector<double> nu)
    {
        ComPoissonTerms terms = default;
        (Jet Rate, Jet Sum) series = default;
        (double LogMean, double Nu) last = (double.NaN, double.NaN);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            (double LogMean, double Nu) own = (Lane(ref logMean, lane), Lane(ref nu, lane));
            if (own != last)
                series = Expand(own.LogMean, own.Nu);
            last = own;
            for (int i = 0; i <= Jet.Degree; i++)
            {
                for (int j = 0; i + j <= Jet.Degree; j++)
                {
                    int place = Jet.Place(i, j);
                    Lane(ref terms.Rate[place], lane) = Factorials[i] * Factorials[j] * series.Rate[place];
                    Lane(ref terms.Sum[place], lane) = Factorials[i] * Factorials[j] * series.Sum[place];
                }
            }
        }
        return terms;
    }

    private static (Jet Rate, Jet Sum) Expand(double logMean, double nu)
    {
        double held = Math.Clamp(logMean, LeastLogMean, GreatestLogMean);
        var counts = new ComPoissonCounts(Math.Exp(held), nu);
        double tilt = counts.Solve();
        var (sum, mean) = counts.Series(tilt);

        // Each round makes one more degree of the change in θ exact.
        Jet change = default;
        for (int round = 0; round < Jet.Degree; round++)
        {
            var reached = mean.At(change);
            for (int i = 1; i <= Jet.Degree; i++)
                reached[Jet.Place(i, 0)] -= counts.Mean / Factorials[i];
            for (int k = 1; k < Jet.Size; k++)
                change[k] -= reached[k] / mean[Jet.Place(1, 0)];
        }
        sum = sum.At(change);

        // The sums were taken about the centre c, with θ = tilt + ν log(c + 1).
        var rate = change;
        int byNu = Jet.Place(0, 1);
        rate[0] = tilt + (nu * counts.LogNext) + Math.Min(0, logMean - held);
        rate[byNu] += counts.LogNext;
        for (int k = 0; k < Jet.Size && counts.Centre > 0; k++)
            sum[k] += counts.Centre * rate[k];
        sum[0] -= nu * counts.LogFactorial;
        sum[byNu] -= counts.LogFactorial;
        return (rate, sum);
    }
}
