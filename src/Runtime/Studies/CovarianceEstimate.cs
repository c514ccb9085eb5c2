using CondInf.Runtime.Results;

namespace CondInf.Runtime.Studies;

/// <summary>
/// A covariance ρ σ₁ σ₂ with an interval, from the intervals that a fit gives its three factors (Zou's method of variance estimates recovery).
/// Their errors are taken to correlate as in a normal sample: ρ/√2 between ρ and each σ, and ρ² between the two σ.
/// </summary>
internal static class CovarianceEstimate
{
    public static Estimate Of(double value, Estimate correlation, Estimate first, Estimate second)
    {
        double rho = correlation.Value, size = Math.Abs(rho);
        double Combined(double ofCorrelation, Func<Estimate, double> ofDeviation)
        {
            var (r, a, b) = (ofCorrelation, size * ofDeviation(first) / first.Value, size * ofDeviation(second) / second.Value);
            return first.Value * second.Value * Math.Sqrt((r * r) + (a * a) + (b * b) + (Math.Sqrt(2) * size * r * (a + b)) + (2 * size * size * a * b));
        }

        // Smaller deviations draw the covariance towards zero, and larger ones push it away.
        Func<Estimate, double> inwards = deviation => deviation.Value - deviation.Lower, outwards = deviation => deviation.Upper - deviation.Value;
        return new Estimate(
            value,
            Combined(correlation.StandardError, deviation => deviation.StandardError),
            value - Combined(rho - correlation.Lower, rho > 0 ? inwards : outwards),
            value + Combined(correlation.Upper - rho, rho > 0 ? outwards : inwards));
    }
}
