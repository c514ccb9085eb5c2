namespace CondInf.Data;

/// <param name="AsLabels">Keep the text of each value even if all are numbers, as a cluster or a factor needs.</param>
internal sealed record WantedColumn(string Name, bool AsLabels);

/// <summary>The columns to read, by the names that the model gives them.</summary>
internal sealed record ColumnRequest(ImmutableArray<WantedColumn> Columns)
{
    /// <summary>Every named column that a model could use.</summary>
    public static ColumnRequest All { get; } = new([]) { Everything = true };

    internal bool Everything { get; private init; }
}
