using System.Globalization;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Evaluates <c>cut</c>, with R's intervals and their labels.</summary>
internal sealed class Cuts(Evaluator evaluator, Findings findings)
{
    public Series? Evaluate(CallExpression call)
    {
        if (evaluator.Numeric(call.Arguments[0]) is not { } x || Breaks(call, x) is not { } breaks)
            return null;
        double Option(int place) => ((NumberExpression)call.Arguments[place]).Value;
        bool right = Option(1) != 0;
        int closedTwice =
            Option(2) == 0 ? -1
            : right ? 0
            : breaks.Length - 2;
        string[] ends = Spelt(breaks, (int)Option(3));
        string[] levels = Indices(breaks.Length - 1)
            .Map(k =>
                $"{(right && k != closedTwice ? '(' : '[')}{ends[k]},{ends[k + 1]}{(right || k == closedTwice ? ']' : ')')}"
            );

        List<double> outside = [];
        int Interval(double value)
        {
            int found = Array.BinarySearch(breaks, value);
            int interval =
                found < 0 ? ~found - 1
                : right ? found - 1
                : found;
            if (interval >= 0 && interval < levels.Length)
                return interval;
            if (found >= 0 && closedTwice >= 0)
                return closedTwice;
            outside.Add(value);
            return Labels.Missing;
        }
        int[] codes = x.Numbers!.Map(value => double.IsNaN(value) ? Gaps.ToCode(value) : Interval(value));
        if (outside.Count > 0)
            findings.Add(
                PreparationProblems.OutsideBreaks,
                call.Span,
                $"{Quote(call.Span.Text)} is missing in {Count(outside.Count, "row")}, with values such as {Number(outside[0])} that lie in no interval",
                breaks.Contains(outside[0])
                    ? "add `include.lowest = TRUE`"
                    : "widen the breaks, perhaps to `-Inf` and `Inf`"
            );
        return Series.Of(new Labels(codes, levels, levels.Map(_ => double.NaN))) with { IsFactor = true };
    }

    /// <summary>With the fewest digits, from those asked for, that tell the breaks apart.</summary>
    private static string[] Spelt(double[] breaks, int digits)
    {
        string[] ends = breaks.Map(value => Spelt(value + 0.0, digits));
        return ends.Distinct().Count() == ends.Length ? ends : Spelt(breaks, digits + 1);
    }

    /// <summary>C's <c>%g</c>, which R pads before a positive infinity.</summary>
    private static string Spelt(double value, int digits)
    {
        if (double.IsInfinity(value))
            return value > 0 ? " Inf" : "-Inf";
        static string Trimmed(string text) =>
            text.Contains('.', StringComparison.Ordinal) ? text.TrimEnd('0').TrimEnd('.') : text;
        var culture = CultureInfo.InvariantCulture;
        string[] parts = value.ToString(string.Create(culture, $"e{digits - 1}"), culture).Split('e');
        int exponent = int.Parse(parts[1], culture);
        return exponent < -4 || exponent >= digits
            ? $"{Trimmed(parts[0])}e{exponent.ToString("+00;-00", culture)}"
            : Trimmed(value.ToString(string.Create(culture, $"F{digits - 1 - exponent}"), culture));
    }

    private double[]? Breaks(CallExpression call, Series x)
    {
        if (x.Kind == ColumnKind.Date)
        {
            findings.Add(
                DesignProblems.WrongType,
                call.Span,
                "`cut` takes numbers, and these are dates",
                "cut the days from a start, as in `cut(date - min(date), 4)`"
            );
            return null;
        }
        List<double> breaks = [];
        foreach (DataExpression end in call.Arguments[4..])
        {
            if (evaluator.Numeric(end) is not { } series)
                return null;
            breaks.Add(series.Numbers![0]);
        }
        breaks.Sort();
        if (!double.IsNaN(breaks[0]) && breaks.Distinct().Count() == breaks.Count)
            return [.. breaks];
        findings.Add(
            PreparationProblems.BadLevels,
            call.Span,
            $"the breaks of {Quote(call.Span.Text)} are {Join(breaks.ConvertAll(Number))}",
            "give breaks that all differ"
        );
        return null;
    }
}
