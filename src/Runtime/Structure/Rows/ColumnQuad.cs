using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Two to four columns of a tile, worked together so that the vector they share is loaded once. Absent ones repeat the
/// last. Loads are unchecked: callers stay within the tile's rows.
/// </summary>
internal readonly ref struct ColumnQuad(
    int count,
    ReadOnlySpan<double> first,
    ReadOnlySpan<double> second,
    ReadOnlySpan<double> third,
    ReadOnlySpan<double> fourth
)
{
    public const int Most = 4;

    private readonly ref double a = ref MemoryMarshal.GetReference(first);
    private readonly ref double b = ref MemoryMarshal.GetReference(second);
    private readonly ref double c = ref MemoryMarshal.GetReference(third);
    private readonly ref double d = ref MemoryMarshal.GetReference(fourth);

    public int Count { get; } = count;

    /// <summary>sums[k] += Σ values · column k, over some rows.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddTransposeProduct(ref double values, nuint row, nuint end, Span<double> sums)
    {
        ref double p = ref a;
        ref double q = ref b;
        ref double r = ref c;
        ref double s = ref d;
        nuint lanes = (nuint)Vector<double>.Count;
        Vector<double> p0 = default,
            q0 = default,
            r0 = default,
            s0 = default,
            p1 = default,
            q1 = default,
            r1 = default,
            s1 = default;
        for (; row + (2 * lanes) <= end; row += 2 * lanes)
        {
            Vector<double> x = Vector.LoadUnsafe(ref values, row);
            Vector<double> y = Vector.LoadUnsafe(ref values, row + lanes);
            p0 = MulAdd(x, Vector.LoadUnsafe(ref p, row), p0);
            p1 = MulAdd(y, Vector.LoadUnsafe(ref p, row + lanes), p1);
            q0 = MulAdd(x, Vector.LoadUnsafe(ref q, row), q0);
            q1 = MulAdd(y, Vector.LoadUnsafe(ref q, row + lanes), q1);
            r0 = MulAdd(x, Vector.LoadUnsafe(ref r, row), r0);
            r1 = MulAdd(y, Vector.LoadUnsafe(ref r, row + lanes), r1);
            s0 = MulAdd(x, Vector.LoadUnsafe(ref s, row), s0);
            s1 = MulAdd(y, Vector.LoadUnsafe(ref s, row + lanes), s1);
        }
        double sumP = Vector.Sum(p0 + p1);
        double sumQ = Vector.Sum(q0 + q1);
        double sumR = Vector.Sum(r0 + r1);
        double sumS = Vector.Sum(s0 + s1);
        for (; row < end; row++)
        {
            double x = Unsafe.Add(ref values, row);
            sumP = sumP + (x * Unsafe.Add(ref p, row));
            sumQ = sumQ + (x * Unsafe.Add(ref q, row));
            sumR = sumR + (x * Unsafe.Add(ref r, row));
            sumS = sumS + (x * Unsafe.Add(ref s, row));
        }
        sums[0] += sumP;
        sums[1] += sumQ;
        if (Count > 2)
            sums[2] += sumR;
        if (Count > 3)
            sums[3] += sumS;
    }

    /// <summary>target += factor · Σ weights[k] · column k, over some rows.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddProduct(double factor, ReadOnlySpan<double> weights, nuint row, nuint end, ref double target)
    {
        ref double p = ref a;
        ref double q = ref b;
        ref double r = ref c;
        ref double s = ref d;
        double byP = factor * weights[0];
        double byQ = factor * weights[1];
        double byR = Count > 2 ? factor * weights[2] : 0;
        double byS = Count > 3 ? factor * weights[3] : 0;
        Vector<double> allP = new(byP);
        Vector<double> allQ = new(byQ);
        Vector<double> allR = new(byR);
        Vector<double> allS = new(byS);
        for (nuint lanes = (nuint)Vector<double>.Count; row + lanes <= end; row += lanes)
        {
            var sum = MulAdd(
                allQ,
                Vector.LoadUnsafe(ref q, row),
                MulAdd(allP, Vector.LoadUnsafe(ref p, row), Vector.LoadUnsafe(ref target, row))
            );
            MulAdd(allS, Vector.LoadUnsafe(ref s, row), MulAdd(allR, Vector.LoadUnsafe(ref r, row), sum))
                .StoreUnsafe(ref target, row);
        }
        for (; row < end; row++)
        {
            double sum = MulAdd(
                byQ,
                Unsafe.Add(ref q, row),
                MulAdd(byP, Unsafe.Add(ref p, row), Unsafe.Add(ref target, row))
            );
            Unsafe.Add(ref target, row) = MulAdd(byS, Unsafe.Add(ref s, row), MulAdd(byR, Unsafe.Add(ref r, row), sum));
        }
    }
}
