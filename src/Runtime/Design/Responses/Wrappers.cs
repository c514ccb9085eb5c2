using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Holds a response's values against its zeros, truncation and censoring, and finds each row's side.</summary>
internal sealed class Wrappers(ResponseIr response, Frame frame, RowSet used, Evaluator evaluator, Findings findings)
{
    /// <summary>Null if an error has been reported.</summary>
    public Observed? Apply(Observed observed)
    {
        if (!HasZerosAndOthers(observed.Y) || !IsInsideTruncation(observed.Y))
            return null;
        if (!response.IsCensored)
            return observed;
        double[] sides = observed.Sides ?? new double[used.Count];
        return Censor(sides, frame.LeftCensored, -1) && Censor(sides, frame.RightCensored, 1) && HasBothSides(sides)
            ? observed with
            {
                Sides = sides,
            }
            : null;
    }

    private bool HasZerosAndOthers(double[] y)
    {
        if (response.Predictors.FirstOrDefault(predictor => predictor.IsOfZeros) is not { } zeros)
            return true;
        int count = y.AsSpan().Count(0);
        if (count > 0 && count < y.Length)
            return true;
        findings.Add(
            ResponseProblems.NoZeros,
            zeros.Span,
            count == 0
                ? $"none of the {Count(y.Length, "value")} of {Quote(response.Name)} is zero"
                : $"all {Count(y.Length, "value")} of {Quote(response.Name)} are zero",
            count == 0
                ? $"remove {Quote(zeros.Name)}; if zeros could not be recorded, write `truncated` in its place"
                : "check the data, and any `where`"
        );
        return false;
    }

    private bool IsInsideTruncation(double[] y)
    {
        if (response.Truncation is not { } interval)
            return true;
        Input input = frame.Outcome[0];
        double[] values = input.Series.Numbers is { } numbers ? used.Take(numbers) : y;
        int[] outside = Indices(values.Length)
            .Filter(i => !interval.Contains(values[i]) && !(values[i] == 0 && response.HasExtraZeros));
        if (outside.Length == 0)
            return true;
        findings.Add(
            ResponseProblems.OutsideTruncation,
            input.Expression.Span,
            $"{Place(outside[0], input)}: the value is {Number(values[outside[0]])}, but the response is truncated to {interval}{(outside.Length > 1 ? $" ({Count(outside.Length, "row")} in all)" : "")}",
            "widen the interval, or leave those rows out with `where`"
        );
        return false;
    }

    private bool Censor(double[] sides, Input? condition, int side)
    {
        double[] holds = condition is null ? [] : used.Take(condition.Series.Numbers!);
        for (int i = 0; i < holds.Length; i++)
        {
            if (holds[i] == 0)
                continue;
            if (sides[i] == -side)
            {
                findings.Add(
                    ResponseProblems.BadCensoring,
                    condition!.Expression.Span,
                    $"{Place(i, frame.Outcome[0])}: the value is censored on both sides",
                    "change the conditions so that at most one holds in a row"
                );
                return false;
            }
            sides[i] = side;
        }
        return true;
    }

    private bool HasBothSides(double[] sides)
    {
        if (sides[0] == 0 || sides.AsSpan().ContainsAnyExcept(sides[0]))
            return true;
        bool isTime = response.Outcome is EventTimeOutcome;
        findings.Add(
            ResponseProblems.BadCensoring,
            response.Span,
            isTime && sides[0] > 0
                ? $"{Quote(response.Name)} has no events"
                : $"all {Count(sides.Length, "value")} of {Quote(response.Name)} are censored on the {(sides[0] < 0 ? "left" : "right")}",
            isTime ? "check how an event is coded" : "check the condition"
        );
        return false;
    }

    private string Place(int position, Input input) => evaluator.Place(used[position], input.Expression, input.Series);
}
