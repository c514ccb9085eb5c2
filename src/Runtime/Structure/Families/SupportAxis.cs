using CondInf.Model.Ir;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Stretches the inside of an interval over the whole line, by the log of the distance to each finite end.
/// A pole of a density at an end then becomes an exponential tail.
/// </summary>
internal readonly struct SupportAxis(Interval support)
{
    private readonly double low = support.Low,
        high = support.High;

    /// <summary>Beyond these, y is too near its end for a double to tell how near.</summary>
    public double First { get; } =
        double.IsFinite(support.Low) ? Nearest(support.Low, support.High) : double.NegativeInfinity;

    public double Last { get; } =
        double.IsFinite(support.High) ? -Nearest(support.High, support.Low) : double.PositiveInfinity;

    public double PointOf(double y) =>
        (double.IsFinite(low), double.IsFinite(high)) switch
        {
            (true, true) => Math.Log((y - low) / (high - y)),
            (true, false) => Math.Log(y - low),
            (false, true) => -Math.Log(high - y),
            _ => y,
        };

    public double ValueAt(double point) =>
        (double.IsFinite(low), double.IsFinite(high)) switch
        {
            (true, true) => point < 0
                ? low + ((high - low) / (1 + Math.Exp(-point)))
                : high - ((high - low) / (1 + Math.Exp(point))),
            (true, false) => low + Math.Exp(point),
            (false, true) => high - Math.Exp(-point),
            _ => point,
        };

    /// <summary>dy/dt.</summary>
    public double Stretch(double y) =>
        (double.IsFinite(low) ? y - low : 1)
        * (double.IsFinite(high) ? high - y : 1)
        / (double.IsFinite(high - low) ? high - low : 1);

    private static double Nearest(double end, double other) =>
        end == 0 ? -200 : Math.Log(1e-9 * Math.Abs(end) / (double.IsFinite(other) ? Math.Abs(other - end) : 1));
}
