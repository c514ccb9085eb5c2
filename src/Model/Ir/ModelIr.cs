using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>A checked model: everything that can be known without its data.</summary>
/// <param name="Data">Null if the file has no <c>data</c> statement.</param>
/// <param name="Lets">In an order in which each uses only data columns and earlier ones.</param>
/// <param name="Filters">The <c>where</c> conditions. A row is used if all are true.</param>
/// <param name="Clusters">Those that a response uses, in order of first use.</param>
internal sealed record ModelIr(
    DataIr? Data,
    ImmutableArray<LetIr> Lets,
    ImmutableArray<DataExpression> Filters,
    ImmutableArray<FactorIr> Factors,
    ImmutableArray<ClusterIr> Clusters,
    ImmutableArray<ResponseIr> Responses,
    MethodIr Method
)
{
    /// <summary>The <c>design</c>, <c>truth</c> and <c>study</c> statements; null if the file has none.</summary>
    public SimulationIr? Simulation { get; init; }

    public ReshapeIr? Reshape { get; init; }

    public DataSettings DataSettings => Data?.Settings ?? new DataSettings();

    public bool HasRelatedLevels => Clusters.Any(cluster => cluster.Relation is not null);

    /// <summary>The same model with other files for its related levels.</summary>
    public ModelIr WithRelations(Func<ClusterIr, RelationIr, RelationIr> change)
    {
        ClusterIr Changed(ClusterIr cluster) =>
            cluster.Relation is { } relation ? cluster with { Relation = change(cluster, relation) } : cluster;
        return HasRelatedLevels ? this with { Clusters = [.. Clusters.Select(Changed)] } : this;
    }
}

internal sealed record LetIr(string Name, DataExpression Value, SourceSpan Span);

/// <summary>A column or <c>let</c> whose values are categories.</summary>
/// <param name="Reference">The reference level, as written.</param>
internal sealed record FactorIr(string Name, string? Reference, SourceSpan Span)
{
    /// <summary>All its labels in order, as written; empty if they are left to the data.</summary>
    public ImmutableArray<string> Levels { get; init; } = [];

    public ContrastKind Contrasts { get; init; }
}

/// <summary>R's <c>contr.treatment</c> and its kin.</summary>
internal enum ContrastKind
{
    Treatment,
    Sum,
    Helmert,
    Poly,
}
