using System.Globalization;
using CondInf.Data.Files;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Reshaping;

/// <summary>Applies a <c>reshape</c> statement. The rows that one row of the file becomes follow each other.</summary>
internal static class LongTable
{
    /// <summary>The columns of the file that go into the requested ones.</summary>
    public static ColumnRequest WideRequest(ReshapeIr? reshape, ColumnRequest request) =>
        reshape is null
            ? request
            : new([
                .. request
                    .Columns.Where(wanted => wanted.Name != reshape.Key && wanted.Name != reshape.Unit)
                    .SelectMany(wanted =>
                        StackOf(reshape, wanted.Name)?.Columns.Select(column => wanted with { Name = column.Name })
                        ?? [wanted]
                    )
                    .Distinct(),
            ]);

    public static StackIr? StackOf(ReshapeIr? reshape, string name) =>
        reshape?.Stacks.FirstOrDefault(stack => stack.Name == name);

    /// <param name="read">Reads the source. It is called once, as standard input cannot be read again.</param>
    /// <exception cref="DiagnosticException">The table cannot be read or reshaped.</exception>
    public static Table Read(ReshapeIr? reshape, ColumnRequest request, Func<ColumnRequest, Table> read) =>
        reshape is null ? read(request) : Reshaped(reshape, request, read);

    private static Table Reshaped(ReshapeIr reshape, ColumnRequest request, Func<ColumnRequest, Table> read)
    {
        Table file = read(new([.. WideRequest(reshape, request).Columns.Union(request.Columns)]));
        if (IsLong(reshape, file))
            return file;

        string[] made =
        [
            .. reshape.Stacks.Select(stack => stack.Name).Append(reshape.Key).Append(reshape.Unit).OfType<string>(),
        ];
        if (made.Except(WideNames(reshape)).FirstOrDefault(file.Header.Contains) is { } taken)
            throw new DiagnosticException(
                PreparationProblems.CannotReshape.At(
                    reshape.Span,
                    $"{file.Places.File} already has a column {Quote(taken)}",
                    taken == reshape.Unit
                        ? "remove the `in`: the file's other columns are repeated on the new rows"
                        : "give the new column another name"
                )
            );

        int copies = reshape.Labels.Length;
        DataLimits.CheckColumns(file.Places.File, (long)file.RowCount * copies, request.Columns.Length);
        Dictionary<string, TableColumn> columns = [];
        foreach (WantedColumn wanted in request.Columns)
        {
            if (Column(reshape, wanted.Name, file) is { } column)
                columns[wanted.Name] = column;
        }
        return file with
        {
            Places = new RowPlaces(file.Places, reshape),
            RowCount = file.RowCount * copies,
            Header = [.. file.Header.Union(made)],
            Columns = columns,
        };
    }

    private static IEnumerable<string> WideNames(ReshapeIr reshape) =>
        reshape.Stacks.SelectMany(stack => stack.Columns).Select(column => column.Name);

    /// <summary>As are simulated data, and often the rows to predict.</summary>
    private static bool IsLong(ReshapeIr reshape, Table file)
    {
        bool Has(string name) => ColumnNames.Match(name, file.Header).Count > 0;
        string[] stacked = [.. reshape.Stacks.Select(stack => stack.Name)];
        return !WideNames(reshape).Except(stacked).Any(Has)
            && (Has(reshape.Key) || stacked.Except(WideNames(reshape)).Any(Has));
    }

    /// <summary>Null if the file lacks any of its sources.</summary>
    private static TableColumn? Column(ReshapeIr reshape, string name, Table file)
    {
        int copies = reshape.Labels.Length;
        int rows = file.RowCount * copies;
        if (name == reshape.Key)
            return Made(
                name,
                [.. reshape.Labels.Select(Spellings.Tidy)],
                [.. Enumerable.Range(0, rows).Select(row => row % copies)]
            );
        if (name == reshape.Unit)
            return Made(
                name,
                [.. Enumerable.Range(1, file.RowCount).Select(row => Number(row))],
                [.. Enumerable.Range(0, rows).Select(row => row / copies)]
            );

        // A column that is not stacked is the same one for each label.
        StackIr? stack = StackOf(reshape, name);
        string[] sources = [.. stack?.Columns.Select(column => column.Name) ?? Enumerable.Repeat(name, copies)];
        if (!Array.TrueForAll(sources, file.Columns.ContainsKey))
            return null;
        TableColumn stacked = Stacking.Interleave(
            Array.ConvertAll(sources, source => file.Columns[source]),
            reshape.Span
        );
        return stack is null ? stacked : stacked with { Name = name };
    }

    /// <summary>Numbers are in their own order, as in any column, and text in the one that it is listed in.</summary>
    private static TableColumn Made(string name, string[] levels, int[] codes)
    {
        double[] values = Array.ConvertAll(levels, level =>
            double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
                ? value
                : double.NaN
        );
        return Array.Exists(values, double.IsNaN)
            ? new TableColumn(name, ColumnKind.Text, null, new Labels(codes, levels, values), HasMissing: false)
            : new TableColumn(name, ColumnKind.Number, null, Labels.Sorted(codes, levels, values), HasMissing: false);
    }
}
