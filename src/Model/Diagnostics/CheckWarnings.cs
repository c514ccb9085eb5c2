using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>Clear failures of a fitted model against its own data.</summary>
internal static class CheckWarnings
{
    public static readonly DiagnosticKind OverdispersedKind = new(
        "CIM4330",
        Severity.Warning,
        "Overdispersion",
        "The family fixes the variance of an observation by its mean, and the residuals vary much more than that. Standard errors are then too small, above all for covariates that vary within levels, and the surplus leaks into the variance of the components."
    );

    public static readonly DiagnosticKind ExcessZerosKind = new(
        "CIM4331",
        Severity.Warning,
        "Too many zeros",
        "The response is zero far more often than the fitted family allows. Either it is overdispersed, or some zeros have a cause of their own, and then one set of coefficients describes neither part well."
    );

    public static readonly DiagnosticKind CorrelatedRowsKind = new(
        "CIM4332",
        Severity.Warning,
        "Responses correlate within rows",
        "Without `correlate`, the model ties responses together only through the components of their clusters, and takes them to be independent within a row. Here their residuals still correlate. Each response's own coefficients remain sound, but the correlation of the components takes up some of the row's, most of all where levels have few rows, and tests across responses are off."
    );

    public static readonly DiagnosticKind UnequalSpreadKind = new(
        "CIM4800",
        Severity.Warning,
        "The spread follows a covariate",
        "The residuals are much larger at some values of a covariate than at others, and the model does not allow for that. The coefficients are still about right, but their standard errors may be too small or too large, and intervals for new observations are wrong. If the spread grows with the mean, a logarithm or another family may be the simpler cure."
    );

    public static Diagnostic UnequalSpread(ResponseIr response, string term, double ratio) =>
        UnequalSpreadKind.At(
            response.Span,
            $"the residuals of `{response.Name}` are {Rough(ratio)} times as large at some values of `{term}` as at others",
            response.HasDispersionFormula
                ? $"add `{term}` to the formula of `dispersion`"
                : $"add `dispersion ~ {term}` to the response's block"
        );

    public static Diagnostic Overdispersed(ResponseIr response, double ratio) =>
        OverdispersedKind.At(
            response.Span,
            $"the residuals of `{response.Name}` vary {Rough(ratio)} times as much as family `{response.Family.Name}` allows, so its standard errors are too small",
            response.Family switch
            {
                { Outcomes: OutcomeKind.Counts, Shape: null }
                    when !response.Predictors.Any(own => own.Role == PredictorRole.Parameter) =>
                    "use `family negative_binomial`",
                { Outcomes: OutcomeKind.Continuous, Name: "exponential" } => "use `family weibull`",
                { Outcomes: OutcomeKind.Proportions, Name: "binomial" } => "use `family beta_binomial`",
                { Outcomes: OutcomeKind.Proportions } =>
                    "give each row a component of its own: add `(1 | row)`, where `row` is a column that numbers the rows",
                _ => "let the family estimate its parameters, or look for outliers and missing covariates",
            }
        );

    public static Diagnostic ExcessZeros(ResponseIr response, double observed, double expected) =>
        ExcessZerosKind.At(
            response.Span,
            $"`{response.Name}` is zero in {Count((long)observed, "row")}, where the model expects {Count(expected)}",
            "add `zero_inflation ~ 1` to the response's block"
                + (
                    response
                        is {
                            Family: { Outcomes: OutcomeKind.Counts, Shape: null },
                            Dispersion: not null,
                            Predictors: []
                        }
                        ? ", or try `family negative_binomial`"
                        : ""
                )
        );

    /// <param name="together">The responses of the line to paste, as the model writes them.</param>
    public static Diagnostic CorrelatedRows(
        ResponseIr first,
        ResponseIr second,
        double correlation,
        string[] together
    ) =>
        CorrelatedRowsKind.At(
            second.Span,
            $"the residuals of `{first.Name}` and `{second.Name}` have a correlation of {Rough(correlation)} within rows, where the model assumes none",
            (first.Correlation?.Time ?? second.Correlation?.Time) is null
                ? $"add the line `correlate {string.Join(", ", together)}`{(first.Correlation is null && second.Correlation is null ? "" : " in place of the earlier one")}"
                : "add the covariate or the random slope that moves both, or read the correlation of their components with care"
        );
}
