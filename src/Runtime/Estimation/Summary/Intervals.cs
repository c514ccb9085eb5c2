using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Estimation;

/// <summary>Wald intervals on scales that keep them legal.</summary>
internal static class Intervals
{
    public static IntervalEstimate OnLogScale(double value, double logError) =>
        new(
            value,
            value * logError,
            value * Math.Exp(-Tails.Normal95 * logError),
            value * Math.Exp(Tails.Normal95 * logError)
        );

    /// <summary>Fisher's z.</summary>
    public static IntervalEstimate OfCorrelation(double value, double error)
    {
        double z = Math.Atanh(value);
        double reach = Tails.Normal95 * error / (1 - (value * value));
        return new IntervalEstimate(value, error, Math.Tanh(z - reach), Math.Tanh(z + reach));
    }

    /// <param name="index">The parameter's place in the profile's vector.</param>
    /// <param name="atLimit">Told which end of its range the estimate has run to, if it has.</param>
    public static ParameterFit OnOwnScale(
        ParameterTransform scale,
        double x,
        double error,
        IProfileLikelihood? profile,
        int index,
        Action<double> atLimit
    )
    {
        var (name, range, _) = scale.Parameter;
        if (scale.LimitReached(x, error) is { } limit)
        {
            atLimit(limit);
            return new ParameterFit(name, IntervalEstimate.Bare(scale.ValueAt(x)), IsEstimated: true);
        }
        var estimate = new IntervalEstimate(
            scale.ValueAt(x),
            scale.SlopeAt(x) * error,
            scale.EndAt(x - (Tails.Normal95 * error)),
            scale.EndAt(x + (Tails.Normal95 * error))
        );
        if (
            profile?.Refine(
                new IntervalEstimate(x, error, double.NaN, double.NaN),
                point => point[index],
                -scale.Bound,
                scale.Bound
            ) is
            { } refined
        )
            estimate = estimate with { Lower = scale.EndAt(refined.Lower), Upper = scale.EndAt(refined.Upper) };
        return new ParameterFit(name, estimate, IsEstimated: true);
    }
}
