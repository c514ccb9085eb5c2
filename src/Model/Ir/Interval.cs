using System.Globalization;

namespace CondInf.Model.Ir;

internal readonly record struct Interval(double Low, double High, bool IncludesLow = false, bool IncludesHigh = false)
{
    public bool IsWholeLine => double.IsInfinity(Low) && double.IsInfinity(High);

    /// <summary>A value well within it.</summary>
    public double Inside =>
        (double.IsFinite(Low), double.IsFinite(High)) switch
        {
            (true, true) => (Low + High) / 2,
            (true, false) => Low + 1,
            (false, true) => High - 1,
            _ => 0,
        };

    public bool Contains(double x) => (IncludesLow ? x >= Low : x > Low) && (IncludesHigh ? x <= High : x < High);

    public override string ToString() =>
        $"{(IncludesLow ? '[' : '(')}{End(Low)}, {End(High)}{(IncludesHigh ? ']' : ')')}";

    private static string End(double x) =>
        double.IsInfinity(x) ? (x < 0 ? "-inf" : "inf") : x.ToString("G6", CultureInfo.InvariantCulture);
}
