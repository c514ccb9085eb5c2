using CondInf.Data.Cells;

namespace CondInf.Data.Stored;

/// <summary>A file whose columns have types of their own: Parquet, SPSS, Stata or R.</summary>
internal interface IStoredFile
{
    IReadOnlyList<string> Names { get; }

    /// <summary>Null if the file does not say.</summary>
    long? StatedRows { get; }

    /// <summary>What a column holds, as in "lists", if a model cannot use that; else null.</summary>
    string? Obstacle(int position);

    StoredRows Read(List<ColumnPlan> plans);
}

/// <param name="Columns">One for each plan.</param>
internal sealed record StoredRows(int Count, StoredColumn[] Columns, ImmutableArray<Diagnostic> Warnings);
