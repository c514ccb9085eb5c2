using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>A response's y and prior weights on the rows that it uses.</summary>
internal sealed record Observed(double[] Y, double[]? Weights, string? Success = null)
{
    /// <summary>Of a censored response: -1 where the true value is at most y, and 1 where it is at least y.</summary>
    public double[]? Sides { get; init; }

    /// <summary>Of an ordinal response, from lowest to highest.</summary>
    public string[]? Categories { get; init; }
}

/// <summary>
/// Reads the left side of a response, and checks it against the family. A null result means that an error has been
/// reported.
/// </summary>
internal sealed class Outcomes(ResponseIr response, Frame frame, RowSet used, Evaluator evaluator, Findings findings)
{
    private const string Correct =
        "correct the value, list it under `missing` in the `data` statement, or leave the row out with `where`";

    private static Interval Unit => new(0, 1, true, true);

    public Observed? Read()
    {
        double[]? weights = frame.Weights is { } input
            ? Checked(input, Scans.NotNegative, false, DesignProblems.BadWeight, "a weight cannot be negative", Correct)
            : null;
        Observed? observed = response.Outcome switch
        {
            SurvivalOutcome => Events(weights),
            EventTimeOutcome => Times(weights),
            _ when response.Family.Outcomes == OutcomeKind.Categories => OrderedCategories.Read(
                response,
                frame.Outcome[0],
                used,
                weights,
                findings
            ),
            SuccessFailureOutcome or ValueOutcome { Trials: not null } => Shares(weights),
            _ when frame.Outcome[0].Series.IsFactor => TwoLabels(frame.Outcome[0], weights),
            _ => response.Family.Outcomes switch
            {
                OutcomeKind.Angles => Angles.Read(response, frame.Outcome[0], used, evaluator, findings),
                OutcomeKind.Proportions => Proportions(weights),
                _ => InSupport(),
            }
                is { } y
                ? new Observed(y, weights)
                : null,
        };
        if (observed is null || (frame.Weights is not null && weights is null))
            return null;
        return response.IsPlain ? observed : new Wrappers(response, frame, used, evaluator, findings).Apply(observed);
    }

    private Observed? Times(double[]? weights) =>
        InSupport() is { } times && Events(weights) is { } events
            ? new Observed(times, weights, events.Success) { Sides = events.Y.Map(happened => 1 - happened) }
            : null;

    private double[]? InSupport()
    {
        FamilyIr family = response.Family;
        bool counts = family.Outcomes == OutcomeKind.Counts;
        var support = family.Support with
        {
            IncludesLow = family.Support.IncludesLow || (response.HasExtraZeros && family.Support.Low == 0),
        };
        return Checked(
            frame.Outcome[0],
            support,
            counts,
            DesignProblems.OutsideSupport,
            $"family {Quote(family.Name)} needs {(counts ? "whole numbers" : "values")} in {support}",
            "correct the value, leave the row out with `where`, or choose a family that allows it"
        );
    }

    private double[]? Proportions(double[]? weights)
    {
        Input input = frame.Outcome[0];
        double[]? y = Checked(
            input,
            Unit,
            frame.Weights is null,
            DesignProblems.OutsideSupport,
            $"without `trials`, family {Quote(response.Family.Name)} needs {(frame.Weights is null ? "0 or 1" : "a proportion in [0, 1]")}",
            "give `trials` for a number of successes, or the trials as `weights` for a proportion; for two other codes, declare the column a `factor`"
        );
        for (int i = 0; y is not null && weights is not null && i < y.Length; i++)
        {
            double successes = y[i] * weights[i];
            if (y[i] == 1 || Math.Abs(successes - Math.Round(successes)) <= 1e-3 * Math.Max(1, weights[i]))
                continue;
            findings.Add(
                DesignProblems.FractionalSuccesses,
                input.Expression.Span,
                $"{Place(i, input)}: {Number(y[i])} of {Number(weights[i])} trials is not a whole number of successes",
                "check that the weights are the numbers of trials"
            );
            break;
        }
        return y;
    }

