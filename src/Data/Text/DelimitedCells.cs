using CondInf.Data.Cells;

namespace CondInf.Data.Text;

/// <summary>Cells between separators.</summary>
internal sealed class DelimitedCells(TextReader text, char separator, bool quotes, int firstLine) : CellReader
{
    private readonly RowSplitter rows = new(text, separator, quotes);
    private char[] unescaped = [];

    public override ReadOnlySpan<char> this[int index]
    {
        get
        {
            var cell = rows[index];
            return cell is [> '"' and <= '~', .., > ' ' and <= '~'] or [> '"' and <= '~']
                ? cell
                : Unwrap(cell, ref unescaped);
        }
    }

    /// <summary>Drops the spaces and quotes around a cell, and halves the doubled quotes in it.</summary>
    public static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> cell, ref char[] buffer)
    {
        cell = cell.Trim();
        if (cell is not ['"', .. var inner, '"'])
            return cell;
        inner = inner.Trim();
        if (!inner.Contains('"'))
            return inner;
        if (buffer.Length < inner.Length)
            buffer = new char[2 * inner.Length];
        int length = 0;
        for (int i = 0; i < inner.Length; i++)
        {
            buffer[length++] = inner[i];
            if (inner[i..] is ['"', '"', ..])
                i++;
        }
        return buffer.AsSpan(0, length);
    }

    public override bool MoveNext()
    {
        if (!rows.MoveNext())
            return false;
        Count = rows.Count;
        int breaks = rows.SpansLines ? rows.Row.Count('\n') + rows.Row.Count('\r') - rows.Row.Count("\r\n") : 0;
        Line = Math.Max(firstLine, NextLine);
        NextLine = Line + 1 + breaks;
        HasStrayQuote = breaks > 0 && BreaksOutsideQuotes();
        return true;
    }

    public override void Dispose() => rows.Dispose();

    /// <summary>
    /// The splitter takes any quotation mark for the start of a quoted stretch, so two inch marks would join two rows
    /// unseen.
    /// </summary>
    private bool BreaksOutsideQuotes()
    {
        for (int i = 0; i < Count; i++)
        {
            var cell = rows[i];
            if (cell.ContainsAny('\n', '\r') && (cell.Trim(' ') is not ['"', .., '"'] || cell.Count('"') % 2 == 1))
                return true;
        }
        return false;
    }
}
