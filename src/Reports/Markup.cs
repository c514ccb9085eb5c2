using System.Text;

namespace CondInf.Reports;

/// <summary>Users' text inside HTML and SVG.</summary>
internal static class Markup
{
    /// <summary>Safe between tags and in a quoted attribute. What XML forbids becomes a space.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            escaped.Append(
                rune.Value switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' => "&quot;",
                    '\'' => "&#39;",
                    (< ' ' and not '\n') or 0xFFFE or 0xFFFF => " ",
                    _ => rune.ToString(),
                }
            );
        }
        return escaped.ToString();
    }
}
