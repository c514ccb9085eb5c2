using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// A covariance tanh(z) exp(s) with an interval, where z is Fisher's z of its correlation and s = log σ₁ + log σ₂. The
/// interval is its range over the ellipse of 1.96 standard errors in z and s. A fit does not say how its errors
/// correlate, so they are taken to do so as in a normal sample: ρ/√2 between z and each log σ, and ρ² between those
/// two.
/// </summary>
internal static class CovarianceEstimate
{
    private const int Directions = 180;

    public static IntervalEstimate Of(
        double value,
        IntervalEstimate correlation,
        IntervalEstimate first,
        IntervalEstimate second
    )
    {
        var rho = correlation.Value;
        var a = first.StandardError / first.Value;
        var b = second.StandardError / second.Value;

        // The error of s has a part that moves with z, and one that does not.
        double shared = rho * (a + b) / Math.Sqrt(2);
        double own = Math.Sqrt(Math.Max(0, (a * a) + (b * b) + (2 * rho * rho * a * b) - (shared * shared)));
        double z = Math.Atanh(rho);
        double zError = correlation.StandardError / (1 - (rho * rho));
        double size = first.Value * second.Value;
        var lower = value;
        var upper = value;
        for (int k = 0; k < Directions; k++)
        {
            var (across, along) = double.SinCosPi(2.0 * k / Directions);
            double end =
                size
                * Math.Tanh(z + (Tails.Normal95 * zError * along))
                * Math.Exp(Tails.Normal95 * ((shared * along) + (own * across)));
            lower = Math.Min(lower, end);
            upper = Math.Max(upper, end);
        }
        return new IntervalEstimate(
            value,
            size * double.Hypot(correlation.StandardError + (rho * shared), rho * own),
            lower,
            upper
        );
    }
}
