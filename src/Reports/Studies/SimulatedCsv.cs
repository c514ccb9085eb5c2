using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Reports.Tables;

namespace CondInf.Reports.Studies;

/// <summary>Drawn data sets as a file that <c>cimc fit</c> reads.</summary>
internal static class SimulatedCsv
{
    /// <param name="sets">At least one. They are read once, as they are written.</param>
    /// <param name="isNumbered">Whether a first column holds each set's number.</param>
    public static void Write(
        TextWriter writer,
        IEnumerable<(int Number, ImmutableArray<TableColumn> Columns)> sets,
        bool isNumbered
    )
    {
        using var set = sets.GetEnumerator();
        set.MoveNext();
        string[] names = [.. set.Current.Columns.Select(column => column.Name)];
        IEnumerable<IEnumerable<Cell>> Rows()
        {
            do
            {
                var (number, columns) = set.Current;
                foreach (int row in Enumerable.Range(0, columns[0].Numbers?.Length ?? columns[0].Labels!.Codes.Length))
                {
                    var cells = columns.Select(column => CellOf(column, row));
                    yield return isNumbered ? cells.Prepend(number) : cells;
                }
            } while (set.MoveNext());
        }
        Csv.Write(
            writer,
            isNumbered ? [names.Contains("replicate") ? "replicate.simulated" : "replicate", .. names] : names,
            Rows()
        );
    }

    private static Cell CellOf(TableColumn column, int row) =>
        column.Labels is { } labels ? (labels.Codes[row] < 0 ? "NA" : labels.Levels[labels.Codes[row]])
        : double.IsNaN(column.Numbers![row]) ? "NA"
        : column.Kind switch
        {
            ColumnKind.Logical => column.Numbers[row] == 0 ? "FALSE" : "TRUE",
            ColumnKind.Date => DateText.Format(column.Numbers[row]),
            _ => (Cell)column.Numbers[row],
        };
}
