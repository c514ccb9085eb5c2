using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The arithmetic on <see cref="Strips"/>, which all comes down to C -= A'B on a tile whose sums stay in registers.
/// Each entry's sum is taken in order, so the width of the vectors changes no bit.
/// </summary>
/// <param name="wide">Whether to use <see cref="WideTile"/>.</param>
internal readonly struct DenseProduct(bool wide)
{
    public const int TileRows = 8;

    private const int Width = Strips.Width;

    /// <summary>
    /// C -= A'B for the first rows of two strips. C has up to a strip's width of rows and of columns.
    /// </summary>
    public void Subtract(
        Span<double> c,
        int stride,
        int rows,
        int columns,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        int depth
    )
    {
        for (int i = 0; i < rows; i += TileRows)
        {
            if (i + TileRows <= rows && columns == Width)
                SubtractTile(c[(i * stride)..], stride, a[i..], b, depth);
            else
                SubtractEdge(c[(i * stride)..], stride, Math.Min(TileRows, rows - i), columns, a[i..], b, depth);
        }
    }

    /// <summary>
    /// Solves U'X = B in the first rows of a strip, for an upper triangle U. A zero on its diagonal gives a row of
    /// zeros.
    /// </summary>
    public void SolveLower(Strips triangle, Span<double> strip, int rows)
    {
        for (int first = 0; first < rows; first += TileRows)
        {
            var columns = triangle[first / Width][(first % Width)..];
            SubtractTile(strip[(first * Width)..], Width, columns, strip, first);
            Substitute(columns[(first * Width)..], strip[(first * Width)..]);
        }
    }

    private static void Substitute(ReadOnlySpan<double> triangle, Span<double> tile)
    {
        ref double x = ref MemoryMarshal.GetReference(tile[..(TileRows * Width)]);
        for (int i = 0, lanes = Vector<double>.Count; i < TileRows; i++)
        {
            double pivot = triangle[(i * Width) + i];
            var reciprocal = new Vector<double>(pivot > 0 ? 1 / pivot : 0);
            for (int j = 0; j < Width; j += 3 * lanes)
            {
                ref double row = ref Unsafe.Add(ref x, (i * Width) + j);
                var (s0, s1, s2) = Load(ref row);
                for (int k = 0; k < i; k++)
                {
                    var (x0, x1, x2) = Load(ref Unsafe.Add(ref x, (k * Width) + j));
                    Add(-triangle[(k * Width) + i], x0, x1, x2, ref s0, ref s1, ref s2);
                }
                Store(ref row, s0 * reciprocal, s1 * reciprocal, s2 * reciprocal);
            }
        }
    }

    private void SubtractEdge(
        Span<double> c,
        int stride,
        int rows,
        int columns,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        int depth
    )
    {
        Span<double> tile = stackalloc double[TileRows * Width];
        SubtractTile(tile, Width, a, b, depth);
        for (int i = 0; i < rows; i++)
            Simd.AddScaled(c.Slice(i * stride, columns), 1, tile[(i * Width)..]);
    }

    /// <summary>The slices here are the bounds checks of the loops below.</summary>
    private void SubtractTile(Span<double> c, int stride, ReadOnlySpan<double> a, ReadOnlySpan<double> b, int depth)
    {
        if (depth == 0)
            return;
        ref double target = ref MemoryMarshal.GetReference(c[..(((TileRows - 1) * stride) + Width)]);
        ref double left = ref MemoryMarshal.GetReference(a[..(((depth - 1) * Width) + TileRows)]);
        ref double right = ref MemoryMarshal.GetReference(b[..(depth * Width)]);
        Prefetch(ref target, stride);
        if (wide)
        {
            WideTile.Subtract(ref target, stride, ref left, ref right, depth);
            return;
        }
        for (int j = 0; j < Width; j += 3 * Vector<double>.Count)
        {
            for (int i = 0; i < TileRows; i += 4)
                SubtractFourRows(
                    ref Unsafe.Add(ref target, (i * stride) + j),
                    stride,
                    ref Unsafe.Add(ref left, i),
                    ref Unsafe.Add(ref right, j),
                    depth
                );
        }
    }

    /// <summary>The tile comes from memory while its sums are formed. A row of it can touch four cache lines.</summary>
    [MethodImpl(Simd.Inline)]
    private static unsafe void Prefetch(ref double tile, int stride)
    {
        var row = (double*)Unsafe.AsPointer(ref tile);
        for (int i = 0; i < TileRows && Sse.IsSupported; i++, row += stride)
        {
            Sse.Prefetch0(row);
            Sse.Prefetch0(row + 8);
            Sse.Prefetch0(row + 16);
            Sse.Prefetch0(row + Width - 1);
        }
    }

    /// <summary>Twelve sums, three vectors of B and one entry of A fill the sixteen registers of AVX2.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void SubtractFourRows(ref double c, nint stride, ref double a, ref double b, int depth)
    {
        Vector<double> s00 = default,
            s01 = default,
            s02 = default,
            s10 = default,
            s11 = default,
            s12 = default;
        Vector<double> s20 = default,
            s21 = default,
            s22 = default,
            s30 = default,
            s31 = default,
            s32 = default;
        for (nint at = 0, end = (nint)depth * Width; at < end; at += Width)
        {
            var (b0, b1, b2) = Load(ref Unsafe.Add(ref b, at));
            Add(Unsafe.Add(ref a, at), b0, b1, b2, ref s00, ref s01, ref s02);
            Add(Unsafe.Add(ref a, at + 1), b0, b1, b2, ref s10, ref s11, ref s12);
            Add(Unsafe.Add(ref a, at + 2), b0, b1, b2, ref s20, ref s21, ref s22);
            Add(Unsafe.Add(ref a, at + 3), b0, b1, b2, ref s30, ref s31, ref s32);
        }
        SubtractRow(ref c, s00, s01, s02);
        SubtractRow(ref Unsafe.Add(ref c, stride), s10, s11, s12);
        SubtractRow(ref Unsafe.Add(ref c, 2 * stride), s20, s21, s22);
        SubtractRow(ref Unsafe.Add(ref c, 3 * stride), s30, s31, s32);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(
        double factor,
        Vector<double> b0,
        Vector<double> b1,
        Vector<double> b2,
        ref Vector<double> s0,
        ref Vector<double> s1,
        ref Vector<double> s2
    )
    {
        var x = new Vector<double>(factor);
        s0 = Lanes.MulAdd(x, b0, s0);
        s1 = Lanes.MulAdd(x, b1, s1);
        s2 = Lanes.MulAdd(x, b2, s2);
    }

    [MethodImpl(Simd.Inline)]
    private static void SubtractRow(ref double row, Vector<double> s0, Vector<double> s1, Vector<double> s2)
    {
        var (c0, c1, c2) = Load(ref row);
        Store(ref row, c0 - s0, c1 - s1, c2 - s2);
    }

    [MethodImpl(Simd.Inline)]
    private static (Vector<double>, Vector<double>, Vector<double>) Load(ref double row) =>
        (
            Vector.LoadUnsafe(ref row),
            Vector.LoadUnsafe(ref row, (nuint)Vector<double>.Count),
            Vector.LoadUnsafe(ref row, 2 * (nuint)Vector<double>.Count)
        );

    [MethodImpl(Simd.Inline)]
    private static void Store(ref double row, Vector<double> first, Vector<double> second, Vector<double> third)
    {
        first.StoreUnsafe(ref row);
        second.StoreUnsafe(ref row, (nuint)Vector<double>.Count);
        third.StoreUnsafe(ref row, 2 * (nuint)Vector<double>.Count);
    }
}
