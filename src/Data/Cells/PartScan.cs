using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Cells;

/// <summary>A stretch of rows that can be read apart from the others.</summary>
/// <param name="Capacity">No fewer than its rows.</param>
internal sealed record Part(int Capacity, Func<CellReader> Open);

/// <summary>
/// One pass over a part of the file: it skips blank rows, stops at a broken one, and hands the cells to their columns.
/// </summary>
internal sealed class PartScan(Part part, TableLayout layout, ColumnBuffer.Writer[] writers, RowPlaces places)
{
    private readonly int firstNamed = Math.Max(0, Array.FindIndex(layout.Names.ToArray(), name => name.Length > 0));
    private readonly int namedWidth = Array.FindLastIndex(layout.Names.ToArray(), name => name.Length > 0) + 1;

    public int Rows { get; private set; }

    public RowPlaces Places => places;

    /// <summary>The rows that begin with a word like "Total".</summary>
    public int SummaryRows { get; private set; }

    public int LastSummaryRow { get; private set; } = -1;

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
            bool isBlank = first.IsEmpty && cells.IsBlankFrom(0);
            bool isDosEndOfFile = first is ['\u001A'] && cells.Count == 1;
            if (isBlank || isDosEndOfFile)
                continue;
            if (!first.IsEmpty && first[0] > '9' && IsSummaryWord(first))
            {
                SummaryRows++;
                LastSummaryRow = row;
            }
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

    private static bool IsSummaryWord(ReadOnlySpan<char> cell) =>
        (cell[0] | 0x20) is 't' or 's' or 'g'
        && cell.TrimEnd(':')
            is "Total"
                or "TOTAL"
                or "total"
                or "Totals"
                or "Sum"
                or "SUM"
                or "Grand Total"
                or "Grand total";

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
