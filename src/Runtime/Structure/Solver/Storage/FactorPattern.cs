using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The rows of one level in the factor: its own square block, then the columns of the later unknowns that it touches.
/// Levels that follow each other and touch the same unknowns may share one, as a supernode.
/// </summary>
/// <param name="First">Its first unknown.</param>
/// <param name="Offset">Where its rows start in the storage.</param>
/// <param name="Columns">Where its list of later unknowns starts.</param>
internal readonly record struct Panel(int First, int Width, int Offset, int Columns, int ColumnCount)
{
    public int Stride => Width + ColumnCount;

    public long End => Offset + ((long)Width * Stride);
}

/// <summary>
/// The shape of the upper Cholesky factor of a mixed model's equations: panels in an <see cref="EliminationOrder"/>.
/// Once the fill makes sparse work the slower kind, the remaining levels join the fixed effects in a dense tail.
/// </summary>
internal sealed class FactorPattern
{
    private readonly int[] columns,
        panelOfUnknown;

    /// <param name="widths">The unknowns of one level, for each cluster.</param>
    public FactorPattern(int[] levels, int[] widths, int fixedCount, LevelLinks[] links)
    {
        var graph = new LevelGraph(levels, links);
        var elimination = EliminationOrder.Of(graph, levels, widths, links);
        int[] order = elimination.Nodes;
        Starts = levels.Map(count => new int[count]);
        var firstOf = new int[levels.Length];
        var starts = new int[order.Length + 1];
        for (int i = 0; i < order.Length; i++)
        {
            int cluster = graph.ClusterOf(order[i]);
            Starts[cluster][order[i] - graph.Node(cluster, 0)] = starts[i];
            starts[i + 1] = starts[i] + widths[cluster];
            firstOf[cluster] = starts[i + 1] - (levels[cluster] * widths[cluster]);
        }
        FixedStart = starts[^1];
        Unknowns = FixedStart + fixedCount;
        FirstOf = elimination.IsByCluster ? firstOf : null;

        var symbolic = new SymbolicFactor(graph, elimination, starts, fixedCount);
        Panels = symbolic.Panels;
        columns = symbolic.Columns;
        TailStart = Panels.Length == 0 ? 0 : Panels[^1].First + Panels[^1].Width;
        TailOffset = Panels.Length == 0 ? 0 : SymbolicFactor.Affordable(Panels[^1].End);
        Entries = SymbolicFactor.Affordable(TailOffset + ((long)TailSize * TailSize));
        Operations = Math.Pow(TailSize, 3) / 3;

        panelOfUnknown = new int[TailStart];
        for (int p = 0; p < Panels.Length; p++)
        {
            panelOfUnknown.AsSpan(Panels[p].First, Panels[p].Width).Fill(p);
            Operations += (double)Panels[p].Width * Panels[p].Stride * Panels[p].Stride;
            (WidestPanel, MaxColumns) = (
                Math.Max(WidestPanel, Panels[p].Width),
                Math.Max(MaxColumns, Panels[p].ColumnCount)
            );
        }
    }

    /// <summary>The first unknown of each level of each cluster.</summary>
    public int[][] Starts { get; }

    /// <summary>The first of each cluster's unknowns, if they follow each other.</summary>
    public int[]? FirstOf { get; }

    public Panel[] Panels { get; }

    public int FixedStart { get; }

    public int Unknowns { get; }

    public int TailStart { get; }

    public int TailOffset { get; }

    public int TailSize => Unknowns - TailStart;

    public int Entries { get; }

    /// <summary>About how many one factorisation takes.</summary>
    public double Operations { get; }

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
    /// Where the entries (unknowns[a], unknowns[a + i]) are stored: at the returned origin plus places[i]. It must be
    /// asked for each a in turn, as the rows of one panel share their places in the scratch space.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public int LocateRow(ReadOnlySpan<int> unknowns, int a, int[] scratch, out ReadOnlySpan<int> places)
    {
        int row = unknowns[a];
        if (row >= TailStart)
        {
            places = unknowns[a..];
            return TailOffset + ((row - TailStart) * TailSize) - TailStart;
        }
        ref readonly var panel = ref PanelOf(row);
        if (a == 0 || unknowns[a - 1] < panel.First)
            FindPlaces(panel, unknowns[a..], scratch.AsSpan(a));
        places = scratch.AsSpan(a..unknowns.Length);
        return panel.Offset + ((row - panel.First) * panel.Stride);
    }

    /// <summary>Both lists ascend, so each search starts where the last one ended.</summary>
    private void FindPlaces(in Panel panel, ReadOnlySpan<int> unknowns, Span<int> places)
    {
        var own = Columns(panel);
        for (int i = 0, next = 0; i < unknowns.Length; i++)
        {
            int unknown = unknowns[i];
            if (unknown < panel.First + panel.Width || unknown >= FixedStart)
            {
                places[i] = PlaceIn(panel, unknown);
                continue;
            }
            if (own[next] != unknown)
                next += own[next..].IndexOf(unknown);
            places[i] = panel.Width + next++;
        }
    }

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
}
