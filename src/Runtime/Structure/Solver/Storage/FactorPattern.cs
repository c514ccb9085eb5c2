using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The rows of one level in the factor: its own square block, then the columns of the later unknowns that it touches.
/// </summary>
/// <param name="First">Its first unknown.</param>
/// <param name="Offset">Where its rows start in the storage.</param>
/// <param name="Columns">Where its list of later unknowns starts.</param>
internal readonly record struct Panel(int First, int Width, int Offset, int Columns, int ColumnCount)
{
    public int Stride => Width + ColumnCount;
}

/// <summary>
/// The shape of the upper Cholesky factor of a mixed model's equations. Clusters are eliminated from most levels to
/// fewest, each level as a panel, so that nested ones cause no fill. Once the fill makes sparse work the slower kind,
/// the remaining levels join the fixed effects in a dense tail.
/// </summary>
internal sealed class FactorPattern
{
    /// <summary>
    /// A dense kernel is some 25 times faster for each operation, and the work grows as the square of the columns.
    /// </summary>
    private const double DenseShare = 0.2;

    private const long MaxEntries = 120_000_000;

    private readonly int[] columns,
        panelOfUnknown;

    /// <param name="widths">The unknowns of one level, for each cluster.</param>
    public FactorPattern(int[] levels, int[] widths, int fixedCount, LevelLinks[] links)
    {
        var graph = new LevelGraph(levels, links);
        var (order, firstCluster) = EliminationOrder(graph, levels);
        Starts = levels.Map(count => new int[count]);
        FirstOf = new int[levels.Length];
        var starts = new int[order.Length + 1];
        for (int i = 0; i < order.Length; i++)
        {
            int cluster = graph.ClusterOf(order[i]);
            Starts[cluster][order[i] - graph.Node(cluster, 0)] = starts[i];
            starts[i + 1] = starts[i] + widths[cluster];
            FirstOf[cluster] = starts[i + 1] - (levels[cluster] * widths[cluster]);
        }
        FixedStart = starts[^1];
        Unknowns = FixedStart + fixedCount;

        (Panels, columns) = Eliminate(graph, order, starts, firstCluster);
        TailStart = starts[Panels.Length];
        TailOffset = Panels.Length == 0 ? 0 : Panels[^1].Offset + (Panels[^1].Width * Panels[^1].Stride);
        Entries = Affordable(TailOffset + ((long)TailSize * TailSize));

        panelOfUnknown = new int[TailStart];
        for (int p = 0; p < Panels.Length; p++)
        {
            panelOfUnknown.AsSpan(Panels[p].First, Panels[p].Width).Fill(p);
            (WidestPanel, MaxColumns) = (
                Math.Max(WidestPanel, Panels[p].Width),
                Math.Max(MaxColumns, Panels[p].ColumnCount)
            );
        }
    }

    /// <summary>The first unknown of each level of each cluster.</summary>
    public int[][] Starts { get; }

    /// <summary>The first of each cluster's unknowns, which follow each other.</summary>
    public int[] FirstOf { get; }

    public Panel[] Panels { get; }

    public int FixedStart { get; }

    public int Unknowns { get; }

    public int TailStart { get; }

    public int TailOffset { get; }

    public int TailSize => Unknowns - TailStart;

    public int Entries { get; }

    public int WidestPanel { get; }

    public int MaxColumns { get; }

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> Columns(in Panel panel) => columns.AsSpan(panel.Columns, panel.ColumnCount);

    public ref readonly Panel PanelOf(int unknown) => ref Panels[panelOfUnknown[unknown]];

    /// <summary>
    /// Where an entry is stored, and the distance to the entry below it. The offset is negative outside the pattern.
    /// </summary>
    /// <param name="column">In the level of <paramref name="row"/> or a later one.</param>
    [MethodImpl(Simd.Inline)]
    public (int Offset, int Stride) Locate(int row, int column)
    {
        if (row >= TailStart)
            return (TailOffset + ((row - TailStart) * TailSize) + column - TailStart, TailSize);
        ref readonly var panel = ref PanelOf(row);
        int place = PlaceIn(panel, column);
        return (place < 0 ? -1 : panel.Offset + ((row - panel.First) * panel.Stride) + place, panel.Stride);
    }

