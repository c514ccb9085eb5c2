using System.Globalization;
using System.Text;

namespace CondInf.Model.Diagnostics;

/// <summary>Small pieces of English for messages, the same in any locale.</summary>
internal static class Phrases
{
    private const int MaxListed = 8,
        LongestShown = 60;

    /// <summary>
    /// A whole line for output. A control character in a user's text must not steer the terminal, and becomes a space.
    /// </summary>
    public static string OneLine(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    /// <summary>
    /// A user's value within a message: short, and with its control characters spelt out, since they may be the fault.
    /// </summary>
    public static string Printable(string text)
    {
        var shown = new StringBuilder();
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (shown.Length >= LongestShown)
                return shown + "...";
            shown.Append(Rune.IsControl(rune) ? $"\\x{rune.Value:x2}" : rune.ToString());
        }
        return shown.ToString();
    }

    public static string Sentences(string first, string? second) =>
        string.IsNullOrEmpty(second) ? first : $"{first} {second}";

    public static string Quote(string text) => $"`{Printable(text)}`";

    /// <summary>`a`, `b` and `c`; a long list is cut short, with the number left out.</summary>
    public static string List(IEnumerable<string> names, int most = MaxListed) => Join([.. names.Select(Quote)], most);

    public static string Join(IReadOnlyList<string> items, int most = MaxListed) =>
        items.Count > most ? $"{string.Join(", ", items.Take(most - 1))} and {Count(items.Count - most + 1)} more"
        : items.Count > 1 ? $"{string.Join(", ", items.SkipLast(1))} and {items[^1]}"
        : string.Concat(items);

    public static string Count(double count) =>
        count.ToString(count < 1e15 ? "N0" : "G3", CultureInfo.InvariantCulture);

    public static string Count(double count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>To two significant digits.</summary>
    public static string Rough(double value) =>
        double.IsInfinity(value) ? (value < 0 ? "minus infinity" : "infinity")
        : Math.Abs(value) >= 99.5 ? Count(value)
        : value
            .ToString("G2", CultureInfo.InvariantCulture)
            .Replace("E-0", "e-", StringComparison.Ordinal)
            .Replace('E', 'e');
}
