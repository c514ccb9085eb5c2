using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static System.FormattableString;

namespace CondInf.Data;

/// <summary>Says where a row of a table stands in its file.</summary>
internal sealed class RowPlaces
{
    private readonly string lineWord;
    private readonly List<int> rows = [];
    private readonly List<int> lines = [];
    private readonly ReshapeIr? reshape;

    internal RowPlaces(string file, string lineWord)
    {
        File = file;
        this.lineWord = lineWord;
    }

    /// <summary>For the rows of a long table, in the wide file that it was made from.</summary>
    internal RowPlaces(RowPlaces wide, ReshapeIr reshape)
        : this(wide.File, wide.lineWord) => (rows, lines, this.reshape) = (wide.rows, wide.lines, reshape);

    /// <summary>The file as messages name it, with its quotes.</summary>
    public string File { get; }

    public bool IsReshaped => reshape is not null;

    /// <summary>As in <c>`a.csv`, row 3 (line 4)</c>, where row 1 is the first below the header.</summary>
    public string Of(int row) => $"{File}, {WithinFile(row)}";

    /// <summary>As in <c>row 3 (line 4)</c>.</summary>
    /// <param name="rowsAbove">One if what was read as the header is a row too.</param>
    public string WithinFile(int row, int rowsAbove = 0)
    {
        row /= reshape?.Labels.Length ?? 1;
        int found = rows.BinarySearch(row);
        int run = found >= 0 ? found : ~found - 1;
        return run < 0
            ? Invariant($"row {row + 1 + rowsAbove}")
            : Invariant($"row {row + 1 + rowsAbove} ({lineWord} {lines[run] + row - rows[run]})");
    }

    public string Of(int row, string column)
    {
        if (reshape?.Stacks.FirstOrDefault(stack => stack.Name == column) is { Columns: var wide })
            column = wide[row % wide.Length].Name;
        return $"{Of(row)}, column {Phrases.Quote(column)}";
    }

    /// <summary>Notes that a run of rows on consecutive lines starts here. Runs are noted in order.</summary>
    internal void StartRun(int row, int line)
    {
        rows.Add(row);
        lines.Add(line);
    }

    internal void Append(RowPlaces later, int firstRow)
    {
        for (int run = 0; run < later.rows.Count; run++)
            StartRun(firstRow + later.rows[run], later.lines[run]);
    }

    internal RowPlaces Empty() => new(File, lineWord);
}
