using System.Text;

namespace CondInf.Lsp.Features;

/// <summary>A user's text stays text: a label in a data file must not become a link or an image.</summary>
internal static class Markdown
{
    private const int MaxListed = 20;

    public static string Plain(string text)
    {
        var escaped = new StringBuilder();
        foreach (char c in text)
            escaped.Append("\\`*_[]<>&~#!".Contains(c) ? "\\" : "").Append(char.IsControl(c) ? ' ' : c);
        return escaped.ToString();
    }

    public static string Code(string text)
    {
        string fence = Fence(text, least: 1);
        string pad = fence.Length > 1 ? " " : "";
        return $"{fence}{pad}{string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c))}{pad}{fence}";
    }

    public static string Block(string code) =>
        $"{Fence(code, least: 3)}cim\n{code.ReplaceLineEndings("\n")}\n{Fence(code, least: 3)}";

    /// <param name="total">How many there are in all, if not all are given.</param>
    public static string Codes(IReadOnlyCollection<string> items, int? total = null, int most = MaxListed)
    {
        int left = (total ?? items.Count) - Math.Min(items.Count, most);
        return string.Join(", ", items.Take(most).Select(Code)) + (left > 0 ? $" and {Phrases.Count(left)} more" : "");
    }

    public static string Paragraphs(params IEnumerable<string?> parts) =>
        string.Join("\n\n", parts.Where(part => !string.IsNullOrEmpty(part)));

    public static string Bullets(params IEnumerable<string?> lines) =>
        string.Join('\n', lines.OfType<string>().Select(line => $"- {line}"));

    private static string Fence(string text, int least)
    {
        var longest = 0;
        var run = 0;
        foreach (char c in text)
            longest = Math.Max(longest, run = c == '`' ? run + 1 : 0);
        return new('`', Math.Max(least, longest + 1));
    }
}
