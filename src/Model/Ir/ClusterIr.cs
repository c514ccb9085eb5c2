using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>A grouping of the rows, with the joint distribution of each level's components.</summary>
/// <param name="Keys">
/// The columns or lets whose labels make a level, outermost first: block and plot for <c>cluster plot in block</c> or
/// <c>block:plot</c>.
/// </param>
/// <param name="Mixture">Null for normal components.</param>
internal sealed record ClusterIr(
    string Name,
    ImmutableArray<NameExpression> Keys,
    CovarianceIr Covariance,
    MixtureIr? Mixture,
    SourceSpan Span
)
{
    /// <summary>Null if the levels are independent.</summary>
    [AddedInFormat(3)]
    public RelationIr? Relation { get; init; }
}

internal enum CovarianceKind
{
    Unstructured,
    Diagonal,
    Exchangeable,
    Ar1,
    Factors,
    Graph,
}

/// <param name="Factors">The number of latent factors in <c>covariance = factors(2)</c>.</param>
internal sealed record CovarianceIr(CovarianceKind Kind, int Factors = 0)
{
    /// <summary>
    /// The edges of <c>covariance = graph(a -- b)</c>. Between responses that no edge joins, the inverse of Σ is zero.
    /// </summary>
    public ImmutableArray<(GraphNode First, GraphNode Second)> Edges { get; init; } = [];

    /// <summary><c>ar1(variance = shared)</c>: the terms of each block have one variance.</summary>
    public bool SharesVariance { get; init; }

    public bool Joins(string first, string second) =>
        Edges.Any(edge =>
            (edge.First.Response, edge.Second.Response) == (first, second)
            || (edge.First.Response, edge.Second.Response) == (second, first)
        );
}

/// <summary>All the terms that one response has on the cluster.</summary>
internal sealed record GraphNode(string Response, SourceSpan Span);

/// <summary>A normal scale mixture: b | s ~ N(0, sΣ / E[s]).</summary>
/// <param name="KernelKey">Identifies the compiled law of s, whatever the values of its parameters.</param>
internal sealed record MixtureIr(string Name, ImmutableArray<MixtureParameterIr> Parameters, string KernelKey);

/// <param name="Value">Null if the parameter is to be estimated.</param>
internal sealed record MixtureParameterIr(ParameterIr Parameter, double? Value);
