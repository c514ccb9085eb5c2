using System.Globalization;

namespace CondInf.Model.Diagnostics;

/// <summary>Small pieces of English for messages.</summary>
public static class Phrases
{
    private const int MostListed = 8;

    /// <summary>`a`, `b` and `c`; a long list is cut short, with the number left out.</summary>
    public static string List(IReadOnlyList<string> names) => Join([.. names.Select(name => $"`{name}`")]);

    public static string Join(IReadOnlyList<string> items) =>
        items.Count > MostListed ? $"{string.Join(", ", items.Take(MostListed - 1))} and {Count(items.Count - MostListed + 1)} more"
        : items.Count > 1 ? $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}"
        : string.Concat(items);

    public static string Count(double count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>To two significant digits.</summary>
    public static string Rough(double value) =>
        double.IsInfinity(value) ? (value < 0 ? "minus infinity" : "infinity")
        : Math.Abs(value) >= 99.5 ? Count(value)
        : value.ToString("G2", CultureInfo.InvariantCulture).Replace("E-0", "e-", StringComparison.Ordinal).Replace('E', 'e');
}
