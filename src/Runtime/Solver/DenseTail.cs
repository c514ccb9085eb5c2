using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Solver;

/// <summary>The dense square at the end of the factor, worked in blocks of rows.</summary>
internal sealed class DenseTail(double[] storage, int offset, int size, Workers workers)
{
    private const int BlockRows = 48;

    [MethodImpl(Simd.Hot)]
    public bool Factor(Span<bool> dropped, ReadOnlySpan<double> thresholds)
    {
        for (int first = 0; first < size; first += BlockRows)
        {
            var rows = Block(first);
            if (!PanelAlgebra.Factor(rows, dropped[first..], thresholds.IsEmpty ? [] : thresholds[first..]))
                return false;
            if (rows.Beyond == 0)
                break;
            var right = At(first, first + rows.Count);
            var transposed = right with { RowStride = 1, ColumnStride = size };
            DenseProduct.Subtract(At(first + rows.Count, first + rows.Count), transposed, right, rows.Beyond, rows.Beyond, rows.Count, upperOnly: true, workers);
        }
        return true;
    }

    /// <summary>Solves U'x = b in place.</summary>
    [MethodImpl(Simd.Hot)]
    public void SolveLower(Span<double> x)
    {
        for (int i = 0; i < size; i++)
        {
            var row = Row(i);
            x[i] = row[0] > 0 ? x[i] / row[0] : 0;
            Simd.AddScaled(x[(i + 1)..], -x[i], row[1..]);
        }
    }

    /// <summary>Solves U'U x = b in place.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve(Span<double> x)
    {
        SolveLower(x);
        for (int i = size - 1; i >= 0; i--)
        {
            var row = Row(i);
            x[i] = row[0] > 0 ? (x[i] - Simd.Dot(row[1..], x[(i + 1)..])) / row[0] : 0;
        }
    }

    /// <summary>Replaces the factor by the full symmetric inverse.</summary>
    [MethodImpl(Simd.Hot)]
    public void Invert()
    {
        int height = Math.Min(size, BlockRows);
        double[] inverse = new double[height * height], z = new double[height * size];
        for (int first = (size - 1) / BlockRows * BlockRows; first >= 0 && size > 0; first -= BlockRows)
        {
            var rows = Block(first);
            int next = first + rows.Count;
            PanelAlgebra.Divide(rows, inverse);
            if (rows.Beyond > 0)
            {
                Array.Clear(z);
                DenseProduct.Subtract(new Strided(z, 0, rows.Beyond), At(first, next), At(next, next), rows.Count, rows.Beyond, rows.Beyond, upperOnly: false, workers);
            }
            PanelAlgebra.Complete(rows, inverse, z);
            for (int j = next; j < size; j++)
            {
                for (int i = first; i < next; i++)
                    storage[offset + (j * size) + i] = storage[offset + (i * size) + j];
            }
        }
    }

    /// <summary>A row from its diagonal onwards.</summary>
    public Span<double> Row(int i) => storage.AsSpan(offset + (i * size) + i, size - i);

    private Strided At(int row, int column) => new(storage, offset + (row * size) + column, size);

    private PanelRows Block(int first) => new(storage.AsSpan(offset + (first * size) + first), Math.Min(BlockRows, size - first), size - first, size);
}
