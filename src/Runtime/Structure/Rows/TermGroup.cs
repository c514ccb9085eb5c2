using CondInf.Runtime.Design;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The terms that one response has on one cluster. The fixed effects are such a group too, with a single level.
/// A response's coefficients are one vector: group by group, level by level, term by term.
/// </summary>
/// <param name="Cluster">An index into the model's clusters, or <see cref="Fixed"/>.</param>
/// <param name="Terms">The user's columns, without the aliased ones of the fixed effects.</param>
/// <param name="LevelOfRow">Null for the fixed effects.</param>
/// <param name="RowsOfLevel">How many rows each level has. It may have none in this response.</param>
/// <param name="Offset">Where the group starts among the coefficients.</param>
internal sealed record TermGroup(
    int Cluster,
    ImmutableArray<DesignColumn> Terms,
    Basis Basis,
    int[]? LevelOfRow,
    int[] RowsOfLevel,
    IndexRuns Runs,
    int Offset
)
{
    public const int Fixed = -1;

    public bool IsFixed => Cluster == Fixed;

    public int Levels => RowsOfLevel.Length;

    public int PresentLevels { get; } = RowsOfLevel.Length - RowsOfLevel.AsSpan().Count(0);

    public int Width { get; } = Terms.Length;

    public int Size => Levels * Width;

    public Span<double> Of(double[] coefficients) => coefficients.AsSpan(Offset, Size);

    public Span<double> Of(double[] coefficients, int level) => coefficients.AsSpan(Offset + (level * Width), Width);
}
