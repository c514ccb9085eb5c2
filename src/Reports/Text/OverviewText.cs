using CondInf.Data;
using CondInf.Model.Diagnostics;

namespace CondInf.Reports.Text;

/// <summary>A data file at a glance, as <c>cimc init</c> shows it.</summary>
internal static class OverviewText
{
    public static string Of(Table table, ImmutableArray<ColumnSummary> columns, ImmutableArray<ColumnSummary> clusters)
    {
        string[][] rows =
        [
            ["column", "type", "missing", "distinct", "values"],
            .. columns.Select(column =>
                new[]
                {
                    Phrases.Printable(column.Name),
                    column.Type,
                    Phrases.Count(column.Missing),
                    Phrases.Count(column.Distinct),
                    column.Values,
                }
            ),
        ];
        int[] widths = [.. Enumerable.Range(0, 4).Select(c => rows.Max(row => row[c].Length))];
        string file = table.Places.File;
        if (table.Sheet is { } sheet && !file.EndsWith($"sheet {Phrases.Quote(sheet)}", StringComparison.Ordinal))
            file += $", sheet {Phrases.Quote(sheet)}";
        return $"{file}: {Phrases.Count(table.RowCount, "row")}, {Phrases.Count(columns.Length, "column")}\n\n"
            + string.Concat(
                rows.Select(row =>
                    $"  {row[0].PadRight(widths[0])}  {row[1].PadRight(widths[1])}  {row[2].PadLeft(widths[2])}  {row[3].PadLeft(widths[3])}  {row[4]}".TrimEnd()
                    + "\n"
                )
            )
            + $"\nLikely clusters: {(clusters.IsEmpty ? "none" : string.Join(", ", clusters.Select(column => $"{Phrases.Printable(column.Name)} ({Phrases.Count(column.Distinct, "level")})")))}\n";
    }
}
