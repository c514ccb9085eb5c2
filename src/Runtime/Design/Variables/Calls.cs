using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Evaluates operators and functions, checking the types of their arguments.</summary>
internal sealed class Calls(Evaluator evaluator, Findings findings)
{
    public Series? Evaluate(CallExpression call) =>
        call.Function switch
        {
            DataFunction.Factor => evaluator.Categories(call.Arguments[0]),
            DataFunction.IsMissing => IsMissing(call),
            DataFunction.IfElse => IfElse(call),
            DataFunction.Scale => Scale(call),
            >= DataFunction.Mean and <= DataFunction.RootMeanSquare => new Statistics(evaluator, findings).Evaluate(
                call
            ),
            >= DataFunction.Levels and <= DataFunction.Interaction => new Factors(evaluator, findings).Evaluate(call),
            DataFunction.Cut => new Cuts(evaluator, findings).Evaluate(call),
            DataFunction.Lag => new Lags(evaluator, findings).Evaluate(call),
            _ => Arithmetic.IsComparison(call.Function) ? Compare(call) : Calculate(call),
        };

    private Series? Calculate(CallExpression call)
    {
        Series? first = evaluator.Numeric(call.Arguments[0]);
        Series? second = call.Arguments.Length > 1 ? evaluator.Numeric(call.Arguments[1]) : first;
        if (first is null || second is null)
            return null;
        bool date = first.Kind == ColumnKind.Date;
        bool otherDate = second.Kind == ColumnKind.Date;
        ColumnKind kind = call.Function switch
        {
            DataFunction.Add when date != otherDate => ColumnKind.Date,
            DataFunction.Subtract when date && !otherDate => ColumnKind.Date,
            DataFunction.Min or DataFunction.Max when date && otherDate => ColumnKind.Date,
            _ => Arithmetic.IsLogic(call.Function) ? ColumnKind.Logical : ColumnKind.Number,
        };
        return Apply(call, kind, first.Numbers!, second.Numbers!);
    }

    private Series Apply(CallExpression call, ColumnKind kind, double[] a, double[] b) =>
        Series.Of(kind, Arithmetic.Apply(call.Function, a, b, evaluator.FaultAt(call)));

    private Series? Compare(CallExpression call)
    {
        DataExpression leftSide = call.Arguments[0];
        DataExpression rightSide = call.Arguments[1];
        Series? left = evaluator.Evaluate(leftSide);
        Series? right = evaluator.Evaluate(rightSide);
        if (left is null || right is null)
            return null;
        (left, right) = (DateBeside(right, leftSide) ?? left, DateBeside(left, rightSide) ?? right);
        bool equality = call.Function is DataFunction.Equal or DataFunction.NotEqual;
        if (
            equality
            && call.Arguments.FirstOrDefault(side => side is NumberExpression { Value: >= 1L << 53 or <= -(1L << 53) })
                is { } huge
        )
        {
            findings.Add(
                DesignProblems.WrongType,
                huge.Span,
                $"{Quote(huge.Span.Text)} has too many digits to be compared exactly as a number",
                "put it in quotes, to compare it as a label"
            );
            return null;
        }
        if (equality && ComparesLabels(left, right))
        {
            Labels a = evaluator.AsFactor(leftSide, left).Labels!;
            Labels b = evaluator.AsFactor(rightSide, right).Labels!;
            WarnIfAbsent(rightSide, leftSide, a);
            WarnIfAbsent(leftSide, rightSide, b);
            var (x, y) = LabelOperations.Align(a, b);
            return Apply(call, ColumnKind.Logical, x, y);
        }
        double[]? Side(DataExpression side, Series series) =>
            equality
            && series.Kind == ColumnKind.Text
            && series.Doubt?.IsError != true
            && Array.Exists(series.Labels!.Values, double.IsFinite)
                ? LabelOperations.Spelt(series.Labels)
                : evaluator.Numeric(side, series)?.Numbers;
        double[]? first = Side(leftSide, left);
        double[]? second = Side(rightSide, right);
        return first is null || second is null ? null : Apply(call, ColumnKind.Logical, first, second);
    }

