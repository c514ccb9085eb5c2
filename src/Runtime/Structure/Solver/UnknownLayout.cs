using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Which unknowns the equations have, and which levels share a block of H.</summary>
/// <param name="Widths">The unknowns of one level, for each cluster.</param>
internal sealed record EquationShape(int[] Levels, int[] Widths, int FixedCount, LevelLinks[] Links);

/// <summary>The order that a solver gives the unknowns. Each level's follow each other, and β comes last.</summary>
/// <param name="Starts">The first unknown of each level of each cluster.</param>
/// <param name="FirstOf">The first unknown of each cluster. Null if the clusters are interleaved.</param>
internal sealed record UnknownLayout(int[][] Starts, int[]? FirstOf, int[] Widths, int FixedStart, int Count)
{
    public int FixedCount => Count - FixedStart;

    public Span<double> Level(double[] vector, int cluster, int level) =>
        vector.AsSpan(Starts[cluster][level], Widths[cluster]);

    /// <summary>The product of two vectors over one cluster's unknowns.</summary>
    public double Dot(double[] first, double[] second, int cluster)
    {
        if (FirstOf?[cluster] is { } start)
            return Simd.Dot(first.AsSpan(start, Starts[cluster].Length * Widths[cluster]), second.AsSpan(start));
        double sum = 0;
        foreach (int level in Starts[cluster])
            sum += Simd.Dot(first.AsSpan(level, Widths[cluster]), second.AsSpan(level));
        return sum;
    }
}
