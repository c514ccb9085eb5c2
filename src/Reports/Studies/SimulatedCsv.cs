using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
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
                int number = set.Current.Number;
                TableColumn[] columns = [.. set.Current.Columns.Select(Respelt)];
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

    /// <summary>With labels that will read back as what they are.</summary>
    private static TableColumn Respelt(TableColumn column)
    {
        if (column.Labels is not { } labels)
            return column;
        bool isText = column.Kind == ColumnKind.Text || column.IsFactor;
        string[] used = [.. labels.Codes.Distinct().Where(code => code >= 0).Select(code => labels.Levels[code])];
        if (isText && !TextMarks.WouldBeRetyped(used))
            return column;

        // A value label among numbers would turn them all into text.
        string Spell(string label, int level) =>
            isText ? TextMarks.Mark + label
            : ColumnTyping.SpellsAValue(label) ? label
            : Phrases.Number(labels.Values[level]);
        return column with { Labels = labels with { Levels = [.. labels.Levels.Select(Spell)] } };
    }

    private static Cell CellOf(TableColumn column, int row) =>
        column.Labels is { } labels ? (labels.Codes[row] < 0 ? "NA" : labels.Levels[labels.Codes[row]])
        : double.IsNaN(column.Numbers![row]) ? "NA"
        : column.Kind switch
        {
            ColumnKind.Logical => column.Numbers[row] == 0 ? "FALSE" : "TRUE",
            ColumnKind.Number when column.IsTime => TimeText.Format(column.Numbers[row]),
            ColumnKind.Date => DateText.Format(column.Numbers[row]),
            _ => (Cell)column.Numbers[row],
        };
}
