using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Evaluates <c>lag</c> as dplyr does: the value some rows earlier, whatever time lies between.</summary>
internal sealed class Lags(Evaluator evaluator, Findings findings)
{
    public Series? Evaluate(CallExpression call)
    {
        DataExpression value = call.Arguments[0];
        if (
            evaluator.Evaluate(value) is not { } series
            || !(series.IsFactor || evaluator.Trust(value, series))
            || EarlierRows(call) is not { } earlier
        )
            return null;
        if (series.IsCategorical)
            series = series with { Labels = evaluator.AsFactor(value, series).Labels };
        return series with
        {
            Numbers = series.Numbers is { } numbers ? earlier.Map(row => row < 0 ? double.NaN : numbers[row]) : null,
            Labels = series.Labels is { } labels
                ? labels with
                {
                    Codes = earlier.Map(row => row < 0 ? Labels.Missing : labels.Codes[row]),
                }
                : null,
            HasGaps = true,
            Source = null,
        };
    }

    /// <summary>For each row, the one that it looks back to, or -1.</summary>
    private int[]? EarlierRows(CallExpression call)
    {
        int steps = (int)((NumberExpression)call.Arguments[1]).Value;
        int count = evaluator.Rows.Count;
        Series? order =
            call.Arguments[2] is NumberExpression
                ? Series.Of(ColumnKind.Number, Indices(count).Map(row => (double)row))
                : evaluator.Numeric(call.Arguments[2]);
        if (
            order?.Numbers is not { } times
            || !evaluator.IsFinite(order, RowSet.All(count))
            || Grouping.Of(call.Arguments.AsSpan()[3..], evaluator) is not { } levels
        )
            return null;

        var earlier = new int[count];
        Array.Fill(earlier, -1);
        foreach (int[] rows in Grouping.Rows(levels, times))
        {
            Array.Sort(rows.Map(row => times[row]), rows);
            for (int i = 1; i < rows.Length; i++)
            {
                if (times[rows[i]] == times[rows[i - 1]])
                {
                    ReportTie(call, Math.Min(rows[i - 1], rows[i]), Math.Max(rows[i - 1], rows[i]));
                    return null;
                }
                earlier[rows[i]] = i < steps ? -1 : rows[i - steps];
            }
        }
        return earlier;
    }

    private void ReportTie(CallExpression call, int first, int second) =>
        findings.Add(
            PreparationProblems.TiedOrder,
            call.Span,
            $"{evaluator.Places.Of(evaluator.Rows[second])} has the same {Quote(call.Arguments[2].Span.Text)} as {evaluator.Places.WithinFile(evaluator.Rows[first])}, so neither comes first",
            "name with `by` all that tells such rows apart, or remove the repeated row"
        );
}
