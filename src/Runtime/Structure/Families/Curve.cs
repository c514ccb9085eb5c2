using System.Numerics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A density on a stretch of the line, or probabilities on its whole numbers. It has scratch space, so it serves one
/// thread.
/// </summary>
internal abstract class Curve(bool isDiscrete)
{
    private const int Size = PanelRule.Size;

    private readonly double[] points = new double[Size],
        values = new double[Size];

    public bool IsDiscrete => isDiscrete;

    public double Low { get; protected set; } = double.NegativeInfinity;

    /// <summary>Not included.</summary>
    public double High { get; protected set; } = double.PositiveInfinity;

    /// <summary>The density at the points of the last <see cref="Mass"/>, in order.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>How far the last <see cref="Mass"/> was from a polynomial: a generous bound on its error.</summary>
    public double Roughness { get; private set; }

    public double At(double point)
    {
        points[0] = point;
        Evaluate(1);
        return values[0];
    }

    /// <param name="width">For whole numbers, at most sixteen or else a power of two.</param>
    public double Mass(double start, double width)
    {
        if (isDiscrete && width <= Size)
        {
            for (int i = 0; i < Size; i++)
                points[i] = start + i;
            Evaluate((int)width);
            Roughness = 0;
            return Simd.Sum(Values[..(int)width]);
        }
        var rule = isDiscrete ? PanelRule.Discrete(width) : PanelRule.Continuous;
        for (int i = 0; i < Size; i++)
            points[i] = start - (isDiscrete ? 0.5 : 0) + (width * rule.Nodes[i]);
        Evaluate(Size);
        Roughness = width * (Math.Abs(Simd.Dot(rule.Even, values)) + Math.Abs(Simd.Dot(rule.Odd, values)));
        return width * Simd.Dot(rule.Weights, values);
    }

    /// <summary>The integral or sum of the curve times a smooth function of the point.</summary>
    public double Moment(double start, double width, Func<double, double> function)
    {
        Mass(start, width);
        bool isSum = isDiscrete && width <= Size;
        var rule =
            isSum ? null
            : isDiscrete ? PanelRule.Discrete(width)
            : PanelRule.Continuous;
        double sum = 0;
        for (int i = 0; i < (isSum ? width : Size); i++)
            sum += values[i] > 0 ? (rule is null ? 1 : width * rule.Weights[i]) * values[i] * function(points[i]) : 0;
        return sum;
    }

    /// <summary>The mass of a stretch on which the curve is smooth.</summary>
    public double Between(double start, double end)
    {
        double mass = 0;
        for (double width; start < end; start = isDiscrete ? start + width : end)
            mass += Mass(start, width = Usable(end - start));
        return mass;
    }

    /// <summary>The greatest width that <see cref="Mass"/> takes, up to this one.</summary>
    public double Usable(double width) => isDiscrete && width > Size ? Math.ScaleB(1, Math.ILogB(width)) : width;

    /// <summary>
    /// The highest point that ever finer grids find. The log density guides them even where the density underflows.
    /// </summary>
    public (double Point, double LogDensity) Peak(double centre, double reach)
    {
        var best = (Point: centre, LogDensity: double.NegativeInfinity);
        for (double step = reach / 8; step > (isDiscrete ? 0.25 : 1e-9); step /= 4, centre = best.Point)
        {
            for (int i = 0; i < Size; i++)
                points[i] = Math.Clamp(centre + ((i - 7.5) * step), Low, isDiscrete ? High - 1 : High);
            for (int i = 0; i < Size && isDiscrete; i++)
                points[i] = Math.Round(points[i]);
            LogDensity(points, values);
            for (int i = 0; i < Size; i++)
                best = values[i] > best.LogDensity && double.IsFinite(values[i]) ? (points[i], values[i]) : best;
        }
        return best;
    }

    protected abstract void LogDensity(ReadOnlySpan<double> at, Span<double> logDensity);

    /// <summary>What is not a finite number has overflowed far out in a tail, and counts as zero.</summary>
    private void Evaluate(int count)
    {
        LogDensity(points.AsSpan(0, count), values.AsSpan(0, count));
        for (int i = 0; i < count; i += Vector<double>.Count)
        {
            var log = new Vector<double>(values, i);
            var isOrdinary = Vector.LessThan<double>(Vector.Abs(log), Lanes.Of(700));
            (Elementary.Exp(log & isOrdinary) & isOrdinary).CopyTo(values, i);
        }
    }
}
