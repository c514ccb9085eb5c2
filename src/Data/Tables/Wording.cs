using System.Globalization;
using System.Text;

namespace CondInf.Data;

/// <summary>Puts values from a file into messages, the same in any locale.</summary>
public static class Wording
{
    private const int LongestShown = 60;

    /// <summary>Short, and without the control characters that would act on a terminal.</summary>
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

    public static string Quote(string text) => $"`{Printable(text)}`";

    public static string List(IReadOnlyCollection<string> names, int most = 8) =>
        string.Join(", ", names.Take(most).Select(Quote)) + (names.Count > most ? $" and {Count(names.Count - most)} more" : "");

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Number(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string Count(double count) => count.ToString(count < 1e15 ? "N0" : "G3", CultureInfo.InvariantCulture);

    public static string Count(double count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";
}
