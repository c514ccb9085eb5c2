namespace CondInf.Data;

/// <summary>As numbers, logicals are 0 and 1, and dates are days since 1970-01-01.</summary>
internal enum ColumnKind
{
    Number,
    Logical,
    Date,
    Text,
}

/// <summary>What a column's values are to a person, who tells times from other numbers.</summary>
internal enum CellKind
{
    Number,
    Logical,
    Date,
    Time,
    Text,
}

/// <summary>
/// A column as plain numbers or as labels: exactly one of the two is there. Its arrays are never written.
/// </summary>
/// <param name="Name">As the file has it.</param>
/// <param name="Numbers">Finite, or NaN where missing.</param>
internal sealed record TableColumn(string Name, ColumnKind Kind, double[]? Numbers, Labels? Labels, bool HasMissing)
{
    /// <summary>
    /// What is wrong with, or doubtful about, taking the column at its <see cref="Kind"/>, such as text among
    /// measurements. It does not concern a model that uses the column as labels.
    /// </summary>
    public Diagnostic? Doubt { get; init; }

    /// <summary>Numbers that are times or durations, in days.</summary>
    public bool IsTime { get; init; }

    public CellKind CellKind => IsTime ? CellKind.Time : CellKindOf(Kind);

    /// <summary>Numbers that all have value labels: categories in a formula, and their codes in arithmetic.</summary>
    public bool IsFactor { get; init; }

    /// <summary>A label that looks like a missing value. Declaring the column a factor accepts it.</summary>
    public Diagnostic? Placeholder { get; init; }

    /// <summary>What is wrong with, or doubtful about, the labels themselves.</summary>
    public Diagnostic? LabelWarning { get; init; }

    public static CellKind CellKindOf(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Number => CellKind.Number,
            ColumnKind.Logical => CellKind.Logical,
            ColumnKind.Date => CellKind.Date,
            _ => CellKind.Text,
        };
}
