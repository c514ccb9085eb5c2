using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The tile of <see cref="DenseProduct"/> in 512-bit vectors. It cannot be compiled ahead of time, so only large
/// matrices repay it.
/// </summary>
internal static class WideTile
{
    /// <summary>A method of its own, since any code that asks this is left to the JIT too.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool IsFast() => Vector512.IsHardwareAccelerated;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Subtract(ref double c, nint stride, ref double a, ref double b, int depth)
    {
        Vector512<double> s00 = default,
            s01 = default,
            s02 = default,
            s10 = default,
            s11 = default,
            s12 = default;
        Vector512<double> s20 = default,
            s21 = default,
            s22 = default,
            s30 = default,
            s31 = default,
            s32 = default;
        Vector512<double> s40 = default,
            s41 = default,
            s42 = default,
            s50 = default,
            s51 = default,
            s52 = default;
        Vector512<double> s60 = default,
            s61 = default,
            s62 = default,
            s70 = default,
            s71 = default,
            s72 = default;
        for (nint at = 0, end = (nint)depth * Strips.Width; at < end; at += Strips.Width)
        {
            ref double row = ref Unsafe.Add(ref b, at);
            Vector512<double> b0 = Vector512.LoadUnsafe(ref row);
            Vector512<double> b1 = Vector512.LoadUnsafe(ref row, 8);
            Vector512<double> b2 = Vector512.LoadUnsafe(ref row, 16);
            Add(Unsafe.Add(ref a, at), b0, b1, b2, ref s00, ref s01, ref s02);
            Add(Unsafe.Add(ref a, at + 1), b0, b1, b2, ref s10, ref s11, ref s12);
            Add(Unsafe.Add(ref a, at + 2), b0, b1, b2, ref s20, ref s21, ref s22);
            Add(Unsafe.Add(ref a, at + 3), b0, b1, b2, ref s30, ref s31, ref s32);
            Add(Unsafe.Add(ref a, at + 4), b0, b1, b2, ref s40, ref s41, ref s42);
            Add(Unsafe.Add(ref a, at + 5), b0, b1, b2, ref s50, ref s51, ref s52);
            Add(Unsafe.Add(ref a, at + 6), b0, b1, b2, ref s60, ref s61, ref s62);
            Add(Unsafe.Add(ref a, at + 7), b0, b1, b2, ref s70, ref s71, ref s72);
        }
        SubtractRow(ref c, s00, s01, s02);
        SubtractRow(ref Unsafe.Add(ref c, stride), s10, s11, s12);
        SubtractRow(ref Unsafe.Add(ref c, 2 * stride), s20, s21, s22);
        SubtractRow(ref Unsafe.Add(ref c, 3 * stride), s30, s31, s32);
        SubtractRow(ref Unsafe.Add(ref c, 4 * stride), s40, s41, s42);
        SubtractRow(ref Unsafe.Add(ref c, 5 * stride), s50, s51, s52);
        SubtractRow(ref Unsafe.Add(ref c, 6 * stride), s60, s61, s62);
        SubtractRow(ref Unsafe.Add(ref c, 7 * stride), s70, s71, s72);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(
        double factor,
        Vector512<double> b0,
        Vector512<double> b1,
        Vector512<double> b2,
        ref Vector512<double> s0,
        ref Vector512<double> s1,
        ref Vector512<double> s2
    )
    {
        var x = Vector512.Create(factor);
        s0 = Vector512.FusedMultiplyAdd(x, b0, s0);
        s1 = Vector512.FusedMultiplyAdd(x, b1, s1);
        s2 = Vector512.FusedMultiplyAdd(x, b2, s2);
    }

    [MethodImpl(Simd.Inline)]
    private static void SubtractRow(ref double row, Vector512<double> s0, Vector512<double> s1, Vector512<double> s2)
    {
        (Vector512.LoadUnsafe(ref row) - s0).StoreUnsafe(ref row);
        (Vector512.LoadUnsafe(ref row, 8) - s1).StoreUnsafe(ref row, 8);
        (Vector512.LoadUnsafe(ref row, 16) - s2).StoreUnsafe(ref row, 16);
    }
}
