using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// A covariance tanh(z) exp(s) with an interval, where z is Fisher's z of its correlation and s = log σ₁ + log σ₂. The interval is its range
/// over the ellipse of 1.96 standard errors in z and s. A fit does not say how its errors correlate, so they are taken to do so as in
/// a normal sample: ρ/√2 between z and each log σ, and ρ² between those two.
/// </summary>
internal static class CovarianceEstimate
{
    private const int Directions = 180;

    public static IntervalEstimate Of(double value, IntervalEstimate correlation, IntervalEstimate first, IntervalEstimate second)
    {
        var (rho, a, b) = (correlation.Value, first.StandardError / first.Value, second.StandardError / second.Value);

        // The error of s has a part that moves with z, and one that does not.
        double shared = rho * (a + b) / Math.Sqrt(2), own = Math.Sqrt(Math.Max(0, (a * a) + (b * b) + (2 * rho * rho * a * b) - (shared * shared)));
        double z = Math.Atanh(rho), zError = correlation.StandardError / (1 - (rho * rho)), size = first.Value * second.Value;
        var (lower, upper) = (value, value);
        for (int k = 0; k < Directions; k++)
        {
            var (across, along) = double.SinCosPi(2.0 * k / Directions);
            double end = size * Math.Tanh(z + (Tails.Normal95 * zError * along)) * Math.Exp(Tails.Normal95 * ((shared * along) + (own * across)));
            (lower, upper) = (Math.Min(lower, end), Math.Max(upper, end));
        }
        return new IntervalEstimate(value, size * double.Hypot(correlation.StandardError + (rho * shared), rho * own), lower, upper);
    }
}
