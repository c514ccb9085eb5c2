using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Cells;

/// <summary>A stretch of rows that can be read apart from the others.</summary>
/// <param name="Capacity">No fewer than its rows.</param>
internal sealed record Part(int Capacity, Func<CellReader> Open);

/// <summary>
/// One pass over a part of the file: it skips blank rows, stops at a broken one, and hands the cells to their columns.
/// </summary>
/// <param name="omittedLines">Where the rows start that are no observations.</param>
internal sealed class PartScan(
    Part part,
    TableLayout layout,
    ColumnBuffer.Writer[] writers,
    RowPlaces places,
    HashSet<int>? omittedLines
)
{
    private readonly int firstNamed = Math.Max(0, Array.FindIndex(layout.Names.ToArray(), name => name.Length > 0));
    private readonly int namedWidth = Array.FindLastIndex(layout.Names.ToArray(), name => name.Length > 0) + 1;

    private readonly int[] labelColumns = LabelColumns(layout);

    public int Rows { get; private set; }

    public RowPlaces Places => places;

    /// <summary>Some row has a word like "Total".</summary>
    public bool HasSummaryWord { get; private set; }

    /// <summary>Describes the row at which the pass stopped, given its place.</summary>
    public Func<string, Diagnostic>? Fault { get; private set; }

    public static Diagnostic StrayQuote(string place) =>
        DataProblems.StrayQuote.At(
            null,
            $"{place}: a quotation mark is not closed on its line",
            "remove it, or put the value in quotes and double the mark inside, as in \"5\"\" pipe\""
        );

    public void Run()
    {
        using CellReader cells = part.Open();
        int row = 0;
        int expectedLine = -1;
        int width = layout.Names.Length;
        while (cells.MoveNext())
        {
            ReadOnlySpan<char> first = cells.Count > 0 ? cells[Math.Min(firstNamed, cells.Count - 1)] : [];
            if (first is [] or ['\u001A'] && cells.IsBlankRow())
                continue;
            if (omittedLines?.Contains(cells.Line) == true)
                continue;
            HasSummaryWord = HasSummaryWord || ShowsSummaryWord(cells);
            if (cells.Line != expectedLine)
                places.StartRun(row, cells.Line);
            expectedLine = cells.Line + 1;
            if (cells.Count != width || cells.HasStrayQuote || row == part.Capacity)
            {
                Fault = Inspect(cells, row);
                if (Fault is not null)
                    break;
            }
            foreach (ColumnBuffer.Writer writer in writers)
                writer.Write(row, cells[writer.Position]);
            row++;
        }
        Rows = row;
    }

    /// <summary>The first named column and the first few of text, where the label of a total would stand.</summary>
    private static int[] LabelColumns(TableLayout layout)
    {
        const int Most = 3;
        List<int> columns = [];
        for (int at = 0; at < layout.Names.Length && columns.Count < Most; at++)
        {
            bool isFirstNamed = columns.Count == 0 && layout.Names[at].Length > 0;
            if (isFirstNamed || layout.Body.Exists(row => at < row.Length && row[at] is [> '9', ..] and not "NA"))
                columns.Add(at);
        }
        return [.. columns];
    }

    private bool ShowsSummaryWord(CellReader cells)
    {
        foreach (int column in labelColumns)
        {
            if (column >= cells.Count)
                break;
            ReadOnlySpan<char> cell = cells[column];
            if (cell is [> '9', ..] or [.., > '9'] && SummaryWords.HasTellingWord(cell))
                return true;
        }
        return false;
    }

    private Func<string, Diagnostic>? Inspect(CellReader cells, int row)
    {
        int count = cells.Count;
        if (row == part.Capacity)
            return place =>
                DataProblems.Damaged.At(
                    null,
                    $"{place}: the file grew while it was being read",
                    "try again when it is complete"
                );
        if (cells.HasStrayQuote)
            return StrayQuote;

        // Only empty columns at the right may come and go. Any other surplus, even an empty one, can hide a shifted
        // value.
        if (
            count >= namedWidth
            && (count < layout.Names.Length || (count == layout.Width && cells.IsBlankFrom(namedWidth)))
        )
            return null;
        string start = count > 0 ? cells[0].ToString() : "";
        return place =>
            DataProblems.RaggedRow.At(
                null,
                $"{place}: the row that begins {Quote(start)} has {Count(count, "field")}, but the header on line {Count(layout.Header.Line)} has {Count(layout.Header.Cells.Length)}",
                (
                    count > layout.Names.Length
                        ? "put quotes around values that hold the separator"
                        : "give the row a field for each column, or delete it"
                ) + "; if the header or the separator is mistaken, add `skip` or `separator` to the `data` statement"
            );
    }
}
