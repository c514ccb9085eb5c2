using System.Numerics;
using System.Runtime.CompilerServices;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>
/// Exponentials and logarithms to a few units in the last place. They stand in for <c>Vector.Exp</c> and
/// <c>Vector.Log</c>, which do not inline, and of which the first changes its method for all lanes when one of them is
/// large.
/// </summary>
public static class Elementary
{
    // log 2 in two parts, the first short enough that its product with an exponent is exact.
    private const double Log2High = 0.693147180369123816490;
    private const double Log2Low = 1.90821492927058770002e-10;

    // Adding 1.5 * 2^52 rounds to a whole number k, and leaves k + 2046, the sum of two biased exponents, in the lowest
    // bits.
    private const double Rounder = 6755399441055744.0 + 2046;
    private const double TwoTo52 = 4503599627370496.0;
    private const long RootHalfBits = 0x3FE6A09E667F3BCD;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x)
    {
        x = IfLess(x, Of(-746), Of(-746), IfLess(Of(710), x, Of(710), x));
        var rounded = Line(Rounder, 1.4426950408889634, x);
        var k = rounded - Of(Rounder);
        var r = MulAdd(k, Of(-Log2Low), MulAdd(k, Of(-Log2High), x));

        // 2^k as two factors, so that overflow and gradual underflow come out right.
        var bits = Vector.AsVectorInt64(rounded);
        var half = bits >>> 1;
        return (Of(1) + SmallExpm1(r)) * Vector.AsVectorDouble(half << 52) * Vector.AsVectorDouble((bits - half) << 52);
    }

    /// <summary>e^x - 1, given e^x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Expm1(Vector<double> x, Vector<double> exp) =>
        IfLess(Vector.Abs(x), Of(0.35), SmallExpm1(x), exp - Of(1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        // x = 2^k m with m between sqrt(1/2) and sqrt(2). Scaling first takes care of subnormal x.
        var isTiny = Vector.LessThan<double>(x, Of(1e-300));
        var bits =
            Vector.AsVectorInt64(Vector.ConditionalSelect(isTiny, x * Of(TwoTo52), x))
            + new Vector<long>(0x3FF0000000000000 - RootHalfBits);
        var k = (Vector.AsVectorDouble(bits >>> 52) | Of(TwoTo52)) - Of(TwoTo52 + 1023) - (isTiny & Of(52));
        var m = Vector.AsVectorDouble((bits & new Vector<long>(0xFFFFFFFFFFFFF)) + new Vector<long>(RootHalfBits));
        var log = MulAdd(k, Of(Log2High), MulAdd(k, Of(Log2Low), SmallLog1p(m - Of(1))));
        return IfLess(
            Of(0),
            x,
            IfLess(x, Of(double.PositiveInfinity), log, x),
            IfEqual(x, Of(0), Of(double.NegativeInfinity), Of(double.NaN))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log1p(Vector<double> x)
    {
        // The second term restores what rounding 1 + x lost. It is NaN only where the first is not finite.
        var sum = Of(1) + x;
        var lost = (x - (sum - Of(1))) / sum;
        return Log(sum) + IfEqual(lost, lost, lost, Of(0));
    }

    /// <summary>log(1 + x) for x from 0 to 1, at half the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> UnitLog1p(Vector<double> x)
    {
        var isLarge = Vector.LessThan<double>(Of(0.4142135623730951), x);
        return SmallLog1p(Vector.ConditionalSelect(isLarge, Line(-0.5, 0.5, x), x))
            + (isLarge & Of(0.6931471805599453));
    }

    /// <summary>x log y, and 0 where x is 0. Binary data never pays for the logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> XLogY(Vector<double> x, Vector<double> y)
    {
        var vanishes = Vector.Equals(x, Of(0)) | Vector.Equals(y, Of(1));
        return vanishes == Vector<long>.AllBitsSet ? Of(0) : Vector.ConditionalSelect(vanishes, Of(0), x * Log(y));
    }

    /// <summary>
    /// t / (1 - e^-t) - 1 for t ≥ 0, given e^-t. Near zero its Bernoulli series avoids the cancellation.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> GumbelGap(Vector<double> t, Vector<double> decay)
    {
        var even = Polynomial(
            [
                1.0 / 12,
                -1.0 / 720,
                1.0 / 30240,
                -1.0 / 1209600,
                1.0 / 47900160,
                -691.0 / 1307674368000,
                1.0 / 74724249600,
                -3617.0 / 10670622842880000,
            ],
            t * t
        );
        return IfLess(t, Of(0.7), t * MulAdd(t, even, Of(0.5)), (t / (Of(1) - decay)) - Of(1));
    }

    /// <summary>Taylor's series to degree 13, for |r| ≤ 0.35.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SmallExpm1(Vector<double> r)
    {
        var r2 = r * r;
        var r4 = r2 * r2;
        var low = MulAdd(r2, Line(1.0 / 24, 1.0 / 120, r), Line(1.0 / 2, 1.0 / 6, r));
        var middle = MulAdd(r2, Line(1.0 / 40320, 1.0 / 362880, r), Line(1.0 / 720, 1.0 / 5040, r));
        var high = MulAdd(r2, Line(1.0 / 479001600, 1.0 / 6227020800, r), Line(1.0 / 3628800, 1.0 / 39916800, r));
        return MulAdd(r2, MulAdd(r4, MulAdd(r4, high, middle), low), r);
    }

    /// <summary>
    /// log(1 + f) = 2 atanh(s) with s = f / (2 + f), for 1 + f between sqrt(1/2) and sqrt(2). Note that 2s = f - sf.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SmallLog1p(Vector<double> f)
    {
        var s = f / (Of(2) + f);
        var z = s * s;
        var z2 = z * z;
        var z4 = z2 * z2;
        var low = MulAdd(z2, Line(2.0 / 7, 2.0 / 9, z), Line(2.0 / 3, 2.0 / 5, z));
        var middle = MulAdd(z2, Line(2.0 / 15, 2.0 / 17, z), Line(2.0 / 11, 2.0 / 13, z));
        var series = MulAdd(z4, MulAdd(z4, Line(2.0 / 19, 2.0 / 21, z), middle), low);
        return MulAdd(s, MulAdd(z, series, -f), f);
    }
}
