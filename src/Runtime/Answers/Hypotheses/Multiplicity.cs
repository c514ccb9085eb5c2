using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using MathNet.Numerics.RootFinding;

namespace CondInf.Runtime.Answers;

/// <summary>P-values and intervals that hold for all the pairwise contrasts of some means at once.</summary>
internal static class Multiplicity
{
    private const double Step = 0.2;

    private static readonly double[] Scores = [.. Enumerable.Range(-60, 101).Select(k => k * Step)],
        Above = Array.ConvertAll(Scores, Tails.NormalAbove);

    /// <returns>
    /// With the multiple of the standard error that makes a 95% interval. Holm's tests have no intervals of their own,
    /// and take Bonferroni's.
    /// </returns>
    public static (double PValue, double Critical)[] Adjust(
        Adjustment adjustment,
        int means,
        (double T, double Freedom)[] contrasts
    )
    {
        double[] plain = Array.ConvertAll(contrasts, contrast => Tails.TwoSided(contrast.T, contrast.Freedom));
        double[] holm = Tails.Holm(plain);
        int count = plain.Count(double.IsFinite);
        Dictionary<float, double> known = [];
        double Tukey(double df) =>
            known.TryGetValue((float)df, out double critical) ? critical : known[(float)df] = TukeyCritical(means, df);
        return
        [
            .. contrasts.Select(
                (contrast, i) =>
                    adjustment switch
                    {
                        _ when double.IsNaN(plain[i]) => (double.NaN, double.NaN),
                        Adjustment.Tukey when means > 2 => (
                            Math.Clamp(
                                RangeAbove(Math.Sqrt(2) * Math.Abs(contrast.T), means, contrast.Freedom),
                                plain[i],
                                Math.Min(1, contrasts.Length * plain[i])
                            ),
                            Tukey(contrast.Freedom)
                        ),
                        Adjustment.Holm or Adjustment.Bonferroni => (
                            adjustment == Adjustment.Holm ? holm[i] : Math.Min(1, count * plain[i]),
                            Tails.Critical(0.05 / count, contrast.Freedom)
                        ),
                        _ => (plain[i], Tails.Quantile95(contrast.Freedom)),
                    }
            ),
        ];
    }

    /// <summary>
    /// The upper tail of the studentised range: that of the normal range, averaged over log s by the trapezoid rule.
    /// </summary>
    public static double RangeAbove(double q, int means, double df)
    {
        if (df > 1e6)
            return NormalRangeAbove(q, means);
        double sd = 1 / Math.Sqrt(2 * df);
        double step = Math.Min(0.08, 0.6 * sd);
        double first = -(9 * sd) - (25 / df);
        double[] logs =
        [
            .. Enumerable.Range(0, (int)((Math.Min(8 * sd, 2.2) - first) / step) + 1).Select(k => first + (k * step)),
        ];
        double[] weights = Array.ConvertAll(logs, t => df * (t - (double.ExpM1(2 * t) / 2)));
        Simd.Softmax(weights);
        return logs.Select((t, k) => weights[k] * NormalRangeAbove(q * Math.Exp(t), means)).Sum();
    }

    /// <summary>The least of the values lies at z, and not all the others within the range above it.</summary>
    private static double NormalRangeAbove(double range, int means)
    {
        double sum = 0;
        for (int k = 0; k < Scores.Length; k++)
        {
            double beyond = Math.Min(1, Tails.NormalAbove(Scores[k] + range) / Above[k]);
            sum -=
                Math.Exp(-Scores[k] * Scores[k] / 2)
                * Math.Pow(Above[k], means - 1)
                * double.ExpM1((means - 1) * double.LogP1(-beyond));
        }
        return sum * means * Step / Math.Sqrt(Math.Tau);
    }

    /// <summary>It lies between the unadjusted one and Bonferroni's.</summary>
    private static double TukeyCritical(int means, double df) =>
        Brent.FindRoot(
            t => Math.Log(RangeAbove(Math.Sqrt(2) * t, means, df) / 0.05),
            Tails.Quantile95(df),
            Tails.Critical(0.1 / (means * (means - 1)), df),
            1e-7
        );
}