    private Observed? Shares(double[]? weights)
    {
        bool cbind = response.Outcome is SuccessFailureOutcome;
        double[]? successes = Checked(
            frame.Outcome[0],
            Scans.NotNegative,
            true,
            DesignProblems.OutsideSupport,
            "successes are whole numbers that are not negative",
            "correct the value; for a proportion, give the trials as `weights` instead"
        );
        double[]? other = Checked(
            frame.Outcome[1],
            Scans.NotNegative,
            true,
            cbind ? DesignProblems.OutsideSupport : DesignProblems.BadWeight,
            $"{(cbind ? "failures" : "trials")} are whole numbers that are not negative",
            Correct
        );
        if (successes is null || other is null)
            return null;
        double[] y = new double[used.Count];
        double[] total = new double[used.Count];
        for (int i = 0; i < y.Length; i++)
        {
            double trials = cbind ? successes[i] + other[i] : other[i];
            if (successes[i] > trials)
            {
                findings.Add(
                    DesignProblems.OutsideSupport,
                    frame.Outcome[0].Expression.Span,
                    $"{Place(i, frame.Outcome[0])}: {Number(successes[i])} successes are more than the {Number(trials)} trials in {Quote(frame.Outcome[1].Expression.Span.Text)}",
                    Correct
                );
                return null;
            }
            y[i] = successes[i] / trials;
            total[i] = weights is null ? trials : trials * weights[i];
        }
        return new Observed(y, total);
    }

    private Observed? TwoLabels(Input input, double[]? weights)
    {
        if (
            Factor.Of(input, used, response, findings, dropUnused: input.Series.Labels!.Levels.Length != 2)
            is not { } factor
        )
            return null;
        if (factor.Levels.Length == 2)
            return new Observed(Series.Lookup(factor.Codes, [0, 1]), weights, factor.Levels[1]);
        int rarest = factor.Codes.CountBy(code => code).MinBy(pair => pair.Value).Key;
        findings.Add(
            DesignProblems.OutsideSupport,
            input.Expression.Span,
            $"{Place(Array.IndexOf(factor.Codes, rarest), input)}: with {Quote(factor.Levels[rarest])} the response has {Count(factor.Levels.Length, "label")} ({List(factor.Levels)}), and it needs two",
            "correct the label, or name the success in a comparison, as in `let ill = status == \"ill\"`"
        );
        return null;
    }

    /// <summary>The events of a survival response: 0 and 1, or as R's <c>Surv</c> also allows, 1 and 2.</summary>
    private Observed? Events(double[]? weights)
    {
        Input events = frame.Outcome[1];
        var times = Checked(
            frame.Outcome[0],
            Scans.NotNegative,
            false,
            DesignProblems.OutsideSupport,
            "a survival time cannot be negative",
            Correct
        );
        if (times is null)
            return null;
        if (events.Series.IsFactor)
            return TwoLabels(events, weights);
        double[] codes = used.Take(events.Series.Numbers!);
        if (codes.AsSpan().Contains(2) && Scans.FirstOutside(codes, new Interval(1, 2, true, true), whole: true) < 0)
            return new Observed(Array.ConvertAll(codes, code => code - 1), weights, "2");
        return
            Checked(
                events,
                Unit,
                true,
                DesignProblems.OutsideSupport,
                "an event is 1, and a censored time 0",
                "name the event in a comparison, as in `Surv(time, status == 2)`"
            )
                is { } y
            ? new Observed(y, weights)
            : null;
    }

    private double[]? Checked(Input input, Interval interval, bool whole, DiagnosticKind kind, string rule, string cure)
    {
        double[] values = used.Take(input.Series.Numbers!);
        int first = Scans.FirstOutside(values, interval, whole);
        if (first < 0)
            return values;
        int count = values.Count(value => !interval.Contains(value) || (whole && !double.IsInteger(value)));
        findings.Add(
            kind,
            input.Expression.Span,
            $"{Place(first, input)}: the value is {Number(values[first])}, but {rule}{(count > 1 ? $" ({Count(count, "row")} in all)" : "")}",
            cure
        );
        return null;
    }

    private string Place(int position, Input input) => evaluator.Place(used[position], input.Expression, input.Series);
}
