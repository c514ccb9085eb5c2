namespace CondInf.Data;

/// <summary>The requested columns of a data file.</summary>
/// <param name="Header">The names of all the file's columns, read or not.</param>
/// <param name="Columns">By requested name. A name that matches no column, or several, is absent.</param>
internal sealed record Table(
    RowPlaces Places,
    int RowCount,
    ImmutableArray<string> Header,
    IReadOnlyDictionary<string, TableColumn> Columns,
    ImmutableArray<Diagnostic> Warnings
)
{
    /// <summary>The name of the sheet, if the file is a workbook.</summary>
    public string? Sheet { get; init; }
}
