using System.Globalization;

namespace CondInf.Model.Ir;

internal readonly record struct Interval(double Low, double High, bool IncludesLow = false, bool IncludesHigh = false)
{
    public bool IsWholeLine => double.IsInfinity(Low) && double.IsInfinity(High);

    public bool Contains(double x) => (IncludesLow ? x >= Low : x > Low) && (IncludesHigh ? x <= High : x < High);

    public override string ToString() =>
        $"{(IncludesLow ? '[' : '(')}{End(Low)}, {End(High)}{(IncludesHigh ? ']' : ')')}";

    private static string End(double x) =>
        double.IsInfinity(x) ? (x < 0 ? "-inf" : "inf") : x.ToString("G6", CultureInfo.InvariantCulture);
}
