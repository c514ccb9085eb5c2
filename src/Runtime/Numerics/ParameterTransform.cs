using CondInf.Model.Ir;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// Maps the real line onto a parameter's range by a log or logit, with zero at the parameter's start.
/// </summary>
internal sealed class ParameterTransform(ParameterIr parameter)
{
    private readonly double low = parameter.Range.Low,
        high = parameter.Range.High,
        start = parameter.Start;

    public ParameterIr Parameter { get; } = parameter;

    /// <summary>
    /// Beyond this a bounded parameter is at its limit for all purposes, and kernels would lose their accuracy.
    /// </summary>
    public double Bound => double.IsFinite(low) || double.IsFinite(high) ? 13 : double.PositiveInfinity;

    /// <summary>The end of an interval, which may be the end of the range.</summary>
    public double EndAt(double x) =>
        x <= -Bound ? low
        : x >= Bound ? high
        : ValueAt(x);

    public double ValueAt(double x)
    {
        double growth = Math.Exp(Math.Clamp(x, -Bound, Bound));
        return (double.IsFinite(low), double.IsFinite(high)) switch
        {
            (true, true) => low + ((high - low) / (1 + ((high - start) / (start - low) / growth))),
            (true, false) => low + ((start - low) * growth),
            (false, true) => high - ((high - start) / growth),
            _ => start + x,
        };
    }

    public double SlopeAt(double x) => Math.Abs(x) >= Bound ? 0 : new RangeScale(low, high).SlopeAt(ValueAt(x));

    /// <summary>
    /// The end of the range that an estimate has run to, if it has: there the curvature in x vanishes.
    /// </summary>
    public double? LimitReached(double x, double standardError) =>
        double.IsFinite(Bound) && (Math.Abs(x) >= Bound || (Math.Abs(x) > 4 && !(standardError < 20)))
            ? (x < 0 ? low : high)
            : null;
}
