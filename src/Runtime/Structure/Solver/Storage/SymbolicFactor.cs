using System.Runtime.InteropServices;
using CondInf.Model.Diagnostics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Symbolic elimination: a level touches its own later neighbours, and all that its children in the elimination tree
/// touch. It gives the panels, and stops where the dense tail begins.
/// </summary>
internal sealed class SymbolicFactor
{
    private const long MaxEntries = 120_000_000;

    /// <summary>The share of a supernode's entries that may be zeros, stored only to make it wider.</summary>
    private const double MaxPadding = 0.15;

    private readonly int[] starts;
    private readonly int fixedCount;
    private readonly int[] nodeOfUnknown,
        marks;

    /// <summary>The panels whose first column is in a level, as linked lists.</summary>
    private readonly int[] lastChild,
        sibling;
    private readonly List<Panel> panels;
    private readonly List<int> columns = [];
    private readonly List<int> touched = [];
    private long padding;

    /// <param name="starts">The first unknown of each level in the order, and last that of β.</param>
    public SymbolicFactor(LevelGraph graph, EliminationOrder order, int[] starts, int fixedCount)
    {
        this.starts = starts;
        this.fixedCount = fixedCount;
        int[] nodes = order.Nodes;
        int[] rank = new int[nodes.Length];
        nodeOfUnknown = new int[starts[^1]];
        marks = new int[nodes.Length];
        lastChild = new int[nodes.Length];
        sibling = new int[nodes.Length];
        panels = new(order.Sparse);
        for (int i = 0; i < nodes.Length; i++)
        {
            rank[nodes[i]] = i;
            marks[i] = -1;
            lastChild[i] = -1;
            nodeOfUnknown.AsSpan(starts[i]..starts[i + 1]).Fill(i);
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            touched.Clear();
            foreach (int neighbour in graph.Neighbours(nodes[i]))
                Touch(i, rank[neighbour]);
            for (int child = lastChild[i]; child >= 0; child = sibling[child])
            {
                foreach (int unknown in ColumnsOf(panels[child])[..^fixedCount])
                    Touch(i, nodeOfUnknown[unknown]);
            }
            if (i >= order.Sparse && touched.Count > EliminationOrder.DenseShare * (starts[^1] - starts[i]))
                break;
            touched.Sort();
            Add(i, mayMerge: !order.IsByCluster);
        }
    }

    public Panel[] Panels => [.. panels];

    public int[] Columns => [.. columns];

    /// <exception cref="DiagnosticException">The factor would be too large.</exception>
    public static int Affordable(long entries) =>
        entries <= MaxEntries
            ? (int)entries
            : throw new DiagnosticException(FitErrors.TooManyCrossedLevels(entries, MaxEntries));

    private Span<int> ColumnsOf(in Panel panel) =>
        CollectionsMarshal.AsSpan(columns).Slice(panel.Columns, panel.ColumnCount);

    private void Touch(int level, int node)
    {
        if (node <= level || marks[node] == level)
            return;
        marks[node] = level;
        for (int unknown = starts[node]; unknown < starts[node + 1]; unknown++)
            touched.Add(unknown);
    }

    private void Add(int level, bool mayMerge)
    {
        int parent = touched.Count > 0 ? nodeOfUnknown[touched[0]] : -1;
        for (int k = 0; k < fixedCount; k++)
            touched.Add(starts[^1] + k);
        int first = mayMerge && TakeOverChild(level) is { } child ? child.First : starts[level];
        if (parent >= 0)
        {
            sibling[panels.Count] = lastChild[parent];
            lastChild[parent] = panels.Count;
        }

        // Siblings, and all levels of a lone cluster, share one list.
        bool shared = panels.Count > 0 && ColumnsOf(panels[^1]).SequenceEqual(CollectionsMarshal.AsSpan(touched));
        int offset = panels.Count > 0 ? Affordable(panels[^1].End) : 0;
        int list = shared ? panels[^1].Columns : columns.Count;
        panels.Add(new Panel(first, starts[level + 1] - first, offset, list, touched.Count));
        if (!shared)
            columns.AddRange(touched);
    }

    /// <summary>
    /// Removes and returns the last panel if it is a child with nearly this level's columns. The two then make a
    /// supernode.
    /// </summary>
    private Panel? TakeOverChild(int level)
    {
        long earlier = padding;
        padding = 0;
        if (panels.Count == 0 || lastChild[level] != panels.Count - 1)
            return null;
        var child = panels[^1];
        int width = starts[level + 1] - child.First;
        long zeros = earlier + ((long)child.Width * (width + touched.Count - child.Stride));
        if (width > Strips.Height || zeros > MaxPadding * width * touched.Count)
            return null;
        padding = zeros;
        panels.RemoveAt(panels.Count - 1);
        if (panels.Count == 0 || panels[^1].Columns != child.Columns)
            CollectionsMarshal.SetCount(columns, child.Columns);
        return child;
    }
}
