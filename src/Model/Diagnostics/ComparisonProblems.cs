using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>What stands in the way of comparing fits.</summary>
internal static class ComparisonProblems
{
    public static readonly DiagnosticKind DifferentDataKind = new(
        "CIM4201",
        Severity.Error,
        "The models are fitted to different observations",
        "Likelihoods, AIC and BIC compare only between models of the same values. A covariate with missing values drops rows from one model alone, and a transformed response is another response."
    );

    public static readonly DiagnosticKind DifferentMeasuresKind = new(
        "CIM4202",
        Severity.Warning,
        "One likelihood is a probability and the other a density",
        "A discrete family gives probabilities and a continuous one densities, which depend on the unit of the response. Their AIC and BIC are not on one scale."
    );

    public static readonly DiagnosticKind NoTestKind = new(
        "CIM4203",
        Severity.Warning,
        "There is no likelihood ratio test",
        "The test needs one model to be a special case of the other, with every remaining parameter still meaningful, and both fits at their maximum."
    );

    public static readonly DiagnosticKind LeftOutKind = new(
        "CIM4204",
        Severity.Warning,
        "A method was left out",
        "Without `--method`, a comparison runs each method that can fit the model, and names those that cannot."
    );

    public static Diagnostic DifferentResponses(
        string first,
        string[] firstResponses,
        string second,
        string[] secondResponses
    ) =>
        DifferentDataKind.At(
            null,
            $"{first} models {List(firstResponses)}, and {second} models {List(secondResponses)}",
            "give both the same responses; to test whether they are related, use `covariance = diagonal` in one"
        );

    public static Diagnostic DifferentRows(
        ResponseIr response,
        string first,
        int firstRows,
        string second,
        int secondRows
    ) =>
        DifferentDataKind.At(
            response.Span,
            firstRows == secondRows
                ? $"{first} and {second} use different rows or values of `{response.Name}`"
                : $"{first} uses {Count(firstRows, "row")} of `{response.Name}`, and {second} uses {Count(secondRows)}",
            "give both the same data, and drop the incomplete rows from both, as in `where !is.na(x)`"
        );

    public static Diagnostic DifferentWeights(ResponseIr response, string first, string second) =>
        DifferentDataKind.At(
            response.Span,
            $"{first} and {second} give `{response.Name}` different weights or trials, which for a discrete response makes other observations",
            "give both the same weights and trials"
        );

    public static Diagnostic DifferentMeasures(ResponseIr response, string first, string firstFamily, string second) =>
        DifferentMeasuresKind.At(
            response.Span,
            $"for `{response.Name}`, `{firstFamily}` in {first} and `{response.Family.Name}` in {second} do not both give densities or both probabilities",
            "do not choose between these two by AIC or BIC"
        );

    public static Diagnostic NotNested(string larger) =>
        NoTestKind.At(
            null,
            $"no smaller model is a regular special case of {larger}, so it has no likelihood ratio test",
            "compare it by AIC or BIC"
        );

    public static Diagnostic NotAtMaximum(string smaller, string larger) =>
        NoTestKind.At(
            null,
            $"{smaller} is a special case of {larger}, but one of the fits is not at its maximum",
            "read the warnings of both fits, and simplify the one in trouble"
        );

    public static Diagnostic LeftOut(MethodKind method, Diagnostic cause) =>
        LeftOutKind.At(cause.Span, $"`{method.Name()}` was left out: {cause.Message}", "read the other columns");
}
