using System.Numerics;
using System.Runtime.CompilerServices;
using static CondInf.Model.Kernels.Elementary;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>log Γ and its derivatives for x &gt; 0, from Stirling's series at x, or at x + 10 if x is small.</summary>
public static class GammaFunctions
{
    public const int HighestOrder = 6;

    private const int Shift = 10;
    private const int Terms = 10;

    private static readonly double[] Series = DifferentiateSeries();

    private static ReadOnlySpan<double> Factorials => [1, 1, 2, 6, 24, 120];

    /// <summary>A derivative of log Γ: order 0 is itself, 1 the digamma and 2 the trigamma function.</summary>
    public static Vector<double> LogGamma(Vector<double> x, int order)
    {
        var z = IfLess(x, Of(Shift), x + Of(Shift), x);
        var result = Leading(z, order) + Remainder(z, order);
        if (Vector.LessThanAny(x, Of(Shift)))
            result -= IfLess(x, Of(Shift), LogRisingProduct(x, order), Of(0));
        return IfLess(x, Of(0), Of(double.NaN), result);
    }

    /// <summary>A derivative of log Γ(x) - (x - ½) log x + x - ½ log 2π, which keeps its digits for large x.</summary>
    public static Vector<double> Stirling(Vector<double> x, int order)
    {
        var large = Remainder(x, order);
        return Vector.LessThanAny(x, Of(Shift))
            ? IfLess(x, Of(Shift), LogGamma(x, order) - Leading(x, order), large)
            : large;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Leading(Vector<double> x, int order)
    {
        if (order <= 1)
        {
            var log = Log(x);
            return order == 0 ? ((x - Of(0.5)) * log) - x + Of(0.9189385332046728) : log - (Of(0.5) / x);
        }
        var inverse = Of(1) / x;
        return -Power(-inverse, order - 1) * Line(Factorials[order - 2], Factorials[order - 1] / 2, inverse);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Remainder(Vector<double> x, int order)
    {
        var inverse = Of(1) / x;
        return Power(inverse, order + 1) * Polynomial(Series.AsSpan(order * Terms, Terms), inverse * inverse);
    }

    /// <summary>
    /// A derivative of log x(x + 1)...(x + 9). Factors from both ends are paired, to share a division.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> LogRisingProduct(Vector<double> x, int order)
    {
        var product = Of(1);
        var sum = Of(0);
        for (int i = 0; i < Shift / 2; i++)
        {
            var first = x + Of(i);
            var last = x + Of(Shift - 1 - i);
            product *= first * last;
            if (order > 0)
            {
                var inverse = Of(-1) / (first * last);
                sum += Power(first * inverse, order) + Power(last * inverse, order);
            }
        }
        return order == 0 ? Log(product) : -Factorials[order - 1] * sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Power(Vector<double> x, int exponent)
    {
        var power = x;
        for (int i = 1; i < exponent; i++)
            power *= x;
        return power;
    }

    /// <summary>The coefficients of Σ B(2j) / (2j (2j - 1) x^(2j - 1)), and of each of its derivatives.</summary>
    private static double[] DifferentiateSeries()
    {
        ReadOnlySpan<double> bernoulli =
        [
            1.0 / 6,
            -1.0 / 30,
            1.0 / 42,
            -1.0 / 30,
            5.0 / 66,
            -691.0 / 2730,
            7.0 / 6,
            -3617.0 / 510,
            43867.0 / 798,
            -174611.0 / 330,
        ];
        var series = new double[(HighestOrder + 1) * Terms];
        for (int j = 0; j < Terms; j++)
        {
            series[j] = bernoulli[j] / (((2 * j) + 2) * ((2 * j) + 1));
            for (int order = 1; order <= HighestOrder; order++)
                series[(order * Terms) + j] = -((2 * j) + order) * series[((order - 1) * Terms) + j];
        }
        return series;
    }
}
