using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Formatting;

/// <summary>
/// Changes only what lies between tokens, and which of <c>;</c> and a line end separates two statements, so the model
/// stays what it was. Where a long line breaks is the writer's choice.
/// </summary>
internal static class Formatter
{
    /// <exception cref="DiagnosticException">The text does not parse.</exception>
    public static string Format(SourceText source)
    {
        var file = FileParser.Parse(source);
        if (!file.Diagnostics.IsEmpty)
            throw new DiagnosticException(file.Diagnostics);
        var lines = LineBuilder.Build(file);
        Alignment.Apply(lines);
        string end = LineEndOf(source);
        return string.Concat(lines.Select(line => line + end));
    }

    /// <summary>CRLF if the first line ends so, and else LF.</summary>
    public static string LineEndOf(SourceText source) =>
        source.LineCount > 1 && source.Text.AsSpan(0, source.LineStart(1)).EndsWith("\r\n") ? "\r\n" : "\n";
}
