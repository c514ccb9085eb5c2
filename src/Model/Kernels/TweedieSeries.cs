using System.Numerics;
using static CondInf.Model.Kernels.Elementary;
using static CondInf.Model.Kernels.GammaFunctions;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>The series in the density of a Poisson number of gamma amounts.</summary>
public static class TweedieSeries
{
    internal const double Negligible = -38;

    private const int MaxTerms = 400;

    /// <param name="shape">The same in every lane.</param>
    public static TweedieTable Tabulate(Vector<double> shape) => new(shape);

    /// <summary>The series from a table for its shape, in the lanes that the table covers.</summary>
    public static (Vector<double> Value, Vector<double> ByCount, Vector<double> ByShape) CompoundPoisson(
        Vector<double> count,
        Vector<double> shape,
        in TweedieTable table
    )
    {
        var isLarge = Vector.GreaterThan(count, Of(TweedieTable.LargestCount));
        var small = table.Sum(Vector.ConditionalSelect(isLarge, Of(1), count), shape);
        if (isLarge == Vector<long>.Zero)
            return small;
        var large = CompoundPoisson(Vector.ConditionalSelect(isLarge, count, Of(1000)), shape);
        return (
            Vector.ConditionalSelect(isLarge, large.Value, small.Value),
            Vector.ConditionalSelect(isLarge, large.ByCount, small.ByCount),
            Vector.ConditionalSelect(isLarge, large.ByShape, small.ByShape)
        );
    }

    /// <summary>
    /// log(y f(y)) at the mean y, for n expected amounts of shape α, with its derivatives in n and in α. The term for j
    /// amounts is √α / 2π · exp(-(1 + α)(j log(j/n) - j + n) - S(j) - S(jα)), where S is the remainder of Stirling's
    /// formula.
    /// </summary>
    public static (Vector<double> Value, Vector<double> ByCount, Vector<double> ByShape) CompoundPoisson(
        Vector<double> count,
        Vector<double> shape
    )
    {
        var isValid =
            Vector.GreaterThan(count, Of(0))
            & Vector.LessThan(count + shape, Of(double.PositiveInfinity))
            & Vector.GreaterThan(shape, Of(0));
        var n = Vector.ConditionalSelect(isValid, count, Of(1));

        // The terms form a bell. Steps of up to half its width sum it to rounding error, however many terms it has.
        var stride = Vector.Max(Of(1), Vector.Floor(0.5 * Vector.SquareRoot(n / (Of(1) + shape))));
        var centre = Vector.Max(Of(1), Vector.Floor(n));
        var peak = Vector.Max(LogTerm(centre, n, shape, out _), LogTerm(centre + stride, n, shape, out _));

        var total = Of(0);
        var byCount = Of(0);
        var byShape = Of(0);
        for (int direction = 1; direction >= -1; direction -= 2)
        {
            var j = direction > 0 ? centre + stride : centre;
            var isLive = isValid;
            for (int step = 0; step < MaxTerms; step++, j += direction * stride)
            {
                var logTerm = LogTerm(j, n, shape, out var distance) - peak;
                isLive &= Vector.GreaterThanOrEqual(j, Of(1)) & Vector.GreaterThan(logTerm, Of(Negligible));
                if (isLive == Vector<long>.Zero)
                    break;
                var term = Exp(logTerm);
                total += Vector.ConditionalSelect(isLive, term, Of(0));
                byCount += Vector.ConditionalSelect(isLive, term * (j - n), Of(0));
                byShape += Vector.ConditionalSelect(isLive, term * (distance + (j * Stirling(j * shape, 1))), Of(0));
            }
        }
        var value = peak + Log(total * stride * Vector.SquareRoot(shape) / (2 * Math.PI));
        return (
            Vector.ConditionalSelect(isValid, value, Of(double.NaN)),
            (Of(1) + shape) * byCount / (total * n),
            (Of(0.5) / shape) - (byShape / total)
        );
    }

    private static Vector<double> LogTerm(
        Vector<double> j,
        Vector<double> n,
        Vector<double> shape,
        out Vector<double> distance
    )
    {
        distance = (j * Log1p((j - n) / n)) - (j - n);
        return (-(Of(1) + shape) * distance) - Stirling(j, 0) - Stirling(j * shape, 0);
    }
}
