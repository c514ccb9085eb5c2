namespace CondInf.Data.Cells;

/// <summary>Rows of cells, from text or from a sheet.</summary>
internal abstract class CellReader : IDisposable
{
    /// <summary>The cells of the current row.</summary>
    public int Count { get; protected set; }

    /// <summary>Where the current row starts, counted from one.</summary>
    public int Line { get; protected set; }

    /// <summary>The line after the current row.</summary>
    public int NextLine { get; protected set; }

    /// <summary>A quotation mark that does not enclose a cell has joined the following lines to this row.</summary>
    public bool HasStrayQuote { get; protected set; }

    /// <summary>A cell without its quotes and surrounding space, valid until the next is asked for.</summary>
    public abstract ReadOnlySpan<char> this[int index] { get; }

    public abstract bool MoveNext();

    public abstract void Dispose();

    public bool IsBlankFrom(int first)
    {
        for (int i = first; i < Count; i++)
        {
            if (!this[i].IsEmpty)
                return false;
        }
        return true;
    }

    /// <summary>Also the mark with which DOS ended a file.</summary>
    public bool IsBlankRow() => IsBlankFrom(0) || (Count == 1 && this[0] is ['\u001A']);

    /// <summary>The first rows that are not blank.</summary>
    public List<SampleRow> Sample()
    {
        const int MaxRows = 200,
            MaxCells = 200_000;
        List<SampleRow> rows = [];
        int total = 0;
        while (rows.Count < MaxRows && (total < MaxCells || rows.Count < 3) && MoveNext())
        {
            if (IsBlankFrom(0))
                continue;
            var cells = new string[Count];
            for (int i = 0; i < cells.Length; i++)
                cells[i] = this[i].ToString();
            rows.Add(new SampleRow(cells, Line, NextLine, HasStrayQuote));
            total += cells.Length;
        }
        return rows;
    }
}

internal sealed record SampleRow(string[] Cells, int Line, int NextLine, bool HasStrayQuote)
{
    public int Filled { get; } = Array.FindAll(Cells, cell => cell.Length > 0).Length;
}
