using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>The rows at one end of a response's range that its terms predict perfectly.</summary>
/// <param name="Conditions">In words, such as "`f` = `control`".</param>
internal sealed record SeparatedEnd(bool IsHigh, int Rows, string[] Conditions);

/// <summary>The wordings of <see cref="FitErrors.SeparatingCovariateKind"/>.</summary>
internal static class SeparationProblems
{
    private const int MostConditions = 6;

    public static Diagnostic OfAll(ResponseIr response) =>
        FitErrors.SeparatingCovariateKind.At(
            response.Span,
            $"all values of `{response.Name}` lie at one end of its range, so its intercept is infinite",
            "check the column and any `where`, or remove the response"
        );

    /// <summary>For rows that no category or threshold describes.</summary>
    public static Diagnostic OfTerms(ResponseIr response, string[] terms, int rows, int all) =>
        FitErrors.SeparatingCovariateKind.At(
            response.Span,
            $"{(terms.Length > 1 ? "a combination of " : "")}{List(terms)} predicts "
                + $"{(rows == all ? "all" : rows == 0 ? "some" : $"{Count(rows)} of the {Count(all)}")} rows of `{response.Name}` perfectly, so an estimate is infinite",
            terms.Length > 1 ? "use fewer of these terms" : "remove the term, or simplify it"
        );

    public static Diagnostic OfRows(ResponseIr response, SeparatedEnd[] ends, string cure) =>
        FitErrors.SeparatingCovariateKind.At(
            response.Span,
            $"`{response.Name}` {string.Join(", and ", ends.Select(end => Words(response, end)))}, so an estimate is infinite",
            cure
        );

    /// <param name="isJoint">
    /// A <c>where</c> would take the rows from the other responses too, but a zero weight does not.
    /// </param>
    /// <param name="kept">The condition that holds on the other rows, if one can be written.</param>
    /// <param name="constant">The factors that it leaves with one level.</param>
    public static string LeaveOut(ResponseIr response, bool isJoint, string? kept, string[] constant)
    {
        string step =
            kept is null ? "leave those rows out"
            : !isJoint ? $"add the line {Code($"where {kept}")}"
            : response.Weights is { } weights
                ? $"change the response's weights to {Code($"weights ({weights.Span.Text}) * ({kept})")}"
            : $"add {Code($"weights {kept}")} to the response's block";
        return $"for the other estimates, which those rows do not inform, {step}"
            + (constant.Length > 0 ? $" and take {List(constant)} out of the formula" : "")
            + "; or merge categories, or remove the term";
    }

    public static string NothingLeft(string[] variables) =>
        $"no row is left to inform the other estimates: report the split itself, or take {List(variables)} out of the formula";

    /// <summary>Whole, as it is to be pasted. A name within it may have backticks of its own.</summary>
    private static string Code(string text) => text.Contains('`') ? $"`` {text} ``" : $"`{text}`";

    private static string Words(ResponseIr response, SeparatedEnd end)
    {
        string outcome =
            response.Outcome is SurvivalOutcome ? (end.IsHigh ? "has only events" : "has no events")
            : response.Family.Outcomes == OutcomeKind.Proportions
                ? (end.IsHigh ? "has only successes" : "has only failures")
            : $"is {Number(end.IsHigh ? response.Family.Support.High : response.Family.Support.Low)}";
        string rows = response.Outcome is SurvivalOutcome ? "" : $" in the {Count(end.Rows, "row")}";
        int unnamed = end.Conditions.Length - MostConditions;
        return $"{outcome}{rows} where {string.Join(", or ", end.Conditions.Take(MostConditions))}"
            + (unnamed > 0 ? $", or {Count(unnamed)} more" : "");
    }
}
