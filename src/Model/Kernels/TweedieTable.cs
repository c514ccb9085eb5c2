using System.Numerics;
using System.Runtime.CompilerServices;
using static CondInf.Model.Kernels.Elementary;
using static CondInf.Model.Kernels.GammaFunctions;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>
/// The gamma functions in the first terms of <see cref="TweedieSeries"/>, which all rows share when they share the
/// shape α.
/// </summary>
public readonly struct TweedieTable
{
    /// <summary>The largest expected number of amounts for which the terms past the table are negligible.</summary>
    internal const double LargestCount = 32;

    private const int Terms = 96;

    // For j amounts: -(1 + α) j log j - S(j) - S(jα), and minus its derivative in α.
    private readonly Column steady;
    private readonly Column slopes;

    internal TweedieTable(Vector<double> shape)
    {
        for (int i = 0; i < Terms; i += Vector<double>.Count)
        {
            var j = Vector<double>.Indices + Of(i + 1);
            var entropy = j * Log(j);
            Store(steady, i, (-(Of(1) + shape) * entropy) - Stirling(j, 0) - Stirling(j * shape, 0));
            Store(slopes, i, entropy + (j * Stirling(j * shape, 1)));
        }
    }

    internal (Vector<double> Value, Vector<double> ByCount, Vector<double> ByShape) Sum(
        Vector<double> n,
        Vector<double> shape
    )
    {
        var rate = Log(n) + Of(1);
        var growth = (Of(1) + shape) * rate;

        // The terms rise and then fall, so the last that matters is known once every lane is far below its peak.
        var peak = Of(double.NegativeInfinity);
        int used = 0;
        for (bool matters = true; matters && used < Terms; used++)
        {
            var logTerm = Line(steady[used], used + 1, growth);
            peak = IfLess(peak, logTerm, logTerm, peak);
            matters = Vector.GreaterThanAny(logTerm - peak, Of(TweedieSeries.Negligible));
        }

        var total = Of(0);
        var amounts = Of(0);
        var slope = Of(0);
        for (int i = 0; i < used; i++)
        {
            var logTerm = Line(steady[i], i + 1, growth) - peak;
            var term = IfLess(Of(TweedieSeries.Negligible), logTerm, Exp(logTerm), Of(0));
            (total, amounts, slope) = (
                total + term,
                MulAdd(term, Of(i + 1), amounts),
                MulAdd(term, Of(slopes[i]), slope)
            );
        }
        amounts /= total;
        return (
            peak - ((Of(1) + shape) * n) + Log(total * Vector.SquareRoot(shape) / (2 * Math.PI)),
            (Of(1) + shape) * (amounts - n) / n,
            (Of(0.5) / shape) - (slope / total) + (rate * amounts) - n
        );
    }

    [InlineArray(Terms)]
    private struct Column
    {
        private double first;
    }
}
