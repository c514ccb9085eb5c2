namespace CondInf.Runtime.Structure;

/// <summary>Which unknowns the equations have, and which levels share a block of H.</summary>
/// <param name="Widths">The unknowns of one level, for each cluster.</param>
internal sealed record EquationShape(int[] Levels, int[] Widths, int FixedCount, LevelLinks[] Links);

/// <summary>The order that a solver gives the unknowns. Each cluster's follow each other, and β comes last.</summary>
/// <param name="Starts">The first unknown of each level of each cluster.</param>
/// <param name="FirstOf">The first unknown of each cluster.</param>
internal sealed record UnknownLayout(int[][] Starts, int[] FirstOf, int[] Widths, int FixedStart, int Count)
{
    public int FixedCount => Count - FixedStart;

    public Span<double> Level(double[] vector, int cluster, int level) =>
        vector.AsSpan(Starts[cluster][level], Widths[cluster]);

    public Span<double> Cluster(double[] vector, int cluster) =>
        vector.AsSpan(FirstOf[cluster], Starts[cluster].Length * Widths[cluster]);
}
