using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>
/// A model's data as numbers: complete, finite and inside each family's support. Arrays may be shared, and are never
/// written.
/// </summary>
/// <param name="Clusters">In the order of <see cref="ModelIr.Clusters"/>, and then one for each curve.</param>
/// <param name="TableRows">The rows of the data file.</param>
/// <param name="SelectedRows">Those that <c>where</c> keeps.</param>
internal sealed record ModelDesign(
    ImmutableArray<ResponseDesign> Responses,
    ImmutableArray<ClusterDesign> Clusters,
    int TableRows,
    int SelectedRows,
    ImmutableArray<Diagnostic> Warnings
)
{
    /// <summary>What the transformations and codings took from the data.</summary>
    internal FittedConstants Constants { get; init; } = new();

    /// <summary>The clusters of the model itself. They come first, so their indices hold.</summary>
    public ClusterDesign[] Groupings => Clusters.Filter(cluster => cluster.IsGrouping);

    /// <summary>In the order of their first responses.</summary>
    public ImmutableArray<CorrelationDesign> Correlations { get; init; } = [];

    /// <summary>The sheet that was read, if the data is a workbook.</summary>
    public string? Sheet { get; init; }
}
