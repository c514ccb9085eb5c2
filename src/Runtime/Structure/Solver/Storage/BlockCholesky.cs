using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The arithmetic of the direct solver, in place: from H to U with H = U'U, and from U to the entries of H⁻¹ on its
/// pattern. Others reach the array only through a <see cref="Lease"/>.
/// </summary>
internal sealed partial class BlockCholesky
{
    private readonly DenseTail tail;
    private readonly WidePanels wide;
    private readonly int[] places;
    private readonly double[] scratch;
    private Lease? lease;

    public BlockCholesky(FactorPattern pattern, Workers workers)
    {
        Pattern = pattern;

        Storage = new double[pattern.Entries];
        Dropped = new bool[pattern.Unknowns];
        tail = new DenseTail(Storage, pattern.TailOffset, pattern.TailSize, workers);
        wide = new WidePanels(workers, pattern.TailSize >= DenseTail.MinWide);
        places = new int[pattern.MaxColumns];
        scratch = new double[pattern.MaxColumns];
    }

    public FactorPattern Pattern { get; }

    public double[] Storage { get; }

    public bool[] Dropped { get; }

    /// <summary>Of the unknowns that are kept, as of the last factorisation.</summary>
    public double LogDeterminant { get; private set; }

    /// <summary>Ends the lease on the storage, and gives a new one for what it holds next.</summary>
    public Lease Renew()
    {
        lease?.End();
        lease = new Lease(Pattern, Storage);
        return lease;
    }

    /// <summary>False if the matrix is not positive definite on the unknowns that are kept.</summary>
    /// <param name="thresholds">
    /// If given, an unknown whose pivot does not exceed its threshold is dropped from now on.
    /// </param>
    public bool Factor(double[]? thresholds = null)
    {
        double logPivots = 0;
        foreach (ref readonly var panel in Pattern.Panels.AsSpan())
        {
            var rows = RowsOf(panel);
            if (
                !PanelAlgebra.Factor(
                    rows,
                    Dropped.AsSpan(panel.First),
                    thresholds is null ? [] : thresholds.AsSpan(panel.First)
                )
            )
                return false;
            for (int i = 0; i < rows.Count; i++)
                logPivots += rows[i][i] > 0 ? Math.Log(rows[i][i]) : 0;
            SubtractFromLater(rows, Pattern.Columns(panel), panel.Offset);
        }
        if (
            !tail.Factor(
                Dropped.AsSpan(Pattern.TailStart),
                thresholds is null ? [] : thresholds.AsSpan(Pattern.TailStart)
            )
        )
            return false;
        for (int i = 0; i < Pattern.TailSize; i++)
            logPivots += tail.Row(i)[0] > 0 ? Math.Log(tail.Row(i)[0]) : 0;
        LogDeterminant = 2 * logPivots;
        return true;
    }

    public double[] Solve(double[] rightSide)
    {
        double[] x = [.. rightSide];
        var panels = Pattern.Panels;
        foreach (ref readonly var panel in panels.AsSpan())
        {
            var rows = RowsOf(panel);
            var columns = Pattern.Columns(panel);
            for (int i = 0; i < rows.Count; i++)
            {
                var row = rows[i];
                double value = row[i] > 0 ? x[panel.First + i] / row[i] : 0;
                x[panel.First + i] = value;
                for (int k = i + 1; k < rows.Count; k++)
                    x[panel.First + k] -= value * row[k];
                SubtractAt(x, columns, value, rows.Rest(i));
            }
        }
        tail.Solve(x.AsSpan(Pattern.TailStart));
        for (int p = panels.Length - 1; p >= 0; p--)
        {
            var rows = RowsOf(panels[p]);
            var columns = Pattern.Columns(panels[p]);
            for (int i = rows.Count - 1, first = panels[p].First; i >= 0; i--)
            {
                var row = rows[i];
                double value = x[first + i];
                for (int k = i + 1; k < rows.Count; k++)
                    value -= row[k] * x[first + k];
                value -= DotAt(x, columns, rows.Rest(i));
                x[first + i] = row[i] > 0 ? value / row[i] : 0;
            }
        }
        return x;
    }

