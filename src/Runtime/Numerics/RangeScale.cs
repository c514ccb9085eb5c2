using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// The scale that an open interval implies: the value itself, the log of its distance from one end, or a logit.
/// </summary>
internal readonly record struct RangeScale(double Low, double High)
{
    public RangeScale(Interval range)
        : this(range.Low, range.High) { }

    public static RangeScale Identity => new(double.NegativeInfinity, double.PositiveInfinity);

    public double ToLine(double value) =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => Math.Log((value - Low) / (High - value)),
            (true, false) => Math.Log(value - Low),
            (false, true) => -Math.Log(High - value),
            _ => value,
        };

    public double FromLine(double x) =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => Low + ((High - Low) / (1 + Math.Exp(-x))),
            (true, false) => Low + Math.Exp(x),
            (false, true) => High - Math.Exp(-x),
            _ => x,
        };

    /// <summary>The derivative of a value in its place on the line.</summary>
    public double SlopeAt(double value) =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => (value - Low) * (High - value) / (High - Low),
            (true, false) => value - Low,
            (false, true) => High - value,
            _ => 1,
        };
}
