using System.Globalization;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>The value of a statistic in each level that has one.</summary>
internal sealed record FittedStatistic(ColumnKind Kind, string[] Levels, double[] Values);

/// <summary>Evaluates <c>mean</c> and its kin. New rows take the values that the fit had.</summary>
internal sealed class Statistics(Evaluator evaluator, Findings findings)
{
    public Series? Evaluate(CallExpression call)
    {
        if (Grouping.Of(call.Arguments.AsSpan()[1..], evaluator) is not { } levels)
            return null;

        // One call in the text may hold several statistics, as `scale` does.
        string key = string.Create(CultureInfo.InvariantCulture, $"{call.Span.Start} {call.Function}");
        if (evaluator.Constants.AreGiven)
            return OnNewRows(call, levels, evaluator.Constants.Statistics[key]);
        if (Compute(call, levels) is not var (kind, values))
            return null;
        int[] known = Indices(values.Length).Filter(level => !double.IsNaN(values[level]));
        evaluator.Constants.Statistics[key] = new FittedStatistic(
            kind,
            known.Map(level => levels.Levels[level]),
            known.Map(level => values[level])
        );
        return Series.Of(kind, Series.Lookup(levels.Codes, values));
    }

    private static double Of(DataFunction statistic, double[] values)
    {
        int count = values.Length;
        double Spread(double centre) =>
            count < 2 ? double.NaN : Math.Sqrt(values.Sum(value => (value - centre) * (value - centre)) / (count - 1));
        if (statistic is DataFunction.Minimum or DataFunction.Maximum or DataFunction.Median)
            Array.Sort(values);
        return statistic switch
        {
            _ when count == 0 => double.NaN,
            DataFunction.Mean => Scaling.Mean(values),
            DataFunction.StandardDeviation => Spread(Scaling.Mean(values)),
            DataFunction.RootMeanSquare => Spread(0),
            DataFunction.Minimum => values[0],
            DataFunction.Maximum => values[^1],
            _ => (values[(count - 1) / 2] / 2) + (values[count / 2] / 2),
        };
    }

    private (ColumnKind Kind, double[] Values)? Compute(CallExpression call, Labels levels)
    {
        // A faulty row would change the value of all the others, whether or not it is used itself.
        if (
            evaluator.Numeric(call.Arguments[0]) is not { } x
            || !evaluator.IsFinite(x, RowSet.All(evaluator.Rows.Count))
        )
            return null;
        double[] numbers = x.Numbers!;
        bool isSpread = call.Function is DataFunction.StandardDeviation or DataFunction.RootMeanSquare;
        int[][] rows = Grouping.Rows(levels, numbers);
        double[] values = rows.Map(own => Of(call.Function, own.Map(row => numbers[row])));
        for (int level = 0; level < values.Length; level++)
        {
            if (double.IsFinite(values[level]) || rows[level].Length < 2)
                continue;
            findings.Add(
                DesignProblems.NotFinite,
                call.Span,
                $"{Quote(call.Span.Text)} is too large for a number",
                "rescale the values"
            );
            return null;
        }
        return (x.Kind == ColumnKind.Date && !isSpread ? ColumnKind.Date : ColumnKind.Number, values);
    }

    private Series? OnNewRows(CallExpression call, Labels levels, FittedStatistic fitted)
    {
        var known = fitted.Levels.Zip(fitted.Values).ToDictionary();
        double[] values = levels.Levels.Map(level => known.GetValueOrDefault(level, double.NaN));
        var used = new bool[values.Length];
        Scans.MarkUsed(levels.Codes, used);
        int[] unseen = Indices(values.Length).Filter(level => used[level] && double.IsNaN(values[level]));
        if (unseen.Length > 0 && call.Arguments.Length > 1)
        {
            if (Compute(call, levels) is not var (_, own))
                return null;
            foreach (int level in unseen)
                values[level] = own[level];
            findings.Add(
                PreparationProblems.StatisticOfNewRows,
                call.Span,
                $"the fit has no {Quote(call.Span.Text)} for {List(unseen.Map(level => Grouping.Shown(levels.Levels[level])))}, so it is computed from the new rows",
                "give all the rows of each new level, and not only those to predict"
            );
        }
        return Series.Of(fitted.Kind, Series.Lookup(levels.Codes, values));
    }
}
