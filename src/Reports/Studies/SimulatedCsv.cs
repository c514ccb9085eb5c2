using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Reports.Tables;

namespace CondInf.Reports.Studies;

/// <summary>Drawn data sets as a file that <c>cimc fit</c> reads.</summary>
public static class SimulatedCsv
{
    /// <param name="draw">The columns of a data set, by its number.</param>
    /// <param name="count">With more than one, a first column numbers them.</param>
    public static void Write(TextWriter writer, Func<int, ImmutableArray<Column>> draw, int first, int count)
    {
        var opening = draw(first);
        string[] names = [.. opening.Select(column => column.Name)];
        IEnumerable<IEnumerable<Cell>> Rows(int number)
        {
            var columns = number == first ? opening : draw(number);
            return Enumerable.Range(0, columns[0].Numbers?.Length ?? columns[0].Labels!.Codes.Length)
                .Select(row => columns.Select(column => CellOf(column, row)) is var cells && count > 1 ? cells.Prepend(number) : cells);
        }
        Csv.Write(writer, count > 1 ? [names.Contains("replicate") ? "replicate.simulated" : "replicate", .. names] : names, Enumerable.Range(first, count).SelectMany(Rows));
    }

    private static Cell CellOf(Column column, int row) =>
        column.Labels is { } labels ? (labels.Codes[row] < 0 ? "NA" : labels.Levels[labels.Codes[row]])
        : double.IsNaN(column.Numbers![row]) ? "NA"
        : column.Kind switch
        {
            ColumnKind.Logical => column.Numbers[row] == 0 ? "FALSE" : "TRUE",
            ColumnKind.Date => DateText.Format(column.Numbers[row]),
            _ => (Cell)column.Numbers[row],
        };
}
