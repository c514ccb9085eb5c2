using CondInf.Data.Cells;
using ExcelDataReader;

namespace CondInf.Data.Excel;

/// <summary>
/// A header of several rows: some names are merged downwards, and others stand under a group's name that is merged
/// across.
/// </summary>
internal static class MergedHeader
{
    /// <summary>A taller merge is a note beside the table.</summary>
    private const int MaxRows = 4;

    /// <summary>The layout with all the rows of its header joined in one.</summary>
    public static TableLayout Join(TableLayout layout, List<SampleRow> rows, CellRange[] merges, ColumnRequest request)
    {
        int line = layout.Header.Line;
        CellRange[] tall = Array.FindAll(merges, merge =>
            merge.ToRow - merge.FromRow is > 0 and < MaxRows
            && Covers(merge, line)
            && layout.Names.ElementAtOrDefault(merge.FromColumn) is [_, ..]
        );
        if (tall.Length == 0)
            return layout;
        int top = tall.Min(merge => merge.FromRow) + 1;
        int bottom = tall.Max(merge => merge.ToRow) + 1;

        // Under a name that is neither merged nor a group's, the next row has a value if it is data.
        SampleRow? firstData = rows.Find(row =>
            row.Line > line && row.Line <= bottom && HoldsData(row, layout.Header, merges)
        );
        bottom = firstData is null ? bottom : firstData.Line - 1;
        List<SampleRow> header = rows.FindAll(row => row.Line >= top && row.Line <= bottom);
        HashSet<string> wanted = [.. request.Columns.Select(column => ColumnNames.Fold(column.Name))];

        string[][] parts =
        [
            .. Enumerable.Range(0, layout.Names.Length).Select(column => PartsOf(column, header, merges)),
        ];
        string[] own = [.. parts.Select((names, column) => OwnName(names, IsInGroup(column, header, merges), wanted))];
        var joined = new string[own.Length];
        for (int column = 0; column < own.Length; column++)
        {
            string full = string.Join(' ', parts[column]);
            bool needsGroup = own.AsSpan().Count(own[column]) > 1 || wanted.Contains(ColumnNames.Fold(full));
            joined[column] = needsGroup ? full : own[column];
        }
        return layout with
        {
            Header = new SampleRow(joined, bottom, bottom + 1, HasStrayQuote: false),
            Names = [.. joined],
            Body = rows.FindAll(row => row.Line > bottom).ConvertAll(row => row.Cells),
            Matches = joined.Select(ColumnNames.Fold).Intersect(wanted).Count(),
        };
    }

    /// <summary>Under a group the last part is the name; else the first is, and the others are units or notes.</summary>
    private static string OwnName(string[] parts, bool isInGroup, HashSet<string> wanted)
    {
        if (parts.Length == 0)
            return "";
        IEnumerable<string> candidates = isInGroup ? parts.Skip(1) : parts;
        return candidates.FirstOrDefault(part => wanted.Contains(ColumnNames.Fold(part)))
            ?? (isInGroup ? parts[^1] : parts[0]);
    }

    /// <summary>The distinct texts above a column, from the top.</summary>
    private static string[] PartsOf(int column, List<SampleRow> header, CellRange[] merges)
    {
        List<string> parts = [];
        foreach (SampleRow row in header)
        {
            CellRange? merge = MergeAt(merges, row.Line, column);

            // A name that is merged across with nothing below it names only its first column.
            bool isSpare = merge is not null && merge.FromColumn < column && Covers(merge, header[^1].Line);
            string text = isSpare
                ? ""
                : Spellings.Tidy(row.Cells.ElementAtOrDefault(merge?.FromColumn ?? column) ?? "");
            if (text != "" && !parts.Contains(text))
                parts.Add(text);
        }
        return [.. parts];
    }

    private static bool IsInGroup(int column, List<SampleRow> header, CellRange[] merges) =>
        header
            .SkipLast(1)
            .Any(row => MergeAt(merges, row.Line, column) is { } merge && merge.ToColumn > merge.FromColumn);

    private static bool HoldsData(SampleRow row, SampleRow header, CellRange[] merges) =>
        Enumerable
            .Range(0, Math.Min(row.Cells.Length, header.Cells.Length))
            .Any(column =>
                header.Cells[column] != ""
                && MergeAt(merges, header.Line, column) is null
                && Values.ColumnTyping.SpellsAValue(row.Cells[column])
            );

    private static CellRange? MergeAt(CellRange[] merges, int line, int column) =>
        Array.Find(merges, merge => Covers(merge, line) && merge.FromColumn <= column && column <= merge.ToColumn);

    private static bool Covers(CellRange merge, int line) => merge.FromRow < line && line <= merge.ToRow + 1;
}