    private static bool ComparesLabels(Series left, Series right) =>
        (left.Kind == ColumnKind.Text || right.Kind == ColumnKind.Text)
        && left.Labels is not null
        && right.Labels is not null;

    /// <summary>
    /// Text that is compared with dates is a date, if it reads the same in either order of day and month.
    /// </summary>
    private Series? DateBeside(Series other, DataExpression side)
    {
        if (other.Kind != ColumnKind.Date || side is not TextExpression text)
            return null;
        var days = DateText.Parse(text.Value, DateOrder.DayFirst);
        bool isUnambiguous = days == DateText.Parse(text.Value, DateOrder.MonthFirst);
        return isUnambiguous ? Series.Of(ColumnKind.Date, evaluator.Filled(days)) : null;
    }

    private void WarnIfAbsent(DataExpression side, DataExpression otherSide, Labels other)
    {
        if (side is not TextExpression text || other.Levels.Contains(Spellings.Tidy(text.Value)))
            return;
        findings.Add(
            DesignProblems.AbsentLabel,
            text.Span,
            $"{Quote(otherSide.Span.Text)} is never {Quote(text.Value)}",
            Spelling.Nearest(text.Value, other.Levels) is { } near
                ? $"did you mean {Quote(near)}?"
                : $"its values are {List(other.Levels)}"
        );
    }

    private Series? IsMissing(CallExpression call)
    {
        if (evaluator.Evaluate(call.Arguments[0]) is not { } series)
            return null;
        var values = new double[evaluator.Rows.Count];
        for (int row = 0; row < values.Length; row++)
            values[row] = series.GapAt(row) switch
            {
                0 => 0,
                Labels.Missing => 1,
                var fault => Gaps.FromCode(fault),
            };
        return Series.Of(ColumnKind.Logical, values);
    }

    private Series? IfElse(CallExpression call)
    {
        double[]? condition = evaluator.Condition(call.Arguments[0]);
        DataExpression yesSide = call.Arguments[1];
        DataExpression noSide = call.Arguments[2];
        Series? yes = evaluator.Evaluate(yesSide);
        Series? no = evaluator.Evaluate(noSide);
        if (
            condition is null
            || yes is null
            || no is null
            || !(yes.IsFactor || evaluator.Trust(yesSide, yes))
            || !(no.IsFactor || evaluator.Trust(noSide, no))
        )
            return null;
        if (yes.Kind == ColumnKind.Text || no.Kind == ColumnKind.Text)
            return Series.Of(LabelOperations.Choose(condition, yes.ToLabels(), no.ToLabels()));

        ColumnKind kind =
            noSide is NumberExpression { Value: double.NaN } ? yes.Kind
            : yesSide is NumberExpression { Value: double.NaN } || yes.Kind == no.Kind ? no.Kind
            : ColumnKind.Number;
        Series chosen = Series.Of(kind, Arithmetic.Choose(condition, yes.ToNumbers(), no.ToNumbers()));

        // Identifiers that pass through keep their text, in case the result is used as labels.
        return kind == ColumnKind.Number && (yes.Labels ?? no.Labels) is not null
            ? chosen with
            {
                Labels = LabelOperations.Choose(condition, yes.ToLabels(), no.ToLabels()),
            }
            : chosen;
    }

    private Series? Scale(CallExpression call)
    {
        if (evaluator.Numeric(call.Arguments[0]) is not { } series)
            return null;
        if (Scaling.Fit(series.Numbers!) is { } scaling)
        {
            evaluator.Constants.Scalings[call] = scaling;
            return Series.Of(ColumnKind.Number, scaling.Apply(series.Numbers!));
        }
        if (evaluator.IsFinite(series, RowSet.All(evaluator.Rows.Count)))
            findings.Add(
                DesignProblems.TooFewValues,
                call.Span,
                $"{Quote(call.Arguments[0].Span.Text)} does not vary, so it cannot be scaled",
                "remove it from the model"
            );
        return null;
    }
}
