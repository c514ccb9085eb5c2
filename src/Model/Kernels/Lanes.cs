using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CondInf.Model.Kernels;

/// <summary>
/// The vocabulary of generated kernels. Here and in the special functions, a lane's result never depends on its
/// neighbours, so a row gets the same bits wherever it stands.
/// </summary>
public static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IfLess(
        Vector<double> a,
        Vector<double> b,
        Vector<double> then,
        Vector<double> otherwise
    ) => Vector.ConditionalSelect(Vector.LessThan<double>(a, b), then, otherwise);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> IfEqual(
        Vector<double> a,
        Vector<double> b,
        Vector<double> then,
        Vector<double> otherwise
    ) => Vector.ConditionalSelect(Vector.Equals<double>(a, b), then, otherwise);

    /// <summary>
    /// The values from an index on. Lanes past the end repeat the last value, so that they are as harmless as it is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(ReadOnlySpan<double> values, int index)
    {
        if (Fits(index, values.Length))
            return Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (uint)index);

        // The buffer is a register: a vector read from memory that was just written lane by lane would stall.
        var padded = Of(values[^1]);
        for (int at = index; at < values.Length - 1; at++)
            padded = Vector.ConditionalSelect(
                Vector.Equals(Vector<long>.Indices, new(at - index)),
                Of(values[at]),
                padded
            );
        return padded;
    }

    /// <summary>Writes as many lanes as fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Span<double> values, int index, Vector<double> lanes)
    {
        if (Fits(index, values.Length))
        {
            lanes.StoreUnsafe(ref MemoryMarshal.GetReference(values), (uint)index);
            return;
        }
        StoreSome(values[index..], lanes);
    }

    /// <summary>
    /// a b + c, fused where the processor can. <c>MultiplyAddEstimate</c> means the same, but is a call in precompiled
    /// code.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> MulAdd(Vector<double> a, Vector<double> b, Vector<double> c) =>
        Fma.IsSupported || AdvSimd.Arm64.IsSupported ? Vector.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double MulAdd(double a, double b, double c) =>
        Fma.IsSupported || AdvSimd.Arm64.IsSupported ? Math.FusedMultiplyAdd(a, b, c) : (a * b) + c;

    /// <summary>a + b x</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> Line(double a, double b, Vector<double> x) =>
        MulAdd(new(b), x, new Vector<double>(a));

    /// <summary>
    /// A polynomial with an even number of coefficients, lowest first. Taking them in pairs halves the chain of
    /// dependence.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> Polynomial(ReadOnlySpan<double> coefficients, Vector<double> x)
    {
        var square = x * x;
        var sum = Vector<double>.Zero;
        for (int i = coefficients.Length - 2; i >= 0; i -= 2)
            sum = MulAdd(sum, square, Line(coefficients[i], coefficients[i + 1], x));
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ref double Lane(ref Vector<double> lanes, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref lanes), lane);

    /// <summary>Indexing a vector by a variable would keep every kernel from being precompiled.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void StoreSome(Span<double> values, Vector<double> lanes)
    {
        for (int lane = 0; lane < values.Length; lane++)
            values[lane] = Lane(ref lanes, lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Fits(int index, int length) => (long)(uint)index + Vector<double>.Count <= length;
}
