using System.Runtime.InteropServices;
using CondInf.Data;
using CondInf.Reports.Tables;

namespace CondInf;

/// <summary>A table of results, by columns. docs/formats.md describes the columns of each.</summary>
public sealed class AnswerTable
{
    private readonly Lazy<ImmutableArray<TableColumn>> data;

    /// <param name="columns">Called when the table is first read.</param>
    internal AnswerTable(string name, Func<IEnumerable<TableColumn>> columns) =>
        (Name, data) = (name, new(() => Call.Run(() => columns().ToImmutableArray())));

    /// <summary>Such as <c>predictions</c> or <c>contrasts</c>.</summary>
    public string Name { get; }

    /// <summary>Their names. A field that holds values by name has a column for each, such as <c>at.dose</c>.</summary>
    public ImmutableArray<string> Columns => [.. Data.Select(column => column.Name)];

    /// <summary>The length of every column.</summary>
    public int RowCount => Data is [var first, ..] ? first.Numbers?.Length ?? first.Labels!.Codes.Length : 0;

    internal ImmutableArray<TableColumn> Data => data.Value;

    /// <summary>A column of numbers. One that does not exist is NaN.</summary>
    /// <exception cref="KeyNotFoundException">The table has no such column.</exception>
    /// <exception cref="InvalidOperationException">The column holds text.</exception>
    public ImmutableArray<double> Numbers(string column) =>
        Find(column) switch
        {
            { Numbers: { } numbers } => ImmutableCollectionsMarshal.AsImmutableArray(numbers),
            { Kind: not ColumnKind.Text, Labels: { } labels } =>
            [
                .. labels.Codes.Select(code => code < 0 ? double.NaN : labels.Values[code]),
            ],
            _ => throw new InvalidOperationException($"The column `{column}` holds text."),
        };

    /// <summary>A column of text. An empty cell is null.</summary>
    /// <exception cref="KeyNotFoundException">The table has no such column.</exception>
    /// <exception cref="InvalidOperationException">The column holds numbers.</exception>
    public ImmutableArray<string?> Texts(string column) =>
        Find(column) switch
        {
            { Labels: { } labels } => [.. labels.Codes.Select(code => code < 0 ? null : labels.Levels[code])],
            { Numbers: var numbers } when Array.TrueForAll(numbers!, double.IsNaN) => [.. new string?[RowCount]],
            _ => throw new InvalidOperationException($"The column `{column}` holds numbers."),
        };

    /// <summary>Tables of one name are stacked.</summary>
    internal static IEnumerable<AnswerTable> Of(TableSet set) =>
        set
            .Tables.GroupBy(table => table.Name)
            .Select(same => new AnswerTable(same.Key, () =>
            {
                var columns = new CellColumns();
                foreach (var table in same)
                    columns.Add([.. table.Keys], table.Data);
                return columns.Finish();
            }));

    internal static AnswerTable Of(string name, string[] header, IEnumerable<Cell[]> rows) => new(name, () =>
        {
            var columns = new CellColumns();
            columns.Add(header, rows);
            return columns.Finish();
        });

    private TableColumn Find(string name) =>
        Data.FirstOrDefault(column => column.Name == name)
        ?? throw new KeyNotFoundException($"`{Name}` has no column `{name}`, but {string.Join(", ", Columns)}.");
}
