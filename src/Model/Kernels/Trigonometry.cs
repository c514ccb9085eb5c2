using System.Numerics;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>
/// Circular functions by Taylor's series on a reduced range. Sines are accurate for angles up to a million.
/// </summary>
public static class Trigonometry
{
    private const double Rounder = 6755399441055744.0;

    private static ReadOnlySpan<double> SineSeries =>
        [
            -1.0 / 6,
            1.0 / 120,
            -1.0 / 5040,
            1.0 / 362880,
            -1.0 / 39916800,
            1.0 / 6227020800,
            -1.0 / 1307674368000,
            1.0 / 355687428096000,
        ];

    private static ReadOnlySpan<double> CosineSeries =>
        [
            -1.0 / 2,
            1.0 / 24,
            -1.0 / 720,
            1.0 / 40320,
            -1.0 / 3628800,
            1.0 / 479001600,
            -1.0 / 87178291200,
            1.0 / 20922789888000,
        ];

    private static ReadOnlySpan<double> ArctangentSeries =>
        [
            -1.0 / 3,
            1.0 / 5,
            -1.0 / 7,
            1.0 / 9,
            -1.0 / 11,
            1.0 / 13,
            -1.0 / 15,
            1.0 / 17,
            -1.0 / 19,
            1.0 / 21,
            -1.0 / 23,
            1.0 / 25,
            -1.0 / 27,
            1.0 / 29,
            -1.0 / 31,
            1.0 / 33,
            -1.0 / 35,
            1.0 / 37,
            -1.0 / 39,
            1.0 / 41,
        ];

    public static (Vector<double> Sin, Vector<double> Cos) SinCos(Vector<double> x)
    {
        // x = k pi/2 + r, with pi/2 in three parts. The two lowest bits of k give the quadrant.
        var rounded = Line(Rounder, 2 / Math.PI, x);
        var k = rounded - Of(Rounder);
        var r = MulAdd(
            k,
            Of(-2.02226624879595063154e-21),
            MulAdd(k, Of(-6.07710050630396597660e-11), MulAdd(k, Of(-1.57079632673412561417), x))
        );
        var z = r * r;
        var sine = MulAdd(r * z, Polynomial(SineSeries, z), r);
        var cosine = MulAdd(z, Polynomial(CosineSeries, z), Of(1));

        var quadrant = Vector.AsVectorInt64(rounded);
        var isEven = Vector.Equals(quadrant << 63, Vector<long>.Zero);
        return (
            Vector.ConditionalSelect(isEven, sine, cosine) ^ Vector.AsVectorDouble(quadrant >>> 1 << 63),
            Vector.ConditionalSelect(isEven, cosine, sine)
                ^ Vector.AsVectorDouble((quadrant + Vector<long>.One) >>> 1 << 63)
        );
    }

    public static Vector<double> Atan(Vector<double> x)
    {
        // The angle is 0, pi/4 or pi/2, plus one of at most pi/8.
        var size = Vector.Abs(x);
        var low = Of(0.41421356237309503);
        var high = Of(2.414213562373095);
        var t =
            IfLess(size, low, size, IfLess(high, size, Of(-1), size - Of(1)))
            / IfLess(size, low, Of(1), IfLess(high, size, size, size + Of(1)));
        var start = IfLess(size, low, Of(0), IfLess(high, size, Of(Math.PI / 2), Of(Math.PI / 4)));
        return Vector.CopySign(start + MulAdd(t * t * t, Polynomial(ArctangentSeries, t * t), t), x);
    }
}
