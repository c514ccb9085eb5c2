using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>What can go wrong with correlated residuals.</summary>
internal static class CorrelationProblems
{
    public static readonly DiagnosticKind BadCorrelation = new(
        "CIM1550",
        Severity.Error,
        "These residuals cannot be correlated",
        "`correlate` names two or more responses of the model, and `correlation` is written like `ar1(time | id)`. "
            + "A response takes part in one of them at most. A survival time in discrete periods has several observations in a row, and takes part in none."
    );

    public static readonly DiagnosticKind SameTime = new(
        "CIM3550",
        Severity.Error,
        "Two rows of a level are at one time",
        "Two residuals at one time would have a correlation of one. Either a row is there twice, or the grouping is too coarse, as when subjects are numbered anew in each centre."
    );

    public static readonly DiagnosticKind BadTime = new(
        "CIM3551",
        Severity.Error,
        "The time does not suit the correlation",
        "`ar1` counts whole steps, and `exponential` takes any numbers or dates. Labels have no order of their own, so `ar1` takes them only where a `factor` statement lists their `levels`."
    );

    public static readonly DiagnosticKind NotEstimable = new(
        "CIM3552",
        Severity.Error,
        "The data cannot determine a residual correlation",
        "A correlation needs pairs of residuals: rows with both responses, or levels with two rows. Free correlations need more rows or levels than responses or times. "
            + "An unstructured correlation already holds all that a random intercept on the same levels could add."
    );

    public static readonly DiagnosticKind TooManyTimes = new(
        "CIM3553",
        Severity.Error,
        "A residual correlation is too large",
        "An unstructured correlation has a parameter for each pair of times or responses. "
            + "Where the model is not Gaussian throughout, each level has a component for every time that occurs in the data. Both are limited."
    );

    public static readonly DiagnosticKind UnsupportedKind = new(
        "CIM4550",
        Severity.Error,
        "This does not take correlated residuals",
        "Correlated residuals are fitted by a likelihood. If every response is Gaussian and every component normal, that is exact, and is `method laplace`. "
            + "Else `laplace`, `quadrature` and `ep` integrate over a component for each row. The conditional method and `pql` take the rows as independent."
    );

    public static readonly DiagnosticKind UndeterminedKind = new(
        "CIM4551",
        Severity.Warning,
        "A residual correlation is undetermined or on its boundary",
        "The likelihood is flat in this parameter, or is largest at the end of its range, so it has no interval. "
            + "Two times may never meet in a level, a random term may explain the same pattern, or there may be no correlation to find."
    );

    public static readonly DiagnosticKind SerialKind = new(
        "CIM4552",
        Severity.Warning,
        "Neighbouring rows of a level correlate",
        "Given its components, the model takes a level's rows as independent. Here a residual still resembles the one before it. "
            + "The standard errors of trends are then too small, and the variance between levels too large. The rows are ordered by a covariate that looks like a time, or else as in the file."
    );

    public static Diagnostic Unsupported(SourceSpan? span, string what, CorrelationIr correlation, string cure) =>
        UnsupportedKind.At(span ?? correlation.Span, $"{what} does not take `{correlation.Text}`", cure);

    /// <param name="clause">The one to paste; null if the response cannot take it.</param>
    public static Diagnostic Serial(
        ResponseIr response,
        string cluster,
        string? time,
        double correlation,
        string? clause
    ) =>
        SerialKind.At(
            response.Span,
            $"within {Quote(cluster)}, the residuals of {Quote(response.Name)} that are neighbours in {(time is null ? "the file" : Quote(time))} have a correlation of about {Rough(correlation)}, where the model assumes none",
            (time is null ? "if the rows are in the order of a `time`, " : "")
                + (
                    clause is null
                        ? "give the levels a further random term in time"
                        : $"add `{clause}` to its block, or a random slope"
                )
        );

    public static Diagnostic Undetermined(CorrelationIr correlation, IReadOnlyList<string> names) =>
        UndeterminedKind.At(
            correlation.Span,
            $"the data does not determine {List(names)} of `{correlation.Text}`",
            "do not report it; use a simpler correlation, or remove a random term that explains the same pattern"
        );

    public static Diagnostic NoOwnSpread(ResponseIr response, CorrelationIr correlation) =>
        UndeterminedKind.At(
            response.Span,
            $"the row components of `{correlation.Text}` take all the spread of {Quote(response.Name)}, so its dispersion is as good as zero",
            "the response is normal on the scale of its link: transform it so, as in `log(y)`, and use `family gaussian`"
        );

    public static Diagnostic Singular(CorrelationIr correlation, int blocks, int labels) =>
        NotEstimable.At(
            correlation.Span,
            $"the likelihood of `{correlation.Text}` has no maximum, as some residuals follow exactly from the others",
            correlation.Time is null
                ? "leave out a response that is computed from the others, or that has too few rows"
                : $"{Count(blocks, "level")} are too few for {Count(labels, "time")}, or some time has too few rows: use `ar1` or `exponential`"
        );

    public static Diagnostic OnBoundary(CorrelationIr correlation, IReadOnlyList<string> names) =>
        UndeterminedKind.At(
            correlation.Span,
            $"`{correlation.Text}` has {List(names)} at the end of the range",
            "the coefficients remain sound, but do not report this as an estimate"
        );
}
