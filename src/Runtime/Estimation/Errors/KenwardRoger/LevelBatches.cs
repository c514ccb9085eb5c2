using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Each cluster's levels, in batches of levels that no chain of shared rows joins. V⁻¹ is zero between those, so one
/// solve serves a whole batch.
/// </summary>
internal sealed class LevelBatches
{
    private readonly int[] firsts;
    private readonly int[] roots;

    public LevelBatches(Problem problem)
    {
        var clusters = problem.Components.Clusters;
        firsts = clusters.Map(cluster => clusters.AsSpan()[..cluster.Index].Sum(earlier => earlier.Levels));
        roots = Indices(clusters.Sum(cluster => cluster.Levels));
        foreach (var rows in problem.Responses)
        {
            foreach (var pair in rows.Pairs.Filter(pair => !pair.IsDiagonal && !pair.Second.IsFixed))
            {
                for (int block = 0; block < pair.Blocks; block++)
                {
                    int first = Root(pair.First.Cluster, pair.FirstLevels[block]);
                    int second = Root(pair.Second.Cluster, pair.SecondLevels[block]);
                    roots[first] = second;
                }
            }
        }
        OfCluster = clusters.Map(Batches);
        Effects = clusters.Sum(cluster => OfCluster[cluster.Index].Count * cluster.Terms.Length);
    }

    public List<List<int>>[] OfCluster { get; }

    /// <summary>The terms of all batches: about the number of effects in the largest joined part.</summary>
    public int Effects { get; }

    private List<List<int>> Batches(ClusterModel cluster)
    {
        List<List<int>> batches = [];
        var taken = new int[roots.Length];
        for (int level = 0; level < cluster.Levels; level++)
        {
            int batch = taken[Root(cluster.Index, level)]++;
            if (batch == batches.Count)
                batches.Add([]);
            batches[batch].Add(level);
        }
        return batches;
    }

    private int Root(int cluster, int level)
    {
        int node = firsts[cluster] + level;
        while (roots[node] != node)
        {
            roots[node] = roots[roots[node]];
            node = roots[node];
        }
        return node;
    }
}
