using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Solver;

/// <summary>A matrix inside an array: entry (i, j) is at Offset + i · RowStride + j · ColumnStride.</summary>
internal readonly record struct Strided(double[] Values, int Offset, int RowStride, int ColumnStride = 1);

/// <summary>C -= A B for the dense tail, on packed strips and a register tile of 4 rows by 3 vectors. B and C have contiguous rows.</summary>
internal static class DenseProduct
{
    private const int TileRows = 4, Depth = 64, BandColumns = 192;

    private static int TileColumns => 3 * Vector<double>.Count;

    /// <param name="upperOnly">Entries below the diagonal may be left as they are.</param>
    public static void Subtract(Strided c, Strided a, Strided b, int rows, int columns, int depth, bool upperOnly, Workers workers)
    {
        int bands = (columns + BandColumns - 1) / BandColumns;
        workers.For(bands, piece =>
        {
            int first = (bands - 1 - piece) * BandColumns, width = Math.Min(BandColumns, columns - first);
            double[] packed = ArrayPool<double>.Shared.Rent(Depth * BandColumns);
            for (int p = 0; p < depth; p += Depth)
            {
                Pack(b with { Offset = b.Offset + (p * b.RowStride) + first }, Math.Min(Depth, depth - p), width, packed);
                var left = a with { Offset = a.Offset + (p * a.ColumnStride) };
                Band(c with { Offset = c.Offset + first }, left, packed, upperOnly ? first + width : rows, width, Math.Min(Depth, depth - p));
            }
            ArrayPool<double>.Shared.Return(packed);
        });
    }

    [MethodImpl(Simd.Hot)]
    private static void Pack(Strided b, int depth, int width, double[] packed)
    {
        for (int p = 0; p < depth; p++)
        {
            for (int j = 0; j < width; j += TileColumns)
            {
                var target = packed.AsSpan((j * depth) + (p * TileColumns), TileColumns);
                int count = Math.Min(TileColumns, width - j);
                b.Values.AsSpan(b.Offset + (p * b.RowStride) + j, count).CopyTo(target);
                if (count < TileColumns)
                    target[count..].Clear();
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Band(Strided c, Strided a, double[] packed, int rows, int width, int depth)
    {
        Span<double> left = stackalloc double[TileRows * Depth], edge = stackalloc double[TileRows * TileColumns];
        for (int i = 0; i < rows; i += TileRows)
        {
            int height = Math.Min(TileRows, rows - i);
            for (int r = 0; r < height; r++)
            {
                for (int p = 0, at = a.Offset + ((i + r) * a.RowStride); p < depth; p++, at += a.ColumnStride)
                    left[(p * TileRows) + r] = a.Values[at];
            }
            for (int j = 0; j < width; j += TileColumns)
            {
                var target = c.Values.AsSpan(c.Offset + (i * c.RowStride) + j);
                int count = Math.Min(TileColumns, width - j);
                if (height == TileRows && count == TileColumns)
                {
                    Tile(left, packed.AsSpan(j * depth), depth, target, c.RowStride);
                    continue;
                }
                edge.Clear();
                Tile(left, packed.AsSpan(j * depth), depth, edge, TileColumns);
                for (int r = 0; r < height; r++)
                    Simd.AddScaled(target.Slice(r * c.RowStride, count), 1, edge[(r * TileColumns)..]);
            }
        }
    }

    /// <summary>The strips are packed whole, and the caller has checked that the target holds a full tile.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Tile(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int depth, Span<double> target, int stride)
    {
        ref double a = ref MemoryMarshal.GetReference(left);
        ref double b = ref MemoryMarshal.GetReference(right);
        nuint lanes = (nuint)Vector<double>.Count;
        Vector<double> s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        Vector<double> s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        for (int p = 0; p < depth; p++, a = ref Unsafe.Add(ref a, TileRows), b = ref Unsafe.Add(ref b, 3 * lanes))
        {
            Vector<double> b0 = Vector.LoadUnsafe(ref b), b1 = Vector.LoadUnsafe(ref b, lanes), b2 = Vector.LoadUnsafe(ref b, 2 * lanes);
            var x = new Vector<double>(a);
            (s00, s01, s02) = (Vector.MultiplyAddEstimate(x, b0, s00), Vector.MultiplyAddEstimate(x, b1, s01), Vector.MultiplyAddEstimate(x, b2, s02));
            x = new Vector<double>(Unsafe.Add(ref a, 1));
            (s10, s11, s12) = (Vector.MultiplyAddEstimate(x, b0, s10), Vector.MultiplyAddEstimate(x, b1, s11), Vector.MultiplyAddEstimate(x, b2, s12));
            x = new Vector<double>(Unsafe.Add(ref a, 2));
            (s20, s21, s22) = (Vector.MultiplyAddEstimate(x, b0, s20), Vector.MultiplyAddEstimate(x, b1, s21), Vector.MultiplyAddEstimate(x, b2, s22));
            x = new Vector<double>(Unsafe.Add(ref a, 3));
            (s30, s31, s32) = (Vector.MultiplyAddEstimate(x, b0, s30), Vector.MultiplyAddEstimate(x, b1, s31), Vector.MultiplyAddEstimate(x, b2, s32));
        }
        SubtractRow(ref target[0], s00, s01, s02);
        SubtractRow(ref target[stride], s10, s11, s12);
        SubtractRow(ref target[2 * stride], s20, s21, s22);
        SubtractRow(ref target[3 * stride], s30, s31, s32);
    }

    [MethodImpl(Simd.Inline)]
    private static void SubtractRow(ref double row, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        nuint lanes = (nuint)Vector<double>.Count;
        (Vector.LoadUnsafe(ref row) - first).StoreUnsafe(ref row);
        (Vector.LoadUnsafe(ref row, lanes) - second).StoreUnsafe(ref row, lanes);
        (Vector.LoadUnsafe(ref row, 2 * lanes) - third).StoreUnsafe(ref row, 2 * lanes);
    }
}
