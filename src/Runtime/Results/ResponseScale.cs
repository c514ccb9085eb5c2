using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Results;

/// <summary>Takes results from the scale of the link to that of the response.</summary>
internal static class ResponseScale
{
    /// <summary>What the exponential of a difference of η is.</summary>
    public static RatioKind Ratio(this LinkScale link) =>
        link.Form switch
        {
            LinkForm.Log => RatioKind.Ratio,
            LinkForm.Logit => RatioKind.OddsRatio,
            LinkForm.Cloglog => RatioKind.HazardRatio,
            _ => RatioKind.None,
        };

    public static RatioKind Ratio(this RangeScale scale) =>
        scale switch
        {
            (0, double.PositiveInfinity) => RatioKind.Ratio,
            (0, 1) => RatioKind.OddsRatio,
            _ => RatioKind.None,
        };

    /// <summary>An estimate on the line as one within the range.</summary>
    public static IntervalEstimate FromLine(this RangeScale scale, IntervalEstimate x)
    {
        double value = scale.FromLine(x.Value);
        return new IntervalEstimate(
            value,
            scale.SlopeAt(value) * x.StandardError,
            scale.FromLine(x.Lower),
            scale.FromLine(x.Upper)
        );
    }

    /// <summary>An estimate of η as one of the mean. An interval stops at the end of the link's range.</summary>
    public static IntervalEstimate OfMean(this LinkScale link, IntervalEstimate eta)
    {
        var (mean, slope) = link.Mean(eta.Value);
        double lowest = Math.BitIncrement(link.Range.Low);
        double highest = Math.BitDecrement(link.Range.High);
        double MeanAt(double end) => double.IsNaN(mean) ? mean : link.Mean(Math.Clamp(end, lowest, highest)).Value;
        double a = MeanAt(eta.Lower);
        double b = MeanAt(eta.Upper);
        return new IntervalEstimate(mean, Math.Abs(slope) * eta.StandardError, Math.Min(a, b), Math.Max(a, b));
    }
}
