using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// The matrix A between a cluster's levels, which is never formed. Each level is a weighted sum of earlier ones plus
/// a part of its own, so A⁻¹ = B'B for a sparse lower triangle B.
/// </summary>
/// <param name="Labels">Empty for the inner nodes of a tree, which come first.</param>
/// <param name="Root">B</param>
/// <param name="Variances">The diagonal of A, which is near one.</param>
/// <remarks>Derived in docs/mathematics.md#related-levels.</remarks>
internal sealed record Relationship(string[] Labels, SparseRows Root, double[] Variances)
{
    /// <summary>The user's matrix is this multiple of A.</summary>
    public double Scale { get; init; } = 1;

    public ImmutableArray<Diagnostic> Warnings { get; init; } = [];

    /// <summary>How many of the first levels have no label.</summary>
    public int Unnamed { get; init; }

    /// <summary>A⁻¹</summary>
    public SparseRows Precision => field ??= Root.Gram();

    public bool HasMatrixOf(Relationship other) =>
        Labels.AsSpan().SequenceEqual(other.Labels)
        && Root.Columns.AsSpan().SequenceEqual(other.Root.Columns)
        && Root.Values.AsSpan().SequenceEqual(other.Root.Values);
}

/// <summary>Writes B, a level at a time.</summary>
internal sealed class RootBuilder
{
    /// <summary>
    /// A level without a part of its own, such as a tip on a branch of no length, would have an infinite precision.
    /// </summary>
    private const double MinVariance = 1e-7;

    private readonly List<int> starts = [0];
    private readonly List<int> columns = [];
    private readonly List<double> values = [];

    public SparseRows Root => new([.. starts], [.. columns], [.. values]);

    /// <summary>The next level has this weight on an earlier one. Those must come in ascending order.</summary>
    public void Inherit(int earlier, double weight)
    {
        if (columns.Count > starts[^1] && columns[^1] == earlier)
        {
            values[^1] -= weight;
            return;
        }
        columns.Add(earlier);
        values.Add(-weight);
    }

    /// <summary>Ends the level, with the variance of its own part.</summary>
    public void End(double variance)
    {
        columns.Add(starts.Count - 1);
        values.Add(1);
        for (int at = starts[^1]; at < values.Count; at++)
            values[at] /= Math.Sqrt(Math.Max(variance, MinVariance));
        starts.Add(columns.Count);
    }
}
