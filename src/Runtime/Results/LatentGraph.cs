namespace CondInf.Runtime.Results;

/// <summary>
/// The partial correlations of one cluster's components, for the pairs of terms that its structure leaves free.
/// </summary>
internal sealed record LatentGraph(
    ClusterFit Cluster,
    ImmutableArray<PartialCorrelation> Edges,
    ImmutableArray<Diagnostic> Warnings
);

/// <summary>The correlation of two terms given all the others. It does not exist where Σ is singular.</summary>
/// <param name="AdjustedPValue">By Holm's method, over the cluster's pairs.</param>
internal sealed record PartialCorrelation(
    int First,
    int Second,
    IntervalEstimate Estimate,
    double PValue,
    double AdjustedPValue
);

/// <param name="Edges">How many there are after the step.</param>
/// <param name="Criterion">After the step, less that of the full graph.</param>
internal sealed record GraphStep(string First, string Second, bool IsAdded, int Edges, double Criterion);
