using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CondInf.Model.Kernels;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// Vector arithmetic. The first span sets the length, and the others are sliced to it, which makes the unchecked loads
/// safe. Results depend on the values alone, never on alignment.
/// </summary>
internal static class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref MemoryMarshal.GetReference(a);
        ref double y = ref MemoryMarshal.GetReference(b[..a.Length]);
        return Dot(ref x, ref y, (nuint)a.Length);
    }

    [MethodImpl(Inline)]
    public static double Dot(ref double x, ref double y, nuint length)
    {
        if (length >= 2 * (nuint)Vector<double>.Count)
            return LongDot(ref x, ref y, length);
        double sum = 0;
        for (nuint i = 0; i < length; i++)
            sum += Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i);
        return sum;
    }

    /// <summary>target += factor · source</summary>
    [MethodImpl(Inline)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        ref double x = ref MemoryMarshal.GetReference(source[..target.Length]);
        AddScaled(ref MemoryMarshal.GetReference(target), factor, ref x, (nuint)target.Length);
    }

    [MethodImpl(Inline)]
    public static void AddScaled(ref double y, double factor, ref double x, nuint length)
    {
        nuint i = 0;
        nuint lanes = (nuint)Vector<double>.Count;
        for (var factors = new Vector<double>(factor); i + lanes <= length; i += lanes)
            MulAdd(factors, Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i)).StoreUnsafe(ref y, i);
        for (; i < length; i++)
            Unsafe.Add(ref y, i) = MulAdd(factor, Unsafe.Add(ref x, i), Unsafe.Add(ref y, i));
    }

    /// <summary>target = a · b, entry by entry</summary>
    public static void Multiply(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref Start(a, target.Length);
        ref double y = ref Start(b, target.Length);
        ref double z = ref MemoryMarshal.GetReference(target);
        nuint i = 0;
        nuint lanes = (nuint)Vector<double>.Count;
        for (; i + lanes <= (nuint)target.Length; i += lanes)
            (Vector.LoadUnsafe(ref x, i) * Vector.LoadUnsafe(ref y, i)).StoreUnsafe(ref z, i);
        for (int at = (int)i; at < target.Length; at++)
            target[at] = a[at] * b[at];
    }

    /// <summary>target += a · b, entry by entry</summary>
    public static void AddProduct(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double x = ref Start(a, target.Length);
        ref double y = ref Start(b, target.Length);
        ref double z = ref MemoryMarshal.GetReference(target);
        nuint i = 0;
        nuint lanes = (nuint)Vector<double>.Count;
        for (; i + lanes <= (nuint)target.Length; i += lanes)
            MulAdd(Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i), Vector.LoadUnsafe(ref z, i))
                .StoreUnsafe(ref z, i);
        for (int at = (int)i; at < target.Length; at++)
            target[at] = MulAdd(a[at], b[at], target[at]);
    }

    /// <summary>target = max(target, floor), entry by entry</summary>
    public static void RaiseTo(Span<double> target, ReadOnlySpan<double> floor)
    {
        for (int i = 0; i < target.Length; i += Vector<double>.Count)
            Store(target, i, Vector.Max(Load(target, i), Load(floor, i)));
    }

    /// <summary>target = exp(target - shift), kept clear of the slow subnormal numbers</summary>
    public static void Exp(Span<double> target, double shift)
    {
        for (int i = 0; i < target.Length; i += Vector<double>.Count)
            Store(target, i, Elementary.Exp(Vector.Max(Load(target, i) - Of(shift), Of(-500))));
    }

    public static void Shift(Span<double> target, double amount)
    {
        for (int i = 0; i < target.Length; i += Vector<double>.Count)
            Store(target, i, Load(target, i) + Of(amount));
    }

    [MethodImpl(Inline)]
    public static void Scale(Span<double> target, double factor)
    {
        for (int i = 0; i < target.Length; i++)
            target[i] *= factor;
    }

    public static double Sum(ReadOnlySpan<double> values)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
            sums += Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)i);
        double sum = Vector.Sum(sums);
        for (; i < values.Length; i++)
            sum += values[i];
        return sum;
    }

    /// <summary>
    /// Turns log weights into weights that sum to one, and returns the log of their former sum. NaN counts as no
    /// weight.
    /// </summary>
    public static double Softmax(Span<double> logWeights)
    {
        double largest = double.NegativeInfinity;
        foreach (ref double weight in logWeights)
        {
            weight = double.IsNaN(weight) ? double.NegativeInfinity : weight;
            largest = weight > largest ? weight : largest;
        }
        if (double.IsNegativeInfinity(largest))
        {
            logWeights.Clear();
            return largest;
        }
        Exp(logWeights, largest);
        double sum = Sum(logWeights);
        Scale(logWeights, 1 / sum);
        return largest + Math.Log(sum);
    }

    /// <summary>a x + y, in a new array.</summary>
    public static double[] Axpy(double a, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double[] result = [.. y];
        AddScaled(result, a, x);
        return result;
    }

    public static double[] Add(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Axpy(1, b, a);

    public static double[] Subtract(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Axpy(-1, b, a);

    public static double[] Scaled(double factor, ReadOnlySpan<double> values)
    {
        var result = new double[values.Length];
        AddScaled(result, factor, values);
        return result;
    }

    [MethodImpl(Inline)]
    private static ref double Start(ReadOnlySpan<double> values, int length) =>
        ref MemoryMarshal.GetReference(values[..length]);

    private static double LongDot(ref double x, ref double y, nuint length)
    {
        nuint i = 0;
        nuint lanes = (nuint)Vector<double>.Count;
        Vector<double> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        for (; i + (4 * lanes) <= length; i += 4 * lanes)
        {
            s0 = MulAdd(Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i), s0);
            s1 = MulAdd(Vector.LoadUnsafe(ref x, i + lanes), Vector.LoadUnsafe(ref y, i + lanes), s1);
            s2 = MulAdd(Vector.LoadUnsafe(ref x, i + (2 * lanes)), Vector.LoadUnsafe(ref y, i + (2 * lanes)), s2);
            s3 = MulAdd(Vector.LoadUnsafe(ref x, i + (3 * lanes)), Vector.LoadUnsafe(ref y, i + (3 * lanes)), s3);
        }
        for (; i + lanes <= length; i += lanes)
            s0 = MulAdd(Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i), s0);
        double sum = Vector.Sum(s0 + s1 + (s2 + s3));
        for (; i < length; i++)
            sum += Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i);
        return sum;
    }
}
