using CondInf.Runtime.Numerics;
using MathNet.Numerics.Integration;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Wood's (2013) Wald test of a penalised curve. The penalty leaves the roughest directions nothing to say, so the test
/// takes only as many as the curve has degrees of freedom, and the last of them in part.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#penalised-curves.</remarks>
internal static class FractionalWald
{
    private const int Angles = 24,
        Shares = 32;

    /// <summary>A direction with a smaller share of the largest variance has been penalised away.</summary>
    private const double Negligible = 1e-12;

    /// <param name="metric">The information without the penalty, which measures the size of a curve.</param>
    public static (double F, double Rank, double PValue) Test(
        double[] values,
        Matrix covariance,
        Matrix metric,
        double rank,
        double denominator
    )
    {
        if (!double.IsFinite(rank + Simd.Sum(covariance.Values)))
            return (double.NaN, double.NaN, double.NaN);

        // The directions that the covariance makes uncorrelated and the metric orthogonal, as standard normal scores.
        var root = covariance.Cholesky();
        var (variances, directions) = root.Sandwich(metric).Symmetrised().Eigen();
        double[] all = directions * (root.TriangularInverse().Transposed() * values);
        int[] order = Descending(variances);
        double[] scores = order
            .Filter(d => variances[d] > Negligible * Math.Max(1, variances[order[0]]))
            .Map(d => all[d]);
        if (scores.Length == 0)
            return (0, 1, 1);

        rank = Math.Clamp(rank, 1, scores.Length);
        int whole = (int)rank;
        double part = rank - whole;
        double sum = scores.AsSpan(0, whole).Sum(score => score * score);
        if (part < 1e-9)
            return (sum / whole, whole, Tails.F(sum / whole, whole, denominator));

        // The sign of a direction is arbitrary, so the p-value is the mean over both.
        sum += part * scores[whole] * scores[whole];
        double cross = Math.Sqrt(2 * part * (1 - part)) * scores[whole - 1] * scores[whole];
        return (sum / rank, rank, (Tail(sum + cross, rank, denominator) + Tail(sum - cross, rank, denominator)) / 2);
    }

    /// <summary>
    /// The statistic is a sum of m squared normals, two of them with weights. That is a χ² of the same m, times a
    /// factor that depends on the share of those two in it and on their angle, which are independent of it.
    /// </summary>
    public static double Tail(double statistic, double rank, double denominator)
    {
        int count = (int)rank + 1;
        double mean = (rank - count + 2) / 2;
        double swing = Math.Sqrt(mean * (1 - mean));
        var rule = new GaussLegendreRule(0, 1, Shares);
        double total = 0;
        for (int a = 0; a < Angles; a++)
        {
            double weight = mean + (swing * Math.Cos(Math.PI * (a + 0.5) / Angles));
            double Above(double rest) =>
                Tails.F(statistic / count / (rest + ((1 - rest) * weight)), count, denominator);

            // The root of the others' share has the density (m - 2) s^(m - 3).
            total +=
                count == 2
                    ? Above(0)
                    : Indices(Shares)
                        .Sum(i =>
                            rule.GetWeight(i)
                            * (count - 2)
                            * Math.Pow(rule.GetAbscissa(i), count - 3)
                            * Above(Math.Pow(rule.GetAbscissa(i), 2))
                        );
        }
        return Math.Min(1, total / Angles);
    }
}