    /// <summary>
    /// Where the entries (unknowns[0], unknowns[i]) are stored: at the returned origin plus places[i].
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public int LocateRow(ReadOnlySpan<int> unknowns, int[] scratch, out ReadOnlySpan<int> places)
    {
        int row = unknowns[0];
        if (row >= TailStart)
        {
            places = unknowns;
            return TailOffset + ((row - TailStart) * TailSize) - TailStart;
        }
        ref readonly var panel = ref PanelOf(row);
        for (int i = 0; i < unknowns.Length; i++)
            scratch[i] = PlaceIn(panel, unknowns[i]);
        places = scratch.AsSpan(0, unknowns.Length);
        return panel.Offset + ((row - panel.First) * panel.Stride);
    }

    private static (int[] Order, int FirstCluster) EliminationOrder(LevelGraph graph, int[] levels)
    {
        var next = new int[levels.Length];
        int placed = 0;
        int[] bySize = Descending(levels);
        foreach (int cluster in bySize)
        {
            next[cluster] = placed;
            placed = placed + levels[cluster];
        }

        int[] visited = graph.BreadthFirst().Order;
        int[] order = new int[graph.Nodes];
        for (int i = visited.Length - 1; i >= 0; i--)
            order[next[graph.ClusterOf(visited[i])]++] = visited[i];
        return (order, bySize is [var largest, ..] ? levels[largest] : 0);
    }

    private static int Affordable(long entries) =>
        entries <= MaxEntries
            ? (int)entries
            : throw new DiagnosticException(FitErrors.TooManyCrossedLevels(entries, MaxEntries));

    [MethodImpl(Simd.Inline)]
    private int PlaceIn(in Panel panel, int unknown)
    {
        if (unknown < panel.First + panel.Width)
            return unknown - panel.First;
        if (unknown >= FixedStart)
            return panel.Stride - (Unknowns - unknown);
        int found = Columns(panel).BinarySearch(unknown);
        return found < 0 ? -1 : panel.Width + found;
    }

    /// <summary>
    /// Symbolic elimination: a level touches its own later neighbours, and all that its children in the elimination
    /// tree touch.
    /// </summary>
    private (Panel[] Panels, int[] Columns) Eliminate(LevelGraph graph, int[] order, int[] starts, int alwaysSparse)
    {
        int[] rank = new int[order.Length];
        int[] nodeOfUnknown = new int[FixedStart];
        int[] marks = new int[order.Length];
        int[] lastChild = new int[order.Length];
        int[] sibling = new int[order.Length];
        for (int i = 0; i < order.Length; i++)
        {
            rank[order[i]] = i;
            marks[i] = -1;
            lastChild[i] = -1;
            nodeOfUnknown.AsSpan(starts[i]..starts[i + 1]).Fill(i);
        }

        List<Panel> panels = new(alwaysSparse);
        List<int> all = [];
        List<int> touched = [];
        for (int i = 0, offset = 0; i < order.Length; i++)
        {
            touched.Clear();
            foreach (int neighbour in graph.Neighbours(order[i]))
                Touch(rank[neighbour]);
            for (int child = lastChild[i]; child >= 0; child = sibling[child])
            {
                foreach (
                    int unknown in CollectionsMarshal
                        .AsSpan(all)
                        .Slice(panels[child].Columns, panels[child].ColumnCount - (Unknowns - FixedStart))
                )
                    Touch(nodeOfUnknown[unknown]);
            }
            if (i >= alwaysSparse && touched.Count > DenseShare * (FixedStart - starts[i]))
                break;

            touched.Sort();
            if (touched.Count > 0)
            {
                sibling[i] = lastChild[nodeOfUnknown[touched[0]]];
                lastChild[nodeOfUnknown[touched[0]]] = i;
            }
            for (int unknown = FixedStart; unknown < Unknowns; unknown++)
                touched.Add(unknown);

            // Siblings, and all levels of a lone cluster, share one list.
            bool shared =
                i > 0
                && CollectionsMarshal
                    .AsSpan(all)[panels[^1].Columns..]
                    .SequenceEqual(CollectionsMarshal.AsSpan(touched));
            panels.Add(
                new Panel(
                    starts[i],
                    starts[i + 1] - starts[i],
                    offset,
                    shared ? panels[^1].Columns : all.Count,
                    touched.Count
                )
            );
            if (!shared)
                all.AddRange(touched);
            offset = Affordable(offset + ((long)panels[i].Width * panels[i].Stride));

            void Touch(int node)
            {
                if (node <= i || marks[node] == i)
                    return;
                marks[node] = i;
                for (int unknown = starts[node]; unknown < starts[node + 1]; unknown++)
                    touched.Add(unknown);
            }
        }
        return ([.. panels], [.. all]);
    }
}
