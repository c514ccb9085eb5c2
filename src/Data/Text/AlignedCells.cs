using CondInf.Data.Cells;

namespace CondInf.Data.Text;

/// <summary>Cells between runs of spaces or tabs. A cell with a space in it is quoted, and none spans lines.</summary>
internal sealed class AlignedCells(TextReader text, int firstLine) : CellReader
{
    private readonly RowSplitter lines = new(text, '\t', quotes: false);
    private readonly List<int> bounds = [];
    private char[] unescaped = [];

    public override ReadOnlySpan<char> this[int index] =>
        DelimitedCells.Unwrap(lines.Row[bounds[2 * index]..bounds[(2 * index) + 1]], ref unescaped);

    public override bool MoveNext()
    {
        if (!lines.MoveNext())
            return false;
        var line = lines.Row;
        bounds.Clear();
        bool inQuotes = false;
        for (int at = 0; at < line.Length; at++)
        {
            if (line[at] is ' ' or '\t')
                continue;
            bounds.Add(at);
            bool quoted = line[at] == '"';
            while (at < line.Length && (inQuotes || line[at] is not (' ' or '\t')))
            {
                if (quoted && line[at] == '"')
                    inQuotes = !inQuotes;
                at++;
            }
            bounds.Add(at);
        }
        Count = bounds.Count / 2;
        Line = Math.Max(firstLine, NextLine);
        NextLine = Line + 1;
        HasStrayQuote = inQuotes;
        return true;
    }

    public override void Dispose() => lines.Dispose();
}
