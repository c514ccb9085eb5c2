namespace CondInf.Runtime.Structure;

/// <summary>Levels of two clusters that share rows, as two parallel lists.</summary>
internal sealed record LevelLinks(int FirstCluster, int[] FirstLevels, int SecondCluster, int[] SecondLevels);

/// <summary>The levels of all clusters as nodes, joined where they share a row.</summary>
internal sealed class LevelGraph
{
    private readonly int[] firstNode,
        firstEdge,
        edges;

    public LevelGraph(int[] levels, LevelLinks[] links)
    {
        firstNode = new int[levels.Length + 1];
        for (int c = 0; c < levels.Length; c++)
            firstNode[c + 1] = firstNode[c] + levels[c];

        firstEdge = new int[Nodes + 1];
        ForEachEdge(links, (from, _) => firstEdge[from + 1]++);
        for (int node = 0; node < Nodes; node++)
            firstEdge[node + 1] += firstEdge[node];
        edges = new int[firstEdge[Nodes]];
        int[] next = [.. firstEdge.AsSpan()];
        ForEachEdge(links, (from, to) => edges[next[from]++] = to);
    }

    public int Nodes => firstNode[^1];

    public int Node(int cluster, int level) => firstNode[cluster] + level;

    public int ClusterOf(int node)
    {
        int cluster = 0;
        while (node >= firstNode[cluster + 1])
            cluster++;
        return cluster;
    }

    public ReadOnlySpan<int> Neighbours(int node) => edges.AsSpan(firstEdge[node]..firstEdge[node + 1]);

    /// <summary>
    /// The nodes in breadth-first order, and the number of connected parts. Neighbours stay near each other,
    /// which keeps the fill of a locally crossed design within a band.
    /// </summary>
    public (int[] Order, int Parts) BreadthFirst()
    {
        var order = new int[Nodes];
        var seen = new bool[Nodes];
        int found = 0,
            parts = 0;
        for (int root = 0; root < Nodes; root++)
        {
            if (seen[root])
                continue;
            parts += Neighbours(root).IsEmpty ? 0 : 1;
            seen[root] = true;
            order[found] = root;
            for (int visited = found++; visited < found; visited++)
            {
                foreach (int neighbour in Neighbours(order[visited]))
                {
                    if (!seen[neighbour])
                        (seen[neighbour], order[found++]) = (true, neighbour);
                }
            }
        }
        return (order, parts);
    }

    private void ForEachEdge(LevelLinks[] links, Action<int, int> visit)
    {
        foreach (var link in links)
        {
            for (int i = 0; i < link.FirstLevels.Length; i++)
            {
                int first = Node(link.FirstCluster, link.FirstLevels[i]);
                int second = Node(link.SecondCluster, link.SecondLevels[i]);
                visit(first, second);
                visit(second, first);
            }
        }
    }
}
