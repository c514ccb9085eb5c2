using CondInf.Reports.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Tables;

/// <summary>
/// One column: its name for programs, and its heading for readers. Without a name it is for readers only, and without a
/// heading for programs.
/// </summary>
internal sealed record Field<T>(string? Key, string? Heading, Func<T, Cell> Value, bool IsLabel = false);

/// <summary>A table that any format can render. Tables of one name are one list in JSON.</summary>
internal sealed record ResultTable(
    string Name,
    string Title,
    ImmutableArray<(string? Key, string? Heading, bool IsLabel)> Columns,
    IEnumerable<Cell[]> Rows,
    string Note
)
{
    public IEnumerable<(string Heading, bool IsLabel)> Headings =>
        Columns.Where(column => column.Heading is not null).Select(column => (column.Heading!, column.IsLabel));

    public IEnumerable<string> Keys => Columns.Select(column => column.Key).OfType<string>();

    public IEnumerable<string[]> Shown =>
        Rows.Select(row => row.Where((_, c) => Columns[c].Heading is not null).Select(cell => cell.Display).ToArray());

    public IEnumerable<IEnumerable<Cell>> Data => Rows.Select(row => row.Where((_, c) => Columns[c].Key is not null));

    public static ResultTable Of<T>(
        string name,
        string title,
        IEnumerable<T> items,
        Field<T>[] fields,
        string note = ""
    ) =>
        new(
            name,
            title,
            [.. fields.Select(field => (field.Key, field.Heading, field.IsLabel))],
            items.Select(item => Array.ConvertAll(fields, field => field.Value(item))),
            note
        );
}

/// <summary>The usual kinds of column. One that has no heading is never formatted for reading.</summary>
internal static class Fields<T>
{
    public static Field<T> Label(string? key, string? heading, Func<T, string?> text) =>
        new(key, heading, item => text(item), IsLabel: true);

    public static Field<T> Number(
        string? key,
        string? heading,
        Func<T, double> value,
        Func<double, string>? show = null
    ) =>
        new(key, heading, item => new Cell(null, value(item))
        {
            Shown = heading is null ? null : show?.Invoke(value(item)) ?? Numbers.Beside(value(item), 0),
        });

    public static Field<T> PValue(string key, string heading, Func<T, double> p) =>
        Number(key, heading, p, Numbers.PValue);

    /// <summary>
    /// The value, its standard error and its interval, as <c>link, link_se, link_lower, link_upper</c>; for
    /// <c>estimate</c> without the prefix.
    /// </summary>
    public static Field<T>[] Estimate(
        string key,
        string? heading,
        Func<T, IntervalEstimate> estimate,
        bool showError = true
    )
    {
        string prefix = key == "estimate" ? "" : key + "_";
        Field<T> Part(
            string name,
            string? title,
            Func<IntervalEstimate, double> value,
            Func<IntervalEstimate, string> show
        ) =>
            new(name, heading is null ? null : title, item => new Cell(null, value(estimate(item)))
            {
                Shown = heading is null ? null : show(estimate(item)),
            });
        return
        [
            Part(key, heading, own => own.Value, Numbers.Value),
            Part(prefix + "se", showError ? "se" : null, own => own.StandardError, Numbers.Error),
            Part(prefix + "lower", "lower", own => own.Lower, own => Numbers.Ends(own)[0]),
            Part(prefix + "upper", "upper", own => own.Upper, own => Numbers.Ends(own)[1]),
        ];
    }
}
