using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The order in which the solver eliminates the levels of all clusters.</summary>
/// <param name="Sparse">So many of the first never join the dense tail.</param>
/// <param name="IsByCluster">Each cluster's levels follow each other.</param>
internal sealed record EliminationOrder(int[] Nodes, int Sparse, bool IsByCluster)
{
    /// <summary>
    /// A dense kernel is some 25 times faster for each operation, and the work grows as the square of the columns.
    /// </summary>
    public const double DenseShare = 0.2;

    private const int None = -1;

    /// <summary>Independent levels need no search for an order: a whole cluster goes without fill among its own.</summary>
    public static EliminationOrder Of(LevelGraph graph, int[] levels, int[] widths, LevelLinks[] links) =>
        Array.Exists(links, link => link.FirstCluster == link.SecondCluster && link.FirstLevels.Length > 0)
            ? ByDegree(graph, widths)
            : ByCluster(graph, levels, ClustersInOrder(levels, widths, links));

    /// <summary>From most unknowns to fewest, but never a parent before its children.</summary>
    private static int[] ClustersInOrder(int[] levels, int[] widths, LevelLinks[] links)
    {
        long Unknowns(int cluster) => (long)levels[cluster] * widths[cluster];
        int[] order = Descending(levels);
        for (int last = 1; last < order.Length; last++)
        {
            for (int i = last; i > 0; i--)
            {
                var (earlier, later) = (order[i - 1], order[i]);
                if (Unknowns(later) <= Unknowns(earlier) || IsNested(earlier, later, levels[earlier], links))
                    break;
                (order[i - 1], order[i]) = (later, earlier);
            }
        }
        return order;
    }

    private static bool IsNested(int child, int parent, int childLevels, LevelLinks[] links)
    {
        int[] parents = new int[childLevels];
        Array.Fill(parents, None);
        foreach (var link in links)
        {
            bool isForward = (link.FirstCluster, link.SecondCluster) == (child, parent);
            if (!isForward && (link.FirstCluster, link.SecondCluster) != (parent, child))
                continue;
            int[] inner = isForward ? link.FirstLevels : link.SecondLevels;
            int[] outer = isForward ? link.SecondLevels : link.FirstLevels;
            for (int i = 0; i < inner.Length; i++)
            {
                if (parents[inner[i]] != None && parents[inner[i]] != outer[i])
                    return false;
                parents[inner[i]] = outer[i];
            }
        }
        return true;
    }

    private static EliminationOrder ByCluster(LevelGraph graph, int[] levels, int[] clusters)
    {
        var next = new int[levels.Length];
        int placed = 0;
        foreach (int cluster in clusters)
        {
            next[cluster] = placed;
            placed += levels[cluster];
        }

        int[] visited = graph.BreadthFirst().Order;
        int[] order = new int[graph.Nodes];
        for (int i = visited.Length - 1; i >= 0; i--)
            order[next[graph.ClusterOf(visited[i])]++] = visited[i];
        return new EliminationOrder(order, clusters is [var largest, ..] ? levels[largest] : 0, IsByCluster: true);
    }

    private static EliminationOrder ByDegree(LevelGraph graph, int[] widths)
    {
        int[] all = Indices(graph.Nodes);
        int[] sparse = MinimumDegree.Order(graph, all.Map(node => widths[graph.ClusterOf(node)]), DenseShare);
        int[] ranks = new int[graph.Nodes];
        Array.Fill(ranks, int.MaxValue);
        for (int i = 0; i < sparse.Length; i++)
            ranks[sparse[i]] = i;
        int[] bySubtree = Postorder(EliminationTree(graph, sparse, ranks)).Map(i => sparse[i]);
        int[] rest = all.Filter(node => ranks[node] == int.MaxValue);
        return new EliminationOrder([.. bySubtree, .. rest], sparse.Length, IsByCluster: false);
    }

    /// <summary>For each place in the order, the first later one that it touches in the factor (Liu 1990).</summary>
    private static int[] EliminationTree(LevelGraph graph, int[] order, int[] ranks)
    {
        int[] parents = new int[order.Length];
        int[] ancestors = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            parents[i] = ancestors[i] = None;
            foreach (int neighbour in graph.Neighbours(order[i]))
            {
                for (int at = ranks[neighbour]; at != None && at < i; )
                {
                    int above = ancestors[at];
                    ancestors[at] = i;
                    if (above == None)
                        parents[at] = i;
                    at = above;
                }
            }
        }
        return parents;
    }

    /// <summary>
    /// The same fill, with each subtree in one piece. A level then follows its last child, with which it may share a
    /// panel.
    /// </summary>
    private static int[] Postorder(int[] parents)
    {
        int[] sizes = new int[parents.Length];
        for (int i = 0; i < parents.Length; i++)
        {
            sizes[i]++;
            if (parents[i] != None)
                sizes[parents[i]] += sizes[i];
        }

        // From the top down, each subtree takes the last free places of its parent's.
        int[] ends = new int[parents.Length];
        int[] order = new int[parents.Length];
        int endOfRoots = parents.Length;
        for (int i = parents.Length - 1; i >= 0; i--)
        {
            ref int end = ref parents[i] == None ? ref endOfRoots : ref ends[parents[i]];
            ends[i] = end - 1;
            order[end - 1] = i;
            end -= sizes[i];
        }
        return order;
    }
}
