using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Consecutive rows of one response.</summary>
internal readonly record struct Segment(int Response, int Start, int End);

/// <summary>
/// The rows of one level of the inner cluster, or with <see cref="Child"/> negative those that have none.
/// </summary>
internal sealed record UnitCell(int Child, List<Segment> Segments);

/// <summary>
/// The independent parts of the likelihood: each level of the outer cluster, with the levels of the inner one that lie
/// in it.
/// </summary>
internal sealed record Units(ClusterModel Top, ClusterModel? Child, ImmutableArray<List<UnitCell>> Cells)
{
    public static (ClusterModel Top, ClusterModel? Child) Order(Problem problem)
    {
        var clusters = Descending(problem.Components.Clusters.Map(cluster => -cluster.Levels))
            .Map(c => problem.Components.Clusters[c]);
        return (clusters[0], clusters.Length > 1 ? clusters[1] : null);
    }

    /// <summary>Why the likelihood does not fall into such parts, or null if it does.</summary>
    public static string? Obstacle(Problem problem)
    {
        var clusters = problem.Components.Clusters;
        return problem.Components.Smooths is [var curve, ..] ? $"the smooth `{curve.Ir.Name}`"
            : problem.Components.Related is { } related ? $"the related levels of `{related.Ir.Name}`"
            : clusters.Length > 2 ? $"{clusters.Length} clusters"
            : clusters.Length == 2 && Parents(problem) is null
                ? $"the crossed clusters `{clusters[0].Ir.Name}` and `{clusters[1].Ir.Name}`"
            : null;
    }

    public static Units Of(Problem problem)
    {
        var (top, child) = Order(problem);
        int[] parents = child is null ? [] : Parents(problem)!;
        ImmutableArray<List<UnitCell>> cells = [.. Indices(top.Levels).Map(_ => new List<UnitCell>())];
        UnitCell?[] ofChild = new UnitCell?[parents.Length];
        UnitCell?[] ofTop = new UnitCell?[top.Levels];
        for (int r = 0; r < problem.Responses.Length; r++)
        {
            var rows = problem.Responses[r];
            int[]? inner = child is null ? null : rows.On(child.Index)?.LevelOfRow;
            int[]? key = inner ?? rows.On(top.Index)?.LevelOfRow;
            for (int start = 0, end; start < rows.Count; start = end)
            {
                // What is tied to no outer level is independent of all of them, and may join the first.
                int level = key?[start] ?? 0;
                int unit = inner is null ? level : Math.Max(0, parents[level]);
                for (end = start + 1; end < rows.Count && (key?[end] ?? 0) == level; )
                    end++;
                ref var cell = ref (inner is null ? ofTop : ofChild)[level];
                if (cell is null)
                {
                    cell = new UnitCell(inner is null ? -1 : level, []);
                    cells[unit].Add(cell);
                }
                cell.Segments.Add(new Segment(r, start, end));
            }
        }
        return new Units(top, child, cells);
    }

    /// <summary>The outer level of each inner one, or -1 where no row tells; null if one lies in several.</summary>
    private static int[]? Parents(Problem problem)
    {
        var (top, child) = Order(problem);
        int[] parents = [.. Enumerable.Repeat(-1, child!.Levels)];
        foreach (var rows in problem.Responses)
        {
            if (rows.On(top.Index) is not { } outer || rows.On(child.Index) is not { } inner)
                continue;
            GroupPair pair = rows.Pair(inner, outer);
            var (children, tops) =
                pair.First.Cluster == child.Index
                    ? (pair.FirstLevels, pair.SecondLevels)
                    : (pair.SecondLevels, pair.FirstLevels);
            for (int block = 0; block < children.Length; block++)
            {
                if (parents[children[block]] >= 0 && parents[children[block]] != tops[block])
                    return null;
                parents[children[block]] = tops[block];
            }
        }
        return parents;
    }
}
