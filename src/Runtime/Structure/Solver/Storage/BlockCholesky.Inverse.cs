using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The entries of H⁻¹ on the factor's pattern, by Takahashi's recurrence.</summary>
internal sealed partial class BlockCholesky
{
    /// <summary>Replaces the factor by the selected inverse, from the last unknown to the first.</summary>
    public void Invert()
    {
        tail.Invert();
        int widest = Pattern.WidestPanel;
        double[] inverse = new double[widest * widest];
        double[] z = new double[widest * Pattern.MaxColumns];
        for (int p = Pattern.Panels.Length - 1; p >= 0; p--)
        {
            var rows = RowsOf(Pattern.Panels[p]);
            var columns = Pattern.Columns(Pattern.Panels[p]);
            PanelAlgebra.Divide(rows, inverse);
            var own = z.AsSpan(0, rows.Count * columns.Length);
            own.Clear();
            if (IsSquareOfTail(columns))
                SubtractTimesSquare(rows, columns[0], own);
            else if (WidePanels.Suit(rows))
                SubtractTimesGathered(rows, columns, z);
            else
                SubtractTimesTriangle(rows, columns, own);
            PanelAlgebra.Complete(rows, inverse, own);
        }
    }

    /// <summary>Z -= Y S₂₂, where both triangles of S₂₂ are at hand. A large factor leaves most of Y zero.</summary>
    [MethodImpl(Simd.Inline)]
    private void SubtractTimesSquare(in PanelRows rows, int firstColumn, Span<double> z)
    {
        var (corner, stride) = Pattern.Locate(firstColumn, firstColumn);
        for (int i = 0; i < rows.Count; i++)
        {
            Span<double> y = rows.Rest(i);
            Span<double> target = z.Slice(i * y.Length, y.Length);
            for (int a = 0; a < y.Length; a++)
            {
                if (y[a] != 0)
                    Simd.AddScaled(target, -y[a], Storage.AsSpan(corner + (a * stride)));
            }
        }
    }

    /// <summary>Z -= Y S₂₂, from the upper triangle of S₂₂ wherever its entries lie.</summary>
    private void SubtractTimesTriangle(in PanelRows rows, ReadOnlySpan<int> columns, Span<double> z)
    {
        for (int a = 0, m = columns.Length; a < m; a++)
        {
            int origin = Pattern.LocateRow(columns, a, places, out var at);
            var entries = IsContiguous(at) ? Storage.AsSpan(origin + at[0], at.Length) : Gather(origin, at, scratch);
            for (int i = 0; i < rows.Count; i++)
            {
                var y = rows.Rest(i)[a..];
                z[(i * m) + a] -= Simd.Dot(entries, y);
                Simd.AddScaled(z.Slice((i * m) + a + 1, m - a - 1), -y[0], entries[1..]);
            }
        }
    }

    /// <summary>The same for a wide panel, from a dense copy of S₂₂.</summary>
    private void SubtractTimesGathered(in PanelRows rows, ReadOnlySpan<int> columns, double[] z)
    {
        double[] square = wide.Square(columns.Length);
        for (int a = 0; a < columns.Length; a++)
        {
            int origin = Pattern.LocateRow(columns, a, places, out var at);
            Gather(origin, at, square.AsSpan(a * (columns.Length + 1)));
        }
        wide.SubtractTimesSquare(rows, z);
    }

    [MethodImpl(Simd.Inline)]
    private Span<double> Gather(int origin, ReadOnlySpan<int> at, Span<double> target)
    {
        double[] values = Storage;
        for (int b = 0; b < at.Length; b++)
            target[b] = values[origin + at[b]];
        return target[..at.Length];
    }
}
