using CondInf.Data.Values;
using CondInf.Model.Diagnostics;

namespace CondInf.Data;

/// <summary>A column at a glance.</summary>
/// <param name="Distinct">The number of different values that are not missing.</param>
/// <param name="Minimum">NaN for text, and for a column without values; likewise the maximum.</param>
/// <param name="IsWhole">All values are whole numbers.</param>
/// <param name="Levels">The first few labels of a column of text or logicals.</param>
/// <param name="Doubt">What a model would be told if it took the column at its kind.</param>
internal sealed record ColumnSummary(
    string Name,
    ColumnKind Kind,
    int Missing,
    int Distinct,
    double Minimum,
    double Maximum,
    bool IsWhole,
    ImmutableArray<string> Levels,
    Diagnostic? Doubt
)
{
    private const int MaxLevels = 20;

    /// <summary>Numbers with value labels, which are summarised as the text of those.</summary>
    public bool IsFactor { get; private init; }

    /// <summary>The kind, for people.</summary>
    public string Type =>
        Distinct == 0
            ? "empty"
            : Kind switch
            {
                ColumnKind.Number => IsWhole ? "integer" : "number",
                ColumnKind.Logical => "logical",
                ColumnKind.Date => "date",
                _ => IsFactor ? "factor" : "text",
            };

    /// <summary>The range or the first levels, for people.</summary>
    public string Values
    {
        get
        {
            if (Distinct == 0)
                return "";
            if (!Levels.IsEmpty)
                return string.Join(", ", Levels.Take(4).Select(Phrases.Printable)) + (Distinct > 4 ? ", ..." : "");
            return Distinct == 1 ? Spell(Minimum) : $"{Spell(Minimum)} to {Spell(Maximum)}";
        }
    }

    /// <summary>In the order of the file. The table should be read with <see cref="ColumnRequest.All"/>.</summary>
    public static ImmutableArray<ColumnSummary> Of(Table table) =>
        [.. table.Header.Where(table.Columns.ContainsKey).Select(name => Of(table.Columns[name]))];

    private static ColumnSummary Of(TableColumn column)
    {
        ColumnKind kind = column.IsFactor ? ColumnKind.Text : column.Kind;
        string[]? levels = column.Labels is { } labels ? UsedLevels(labels) : null;
        double[] values =
            kind == ColumnKind.Text
                ? []
                : Array.FindAll(column.Numbers ?? column.Labels!.Values, value => !double.IsNaN(value));
        Array.Sort(values);
        int missing = column.Numbers?.Length - values.Length ?? column.Labels!.Codes.AsSpan().Count(Labels.Missing);
        int distinct = levels?.Length
            ?? Enumerable.Range(0, values.Length).Count(i => i == 0 || values[i] != values[i - 1]);
        return new ColumnSummary(
            column.Name,
            kind,
            missing,
            distinct,
            values.FirstOrDefault(double.NaN),
            values.LastOrDefault(double.NaN),
            values.Length > 0 && Array.TrueForAll(values, double.IsInteger),
            kind is ColumnKind.Text or ColumnKind.Logical ? [.. levels!.Take(MaxLevels)] : [],
            column.Doubt
        )
        {
            IsFactor = column.IsFactor,
        };
    }

    private static string[] UsedLevels(Labels labels)
    {
        var isUsed = new bool[labels.Levels.Length];
        foreach (int code in labels.Codes)
        {
            if (code >= 0)
                isUsed[code] = true;
        }
        return [.. labels.Levels.Where((_, level) => isUsed[level])];
    }

    private string Spell(double value) =>
        Kind == ColumnKind.Date ? DateText.Format(value)
        : IsWhole ? Phrases.Number(value)
        : value.ToString("G6", System.Globalization.CultureInfo.InvariantCulture);
}
