using System.Numerics;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>
/// Fisher's information in the mean of two overdispersed counts, neither of which has a closed form. Each is a multiple
/// of a simple expression, so that it stays near one.
/// </summary>
public static class CountInformation
{
    private const double Negligible = 1e-13;
    private const int MaxTerms = 20_000;

    /// <summary>
    /// For the negative binomial of size r and mean rq/(1 - q): the information in the mean at fixed q, times the
    /// variance. It is Σ qᵏ k!/((k + 1)(r + 1)...(r + k)) over k ≥ 0, from the score's orthogonal polynomials.
    /// </summary>
    public static (Vector<double> Value, Vector<double> BySize) NegativeBinomialInformation(
        Vector<double> size,
        Vector<double> q
    )
    {
        var value = Of(1);
        var bySize = Of(0);
        var product = Of(1);
        var harmonic = Of(0);
        for (int k = 1; k < MaxTerms; k++)
        {
            var inverse = Of(1) / (size + Of(k));
            product *= q * inverse * k;
            product = IfLess(Of(Negligible), product, product, Of(0));
            if (product == Vector<double>.Zero)
                break;
            harmonic += inverse;
            var term = product * (1.0 / (k + 1));
            value += term;
            bySize -= term * harmonic;
        }
        return (value, bySize);
    }

    /// <summary>
    /// For the beta-binomial with shapes a and b: the information in μ = a/(a + b) at fixed a + b, over the binomial's
    /// m/(μ(1 - μ)). The derivatives are in log a and log b.
    /// </summary>
    public static (Vector<double> Value, Vector<double> ByLogA, Vector<double> ByLogB) BetaBinomialInformation(
        Vector<double> a,
        Vector<double> b,
        Vector<double> trials
    )
    {
        Vector<double> value = default,
            byLogA = default,
            byLogB = default;
        for (int i = 0; i < Vector<double>.Count; i++)
            (Lane(ref value, i), Lane(ref byLogA, i), Lane(ref byLogB, i)) = BetaBinomial(
                Math.Max(Lane(ref a, i), 1e-100),
                Math.Max(Lane(ref b, i), 1e-100),
                Math.Max(1, Math.Round(Lane(ref trials, i)))
            );
        return (value, byLogA, byLogB);
    }

    /// <summary>
    /// The scores in a and b are u = Σ 1/(a + j) over the successes and v = Σ 1/(b + j) over the failures, less their
    /// means. So the information is the variance of s = u - v, summed here from the mean count outwards.
    /// </summary>
    private static (double, double, double) BetaBinomial(double a, double b, double m)
    {
        if (!double.IsFinite(a + b + m))
            return (double.NaN, double.NaN, double.NaN);
        double centre = Math.Round(m * a / (a + b));
        Sums byA = default,
            byB = default;
        double total = 1,
            first = 0,
            second = 0;
        for (int direction = 1; direction >= -1; direction -= 2)
        {
            double p = 1,
                u = 0,
                v = 0,
                uSlope = 0,
                vSlope = 0;
            for (double y = centre; direction > 0 ? y < m : y > 0; y += direction)
            {
                double lower = Math.Min(y, y + direction);
                double du = 1 / (a + lower);
                double dv = 1 / (b + (m - lower - 1));
                double ratio = (m - lower) * dv / ((lower + 1) * du);
                p = direction > 0 ? p * ratio : p / ratio;
                u += direction * du;
                v -= direction * dv;
                uSlope -= direction * du * (a * du);
                vSlope += direction * dv * (b * dv);
                double s = u - v;
                double square = p * s * s;
                total += p;
                first += p * s;
                second += square;
                byA.Add(p, s, a * u, uSlope);
                byB.Add(p, s, b * v, -vSlope);
                if (square < 1e-4 * Negligible * second)
                    break;
            }
        }
        double mean = first / total;
        double variance = (second / total) - (mean * mean);
        double scale = a * b / m;
        return (
            scale * variance,
            scale * (variance + byA.OfVariance(total, mean, variance)),
            scale * (variance + byB.OfVariance(total, mean, variance))
        );
    }

    /// <summary>What the derivative of Var s needs, for a parameter that has the score t and moves s at a slope.</summary>
    private struct Sums
    {
        private double t,
            st,
            sst,
            slope,
            sSlope;

        public void Add(double p, double s, double score, double ownSlope)
        {
            t += p * score;
            st += p * s * score;
            sst += p * s * s * score;
            slope += p * ownSlope;
            sSlope += p * s * ownSlope;
        }

        /// <summary>Cov((s - E s)², t) + 2 Cov(s, slope).</summary>
        public readonly double OfVariance(double total, double mean, double variance) =>
            (sst - (2 * mean * st) + (((mean * mean) - variance) * t) + (2 * (sSlope - (mean * slope)))) / total;
    }
}
