namespace CondInf.Lsp.Protocol;

/// <summary>Both count from zero, the character in UTF-16 code units.</summary>
internal readonly record struct Position(int Line, int Character);

internal readonly record struct TextRange(Position Start, Position End);

internal sealed record Location(string Uri, TextRange Range);

internal sealed record TextEdit(TextRange Range, string NewText);

internal sealed record MarkupContent(string Value, string Kind = "markdown");

/// <summary>Between the compiler's offsets and paths, and the protocol's positions and addresses.</summary>
internal static class Places
{
    /// <summary>A position past the end of its line, or of the text, means that end.</summary>
    public static int OffsetOf(this SourceText source, Position position) =>
        position.Line < 0 ? 0
        : position.Line >= source.LineCount ? source.Text.Length
        : source.LineStart(position.Line) + Math.Clamp(position.Character, 0, source.Line(position.Line).Length);

    public static Position PositionOf(this SourceText source, int offset)
    {
        var (line, column) = source.Locate(offset);
        return new(line, column);
    }

    public static TextRange Range(this SourceSpan span) =>
        new(span.Source.PositionOf(span.Start), span.Source.PositionOf(span.End));

    public static bool Touches(this SourceSpan span, int offset) => span.Start <= offset && offset <= span.End;

    public static SourceSpan Between(this SourceText source, int start, int end) => new(source, start, end - start);

    /// <summary>Null for what is not a file, such as an unsaved buffer.</summary>
    public static string? PathOf(string uri)
    {
        // VS Code escapes the colon of a drive, which then goes unrecognised.
        string plain = OperatingSystem.IsWindows() ? uri.Replace("%3A", ":", StringComparison.OrdinalIgnoreCase) : uri;
        return
            Uri.TryCreate(plain, UriKind.Absolute, out var parsed)
            && parsed.IsFile
            && !parsed.LocalPath.Contains('\0', StringComparison.Ordinal)
            ? Path.GetFullPath(parsed.LocalPath)
            : null;
    }

    public static string UriOf(string path)
    {
        string escaped = string.Join('/', path.Split(Path.DirectorySeparatorChar).Select(Uri.EscapeDataString));
        return escaped.StartsWith("//", StringComparison.Ordinal)
            ? $"file:{escaped}"
            : $"file:///{escaped.TrimStart('/')}";
    }
}
