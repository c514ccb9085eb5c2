using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>
/// Takes the knots of <c>ns</c>, <c>bs</c> and <c>s</c> from the data. Null means that an error has been reported.
/// </summary>
internal sealed class Splines(Evaluator evaluator, Findings findings)
{
    public static bool IsSpline(DataExpression expression) =>
        expression
            is CallExpression { Function: DataFunction.NaturalSpline or DataFunction.BSpline or DataFunction.Smooth };

    /// <summary>
    /// The number of which a variable with several columns is a function; null for any other variable.
    /// </summary>
    public static DataExpression? ArgumentOf(DataExpression variable) =>
        variable is CallExpression call
        && (call.Function is DataFunction.Poly or DataFunction.RawPoly || IsSpline(call))
            ? call.Arguments[0]
            : null;

    /// <summary>In order, without gaps.</summary>
    public static double[] Distinct(double[] values)
    {
        double[] sorted = Sorted(values);
        int count = 0;
        foreach (double value in sorted)
        {
            if (count == 0 || value != sorted[count - 1])
                sorted[count++] = value;
        }
        return sorted[..count];
    }

    /// <summary>
    /// Warns of values at which <c>bs</c> or <c>s</c> is extrapolated. That is what <c>ns</c> is made for.
    /// </summary>
    public static void WarnOutside(CallExpression call, Spline spline, double[] values, Findings findings)
    {
        if (call.Function != DataFunction.NaturalSpline && spline.CountOutside(values) is > 0 and var count)
            findings.Add(
                SmoothProblems.Extrapolated,
                call.Span,
                $"{Quote(call.Span.Text)} is extrapolated in {Count(count, "row")}, outside {Number(spline.Knots[0])} to {Number(spline.Knots[^1])}",
                "do not trust the curve there"
            );
    }

    /// <summary>
    /// As in R, <c>ns</c> and <c>bs</c> see all the rows that have a value, and <c>s</c> only the response's.
    /// </summary>
    public Spline? Fit(CallExpression call, double[] values, RowSet rows)
    {
        var spline =
            call.Function == DataFunction.Smooth ? Penalised(call, rows.Take(values)) : Regression(call, values);
        if (spline is null)
            return null;
        WarnOutside(call, spline, rows.Take(values), findings);
        return evaluator.Constants.Splines[call] = spline;
    }

    private static double[] Sorted(double[] values)
    {
        double[] sorted = [.. Scaling.Present(values)];
        Array.Sort(sorted);
        return sorted;
    }

    private static int Whole(CallExpression call, int argument) =>
        (int)((NumberExpression)call.Arguments[argument]).Value;

    private Spline? Penalised(CallExpression call, double[] values)
    {
        double[] distinct = Distinct(values);
        if (distinct.Length < Whole(call, 1))
            return TooFew(
                call,
                distinct.Length,
                Whole(call, 1),
                distinct.Length >= 3 ? $"write `k = {distinct.Length}` or less" : null
            );

        // A curve that multiplies a number is not centred, as its level is that number's effect.
        bool isCoefficient = call.Arguments is [_, _, _, var by] && evaluator.Evaluate(by) is { IsCategorical: false };
        var spline = PenalisedSpline.Of(values, distinct, Whole(call, 1), isCoefficient);
        return double.IsFinite(Simd.Sum(spline.Weights.Values)) && Distinct(spline.Knots).Length == Whole(call, 1)
            ? spline
            : BadKnots(
                call,
                "its values are too close together, or too far apart, for the arithmetic",
                "round or rescale them"
            );
    }

    private Spline? Regression(CallExpression call, double[] values)
    {
        var (columns, degree, withIntercept) = (Whole(call, 1), Whole(call, 2), Whole(call, 3) == 1);
        bool isNatural = call.Function == DataFunction.NaturalSpline;
        int functions = columns + (withIntercept ? 0 : 1);
        double[] distinct = Distinct(values);
        if (distinct.Length < functions)
            return TooFew(call, distinct.Length, functions, distinct.Length >= 3 ? "ask for fewer columns" : null);

        double[] given = call.Arguments[4..].Map(knot => evaluator.Numeric(knot)?.Numbers![0] ?? double.NaN);
        bool hasBoundary = call.Arguments[4] is not NumberExpression { Value: double.NaN };
        double low = hasBoundary ? Math.Min(given[0], given[1]) : distinct[0];
        double high = hasBoundary ? Math.Max(given[0], given[1]) : distinct[^1];
        double[] inside = Sorted(values).Filter(value => value >= low && value <= high);
        if (!(low < high && double.IsFinite(high - low)) || inside.Length == 0)
            return BadKnots(call, "its boundary knots enclose no values", "give the two ends of the range");

        int count = functions - (isNatural ? 2 : degree + 1);
        double[] interior =
            given.Length > 2 ? given[2..] : Indices(count).Map(j => Spline.Quantile(inside, (j + 1.0) / (count + 1)));
        Array.Sort(interior);
        string cure =
            given.Length > 2
                ? "move it, or remove it"
                : "many rows share that value, so give `knots` yourself, or use `s`";
        for (int j = 0; j < interior.Length; j++)
        {
            if (!(interior[j] > low && interior[j] < high))
                return BadKnots(
                    call,
                    $"the knot {Number(interior[j])} is not between {Number(low)} and {Number(high)}",
                    cure
                );
            if (j >= degree && interior[j - degree] == interior[j])
                return BadKnots(call, $"the knot {Number(interior[j])} is there {degree + 1} times", cure);
        }
        double[] knots = Spline.AllKnots(low, interior, high, degree);
        return isNatural
            ? RegressionSplines.Natural(knots, withIntercept)
            : RegressionSplines.Plain(knots, degree, withIntercept);
    }

    private Spline? TooFew(CallExpression call, int found, int needed, string? cure)
    {
        findings.Add(
            SmoothProblems.TooFewValues,
            call.Span,
            $"{Quote(call.Arguments[0].Span.Text)} has {Count(found, "distinct value")}, and {Quote(call.Span.Text)} needs {needed}",
            cure ?? "a curve needs three values, so use the variable as it is"
        );
        return null;
    }

    private Spline? BadKnots(CallExpression call, string fault, string cure)
    {
        findings.Add(SmoothProblems.BadKnots, call.Span, $"{Quote(call.Span.Text)} makes no spline: {fault}", cure);
        return null;
    }
}
