using System.Globalization;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>Values that a response allows, with which a table without outcomes gives its design.</summary>
internal static class StandIns
{
    /// <summary>Truncation and censoring do not shape the design, and would only reject the placeholders.</summary>
    public static ResponseIr Unbounded(ResponseIr response) =>
        response is { IsCensored: false, Truncation: null }
            ? response
            : response with
            {
                Outcome = response.Outcome is EventTimeOutcome times
                    ? new ValueOutcome(times.Time, null)
                    : response.Outcome,
                Truncation = null,
                LeftCensored = null,
                RightCensored = null,
            };

    /// <summary>A model of zeros needs both zeros and other values.</summary>
    public static TableColumn Of(ResponseIr response, Target target, int rows)
    {
        double value = response.Family.Outcomes switch
        {
            OutcomeKind.Proportions or OutcomeKind.Angles => response.HasExtraZeros ? 1 : 0,
            OutcomeKind.Counts => Math.Round(SomeValueIn(response.Family.Support)),
            _ => SomeValueIn(response.Family.Support),
        };
        var random = new RandomSource(0);
        return DesignTable.Numbers(
            target.Name,
            Indices(rows)
                .Map(row => target.Undo(response.HasExtraZeros && (row < 2 ? row : random.Next(2)) == 0 ? 0 : value))
        );
    }

    /// <summary>The declared levels, or one more than the true thresholds, or those of the data.</summary>
    /// <exception cref="DiagnosticException">None of them is there.</exception>
    public static string[] Categories(Pilot pilot, int response, Target target, ResponseTruthIr? truth)
    {
        var model = pilot.Model.Ir;
        if (model.Factors.FirstOrDefault(factor => factor.Name == target.Name) is { Levels: [_, _, ..] levels })
            return [.. levels];
        if (
            truth?.Formulas.FirstOrDefault(formula => formula.Name == "thresholds") is
            { Coefficients: [{ Name: null }, ..] given }
        )
            return Indices(given.Length + 1).Map(k => (k + 1).ToString(CultureInfo.InvariantCulture));
        if (pilot.Fit() is not null)
            return DesignBuilder.Build(model, pilot.Data!).Responses[response].Thresholds!.Categories;
        string name = model.Responses[response].Name;
        throw new DiagnosticException(
            StudyProblems.NoTruth.At(
                truth?.Span ?? model.Responses[response].Span,
                $"{Quote(name)} has no true value for its thresholds",
                $"give them, as in `truth {name} {{ thresholds (-1, 0, 1) }}`, or name data to estimate them from"
            )
        );
    }

    private static double SomeValueIn(Interval support)
    {
        if (support.Contains(1))
            return 1;
        if (double.IsFinite(support.High - support.Low))
            return (support.Low + support.High) / 2;
        return double.IsFinite(support.Low) ? support.Low + 1 : support.High - 1;
    }
}
