using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using static CondInf.Model.Diagnostics.Phrases;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// How drawn values come to be censored on one side. A condition that compares the response with a limit states the
/// bound. Any other is a flag, which is drawn too, against bounds like those of the data.
/// </summary>
/// <param name="Side">-1 for the left, and 1 for the right.</param>
internal sealed record Censoring(int Side)
{
    /// <summary>Receives one in each censored row, or for <c>Surv</c> in each other row.</summary>
    public Target? Flag { get; private init; }

    public DataExpression? Limit { get; private init; }

    /// <summary>The limit is on the scale of the column, and not on that of the response.</summary>
    private bool IsOfColumn { get; init; }

    /// <exception cref="DiagnosticException">A condition reads the response, but does not say where its bound is.</exception>
    public static Censoring[] Of(ResponseIr response, ModelIr model, Target value)
    {
        var redirection = new Redirection(model, [value]);
        Censoring From(DataExpression condition, int side)
        {
            if (!redirection.IsDrawn(condition))
                return new(side) { Flag = Target.Of(condition, model) };

            // With `pmax` or `pmin` the model censors the column for itself.
            return Comparison(condition, side)
                ?? (
                    value.IsClipped
                        ? new(side)
                        : throw new DiagnosticException(
                            SimulatedResponseProblems.NoBound.At(
                                condition.Span,
                                $"this does not say at which value a drawn {Quote(response.Name)} is censored",
                                $"compare the response with its bound, as in `{value.Name} {(side < 0 ? "<=" : ">=")} 50`, or flag the rows in a column of their own"
                            )
                        )
                );
        }

        Censoring? Comparison(DataExpression condition, int side)
        {
            if (
                response.Outcome is not (ValueOutcome or SuccessFailureOutcome)
                || Resolved(condition, model) is not CallExpression { Arguments: [var left, var right] } call
            )
                return null;
            var (subject, limit, sense) = redirection.IsDrawn(left) ? (left, right, side) : (right, left, -side);
            string name = Target.NameOf(Resolved(subject, model));
            bool isOfResponse = name == Target.NameOf(Resolved(ResponseParts.Outcome(response.Outcome)[0], model));
            if (!isOfResponse && value.Undo(2) < value.Undo(1))
                sense = -sense;
            return
                (call.Function == Equal || call.Function == (sense < 0 ? LessOrEqual : GreaterOrEqual))
                && (isOfResponse || name == value.Name)
                && !redirection.IsDrawn(limit)
                ? new(side) { Limit = limit, IsOfColumn = !isOfResponse }
                : null;
        }

        List<Censoring> sides = [];
        if (response.Outcome is EventTimeOutcome times)
            sides.Add(
                redirection.IsDrawn(times.Event)
                    ? throw new DiagnosticException(
                        StudyProblems.CannotDraw.At(
                            response.Span,
                            $"the event of {Quote(response.Name)} is computed from its time",
                            "give the event a column of its own"
                        )
                    )
                    : new(1) { Flag = Target.Of(times.Event, model) }
            );
        if (response.LeftCensored is { } below)
            sides.Add(From(below, -1));
        if (response.RightCensored is { } above)
            sides.Add(From(above, 1));
        return [.. sides];
    }

    /// <summary>The limit in each row of the table, found as an offset of the response would be.</summary>
    public double[] Limits(ModelIr layout, int response, Table table)
    {
        var limits = new double[table.RowCount];
        if (Limit is NumberExpression constant)
        {
            Array.Fill(limits, constant.Value);
            return limits;
        }
        Array.Fill(limits, double.NaN);
        var responses = layout.Responses.SetItem(response, layout.Responses[response] with { Offsets = [Limit!] });
        var design = DesignBuilder.Build(layout with { Responses = responses }, table).Responses[response];
        for (int i = 0; i < design.SourceRows.Length; i++)
            limits[design.SourceRows[i]] = design.Offset![i];
        return limits;
    }

    /// <summary>What the column records for a value that may lie beyond its limit; null if it does not.</summary>
    public double? Recorded(double value, double limit, Target target)
    {
        if (IsOfColumn)
            return Side * (target.Undo(2) - target.Undo(1)) * (target.Undo(value) - limit) >= 0 ? limit : null;
        if (!(Side * (value - limit) >= 0))
            return null;

        // There and back, a logarithm may come out a hair inside its limit, where the condition would not hold.
        bool isExact = double.IsInteger(target.Undo(limit) - limit) && double.IsInteger(target.Undo(0.5) - 0.5);
        return target.Undo(isExact ? limit : limit + (Side * 1e-13 * (1 + Math.Abs(limit))));
    }

    private static DataExpression Resolved(DataExpression expression, ModelIr model) =>
        expression is NameExpression name && model.Lets.FirstOrDefault(let => let.Name == name.Name) is { } let
            ? Resolved(let.Value, model)
            : expression;
}
