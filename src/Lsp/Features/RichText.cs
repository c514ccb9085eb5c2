using System.Text.RegularExpressions;

namespace CondInf.Lsp.Features;

/// <summary>Takes the marks of <see cref="Markdown"/> off again, for an editor that would show them as they are.</summary>
internal static partial class RichText
{
    public static MarkupContent Of(string markdown, bool takesMarkdown) =>
        takesMarkdown ? new(markdown) : new(Marks().Replace(markdown, "${text}"), "plaintext");

    /// <summary>A block, code, an escape or bold type. One pass, so that what code holds is left as it is.</summary>
    [GeneratedRegex(
        """
            ^(?<fence>`{3,})cim\n(?<text>(?s:.*?))\n\k<fence>$
            | (?<fence>`{2,})[ ](?<text>.*?)[ ]\k<fence>
            | `(?<text>[^`\n]*)`
            | \\(?<text>\p{P}|\p{S})
            | \*\*(?<text>\w+)\*\*
            """,
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Marks();
}
