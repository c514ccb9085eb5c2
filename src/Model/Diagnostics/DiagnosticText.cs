using System.Globalization;
using System.Text;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>A diagnostic as a terminal shows it.</summary>
internal static class DiagnosticText
{
    private const int Width = 120;

    /// <summary>The place and the cause, the source line with carets, and the cure. Every line ends in LF.</summary>
    public static string Render(Diagnostic diagnostic)
    {
        var text = new StringBuilder();
        string headline =
            $"{(diagnostic.IsError ? "error" : "warning")} {diagnostic.Code}: {OneLine(diagnostic.Message)}\n";
        if (diagnostic.Span is { } span)
        {
            var (line, column) = span.Source.Locate(span.Start);
            text.Append(
                CultureInfo.InvariantCulture,
                $"{OneLine(span.Source.Path)}:{line + 1}:{column + 1}: {headline}"
            );
            AppendExcerpt(text, span.Source.Line(line), column, span.Length);
        }
        else
        {
            text.Append(headline);
        }
        if (diagnostic.Cure.Length > 0)
            text.Append("  help: ").Append(OneLine(diagnostic.Cure)).Append('\n');
        return text.ToString();
    }

    /// <summary>Shows a long line only around the place.</summary>
    private static void AppendExcerpt(StringBuilder text, string line, int column, int length)
    {
        column = Math.Min(column, line.Length);
        int from = line.Length <= Width ? 0 : Math.Max(0, column - (Width / 2));
        int to = Math.Min(line.Length, from + Width);
        string before = (from > 0 ? "..." : "") + OneLine(line[from..column]);
        string marked = OneLine(line[column..Math.Min(to, column + length)]);
        text.Append("    ").Append(before).Append(OneLine(line[column..to])).Append(to < line.Length ? "...\n" : "\n");
        text.Append(' ', 4 + Cells(before)).Append('^', Math.Max(1, Cells(marked))).Append('\n');
    }

    private static int Cells(string text) => new StringInfo(text).LengthInTextElements;
}
