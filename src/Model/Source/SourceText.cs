namespace CondInf.Model.Diagnostics;

/// <summary>The decoded text of a model file. Lines end in LF, CRLF or CR.</summary>
internal sealed class SourceText(string path, string text)
{
    private readonly int[] lineStarts = FindLineStarts(text);

    public string Path { get; } = path;

    public string Text { get; } = text;

    public int LineCount => lineStarts.Length;

    /// <summary>The line and column of an offset, both counted from zero.</summary>
    public (int Line, int Column) Locate(int offset)
    {
        int found = Array.BinarySearch(lineStarts, offset);
        int line = found >= 0 ? found : ~found - 1;
        return (line, offset - lineStarts[line]);
    }

    public int LineStart(int line) => lineStarts[line];

    public string Line(int line) =>
        Text[lineStarts[line]..(line + 1 < LineCount ? lineStarts[line + 1] : Text.Length)].TrimEnd('\r', '\n');

    private static int[] FindLineStarts(string text)
    {
        List<int> starts = [0];
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
                starts.Add(i + 1);
        }
        return [.. starts];
    }
}