    /// <summary>Solves U'x = b for a sparse b, which it uses up. It visits only the levels that b reaches.</summary>
    public void SolveLower(
        SortedDictionary<int, double> rightSide,
        Dictionary<int, double> sparsePart,
        double[] tailPart
    )
    {
        while (rightSide.Count > 0)
        {
            var (unknown, value) = rightSide.First();
            rightSide.Remove(unknown);
            if (unknown >= Pattern.TailStart)
            {
                tailPart[unknown - Pattern.TailStart] += value;
                continue;
            }
            ref readonly var panel = ref Pattern.PanelOf(unknown);
            int i = unknown - panel.First;
            var row = RowsOf(panel)[i];
            if (row[i] == 0)
                continue;
            value /= row[i];
            sparsePart[unknown] = value;
            for (int place = i + 1; place < row.Length; place++)
            {
                int later = place < panel.Width ? panel.First + place : Pattern.Columns(panel)[place - panel.Width];
                if (later >= Pattern.TailStart)
                    tailPart[later - Pattern.TailStart] -= value * row[place];
                else
                    rightSide[later] = rightSide.GetValueOrDefault(later) - (value * row[place]);
            }
        }
        tail.SolveLower(tailPart);
    }

    [MethodImpl(Simd.Inline)]
    public PanelRows RowsOf(in Panel panel) =>
        new(Storage.AsSpan(panel.Offset), panel.Width, panel.Stride, panel.Stride);

    [MethodImpl(Simd.Inline)]
    private static bool IsContiguous(ReadOnlySpan<int> places) =>
        !places.IsEmpty && places[^1] - places[0] == places.Length - 1;

    /// <summary>target[places] -= factor · values</summary>
    [MethodImpl(Simd.Inline)]
    private static void SubtractAt(
        Span<double> target,
        ReadOnlySpan<int> places,
        double factor,
        ReadOnlySpan<double> values,
        int origin = 0
    )
    {
        if (IsContiguous(places))
        {
            Simd.AddScaled(target.Slice(origin + places[0], places.Length), -factor, values);
            return;
        }
        for (int i = 0; i < places.Length; i++)
            target[origin + places[i]] -= factor * values[i];
    }

    [MethodImpl(Simd.Inline)]
    private static double DotAt(ReadOnlySpan<double> source, ReadOnlySpan<int> places, ReadOnlySpan<double> values)
    {
        if (IsContiguous(places))
            return Simd.Dot(values, source[places[0]..]);
        double sum = 0;
        for (int i = 0; i < places.Length; i++)
            sum += values[i] * source[places[i]];
        return sum;
    }

    /// <summary>So it is for every level of a lone cluster, which touches the fixed effects and nothing else.</summary>
    [MethodImpl(Simd.Inline)]
    private bool IsSquareOfTail(ReadOnlySpan<int> columns) => IsContiguous(columns) && columns[0] >= Pattern.TailStart;

    /// <summary>H₂₂ -= U₂'U₂</summary>
    [MethodImpl(Simd.Inline)]
    private void SubtractFromLater(in PanelRows rows, ReadOnlySpan<int> columns, int offset)
    {
        if (IsSquareOfTail(columns))
        {
            var (corner, stride) = Pattern.Locate(columns[0], columns[0]);
            for (int i = 0; i < rows.Count; i++)
            {
                var row = rows.Rest(i);
                for (int a = 0; a < row.Length; a++)
                {
                    if (row[a] != 0)
                        Simd.AddScaled(Storage.AsSpan(corner + (a * (stride + 1)), row.Length - a), -row[a], row[a..]);
                }
            }
            return;
        }
        if (WidePanels.Suit(rows))
            AddTriangle(wide.NegatedGram(rows, Storage.AsSpan(offset)), columns);
        else
            SubtractRowByRow(rows, columns);
    }

    private void AddTriangle(double[] square, ReadOnlySpan<int> columns)
    {
        for (int a = 0; a < columns.Length; a++)
        {
            int origin = Pattern.LocateRow(columns, a, places, out var at);
            SubtractAt(Storage, at, -1, square.AsSpan(a * (columns.Length + 1), at.Length), origin);
        }
    }

    private void SubtractRowByRow(in PanelRows rows, ReadOnlySpan<int> columns)
    {
        const int LongRow = 16;
        for (int a = 0; a < columns.Length; a++)
        {
            int origin = Pattern.LocateRow(columns, a, places, out var at);
            if (rows.Count == 1 || at.Length < LongRow || IsContiguous(at))
            {
                for (int i = 0; i < rows.Count; i++)
                {
                    var row = rows.Rest(i)[a..];
                    SubtractAt(Storage, at, row[0], row, origin);
                }
                continue;
            }

            // Scattering is the slow part, so the rows' products are added up first.
            var sum = scratch.AsSpan(0, at.Length);
            sum.Clear();
            for (int i = 0; i < rows.Count; i++)
                Simd.AddScaled(sum, rows.Rest(i)[a], rows.Rest(i)[a..]);
            SubtractAt(Storage, at, 1, sum, origin);
        }
    }
}
