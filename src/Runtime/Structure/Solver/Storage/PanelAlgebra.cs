using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A few consecutive rows [U₁ U₂] of an upper Cholesky factor, where U₁ is square. A row of zeros is a dropped unknown.
/// </summary>
internal readonly ref struct PanelRows(Span<double> storage, int count, int length, int stride)
{
    private readonly Span<double> storage = storage;

    public int Count { get; } = count;

    public int Beyond { get; } = length - count;

    public Span<double> this[int row]
    {
        [MethodImpl(Simd.Inline)]
        get => storage.Slice(row * stride, length);
    }

    /// <summary>The part of a row in U₂.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> Rest(int row) => storage.Slice((row * stride) + Count, Beyond);
}

/// <summary>The steps within a panel, which the sparse levels and the blocks of the dense tail share.</summary>
internal static class PanelAlgebra
{
    /// <summary>
    /// Factors the rows in place. It fails at a pivot that is not positive, unless there are thresholds, below which it
    /// drops.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static bool Factor(in PanelRows rows, Span<bool> dropped, ReadOnlySpan<double> thresholds)
    {
        for (int i = 0; i < rows.Count; i++)
        {
            var row = rows[i][i..];
            for (int k = 0; k < i; k++)
                Simd.AddScaled(row, -rows[k][i], rows[k][i..]);
            dropped[i] |= !thresholds.IsEmpty && !(row[0] > thresholds[i]);
            if (dropped[i])
                row.Clear();
            else if (row[0] > 0 && double.IsFinite(row[0]))
                Simd.Scale(row, 1 / Math.Sqrt(row[0]));
            else
                return false;
        }
        return true;
    }

    /// <summary>Replaces U₂ by Y = U₁⁻¹U₂, and writes U₁⁻¹ by rows.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Divide(in PanelRows rows, Span<double> inverse)
    {
        int n = rows.Count;
        for (int i = n - 1; i >= 0; i--)
        {
            var inverseRow = inverse.Slice(i * n, n);
            for (int k = 0; k < n; k++)
                inverseRow[k] = k == i ? 1 : 0;
            for (int k = i + 1; k < n; k++)
            {
                Simd.AddScaled(rows.Rest(i), -rows[i][k], rows.Rest(k));
                Simd.AddScaled(inverseRow, -rows[i][k], inverse[(k * n)..]);
            }
            double reciprocal = rows[i][i] > 0 ? 1 / rows[i][i] : 0;
            Simd.Scale(rows.Rest(i), reciprocal);
            Simd.Scale(inverseRow, reciprocal);
        }
    }

    /// <summary>
    /// Takahashi's step. With Y in the rows and Z = -Y S₂₂, it writes the rows of the inverse: [U₁⁻¹U₁⁻ᵀ - Z Y', Z].
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void Complete(in PanelRows rows, ReadOnlySpan<double> inverse, ReadOnlySpan<double> z)
    {
        int n = rows.Count;
        int m = rows.Beyond;
        for (int i = 0; i < n; i++)
        {
            for (int k = i; k < n; k++)
                rows[i][k] = rows[k][i] =
                    Simd.Dot(inverse.Slice(i * n, n), inverse[(k * n)..]) - Simd.Dot(rows.Rest(k), z[(i * m)..]);
        }
        for (int i = 0; i < n; i++)
            z.Slice(i * m, m).CopyTo(rows.Rest(i));
    }
}
