using System.Runtime.CompilerServices;
using CondInf.Data.Cells;
using nietras.SeparatedValues;

namespace CondInf.Data.Text;

/// <summary>Cells between separators.</summary>
internal sealed class DelimitedCells(TextReader text, char separator, bool quotes, int firstLine) : CellReader
{
    private readonly SepReader reader = Parser(text, separator, quotes);
    private char[] unescaped = [];

    public override ReadOnlySpan<char> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            var cell = reader.Current[index].Span;
            return cell is [> '"' and <= '~', .., > ' ' and <= '~'] or [> '"' and <= '~'] ? cell : Unwrap(cell, ref unescaped);
        }
    }

    public static SepReader Parser(TextReader text, char separator, bool quotes) =>
        new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true, DisableQuotesParsing = !quotes }.From(text);

    /// <summary>Drops the spaces and quotes around a cell, and halves the doubled quotes in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
        for (int i = 0; i < inner.Length; i += inner[i..] is ['"', '"', ..] ? 2 : 1)
            buffer[length++] = inner[i];
        return buffer.AsSpan(0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool MoveNext()
    {
        if (!reader.MoveNext())
            return false;
        var row = reader.Current;
        Count = row.ColCount;

        // The parser's own line numbers are sometimes one too high, and the rows of values are found by them.
        int breaks = quotes && row.Span.ContainsAny('\n', '\r') ? row.Span.Count('\n') + row.Span.Count('\r') - row.Span.Count("\r\n") : 0;
        Line = Math.Max(firstLine, NextLine);
        NextLine = Line + 1 + breaks;
        HasStrayQuote = breaks > 0 && BreaksOutsideQuotes();
        return true;
    }

    public override void Dispose()
    {
        reader.Dispose();
        text.Dispose();
    }

    /// <summary>The parser takes any quotation mark for the start of a quoted stretch, so two inch marks would join two rows unseen.</summary>
    private bool BreaksOutsideQuotes()
    {
        for (int i = 0; i < Count; i++)
        {
            var cell = reader.Current[i].Span;
            if (cell.ContainsAny('\n', '\r') && (cell.Trim(' ') is not ['"', .., '"'] || cell.Count('"') % 2 == 1))
                return true;
        }
        return false;
    }
}
