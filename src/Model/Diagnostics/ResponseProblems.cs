using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>What can go wrong with categories, extra zeros, censoring, truncation and curves.</summary>
internal static class ResponseProblems
{
    public static readonly DiagnosticKind NoOrder = new(
        "CIM3700",
        Severity.Error,
        "An ordinal response has no order",
        "Numbers have an order, and text has none: the alphabet would put `high` before `low`. List the labels from lowest to highest, as in `factor pain levels (\"none\", \"mild\", \"severe\")`."
    );

    public static readonly DiagnosticKind BadCategories = new(
        "CIM3701",
        Severity.Error,
        "An ordinal response has an empty category, or too few or too many",
        "The thresholds on both sides of a category without rows would coincide, so it must be left out of `levels` or merged with a neighbour. A response needs from 2 to 100 categories."
    );

    public static readonly DiagnosticKind OutsideTruncation = new(
        "CIM3702",
        Severity.Error,
        "A value lies outside the truncation",
        "`truncated` gives the values that could have been recorded at all. If values beyond a bound are recorded as that bound, they are censored instead: see `left_censored` and `right_censored`."
    );

    public static readonly DiagnosticKind NoZeros = new(
        "CIM3703",
        Severity.Error,
        "A model of zeros has no zeros, or nothing else",
        "`zero_inflation` and `hurdle` describe the share of zeros, so the response needs both zeros and other values. If zeros could not have been recorded, the response is `truncated` instead."
    );

    public static readonly DiagnosticKind BadCensoring = new(
        "CIM3704",
        Severity.Error,
        "The censoring leaves nothing to estimate",
        "A row is censored on at most one side. If all rows are censored on the same side, the likelihood grows for ever as the mean moves that way."
    );

    public static readonly DiagnosticKind NoStart = new(
        "CIM4700",
        Severity.Error,
        "The likelihood is not finite at its start",
        "A curve is first evaluated with each predictor at its `start`. It must then be finite in every row, and a mean that the family allows. Good starts come from a plot of the data."
    );

    public static readonly DiagnosticKind NoExtraZeros = new(
        "CIM4701",
        Severity.Warning,
        "The share of extra zeros is estimated as zero",
        "The family gives as many zeros as the data has, so the logit of the extra share goes to minus infinity and has no standard error. This is a result on the boundary, and no failure. The other estimates are those of the model without `zero_inflation`."
    );

    public static readonly DiagnosticKind Unbounded = new(
        "CIM4702",
        Severity.Warning,
        "A coefficient is infinite or not determined",
        "The likelihood is flat in this coefficient. Mostly it is on its way to infinity, because some rows have only zeros, no zeros, no events, or only the highest or lowest category. In a curve, two parameters may do the same job. Its value means nothing, so it is shown without a standard error or a test."
    );

    public static Diagnostic BadStart(ResponseIr response, string? place) =>
        response.Curve is { } curve
            ? NoStart.At(
                response.Span,
                place is null
                    ? $"the likelihood of {Quote(response.Name)} is not finite at the start of {Quote(curve.Text)}"
                    : $"at its start, {Quote(curve.Text)} is {place}",
                "give each predictor a `start` near the value that a plot of the data suggests"
            )
            : NoStart.At(
                response.Span,
                $"the likelihood of {Quote(response.Name)} is not finite at its start",
                "check the offsets and any `start`, or rescale the response"
            );

    public static Diagnostic WithoutExtraZeros(ResponseIr response, PredictorIr predictor) =>
        NoExtraZeros.At(
            predictor.Span,
            $"the share of extra zeros in {Quote(response.Name)} is estimated as 0, as family {Quote(response.Family.Name)} accounts for them all",
            "remove `zero_inflation`: the other estimates stay as they are"
        );

    /// <param name="predictor">Null for the mean's.</param>
    public static Diagnostic NotDetermined(ResponseIr response, PredictorIr? predictor, string[] terms) =>
        Unbounded.At(
            predictor?.Span ?? response.Span,
            $"in {(predictor is null ? "" : $"{Quote(predictor.Name)} of ")}{Quote(response.Name)}, the data puts no bound on {List(terms)}",
            response.Curve is null
                ? "remove the term from this formula, or merge the levels that have only one kind of value"
                : "try other values of `start`, or a curve with fewer parameters"
        );
}
