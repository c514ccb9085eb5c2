namespace CondInf.Model.Diagnostics;

/// <summary>CIM17xx: formulas for parameters, extra zeros, truncation, censoring and curves.</summary>
internal static class ResponseErrors
{
    public static readonly DiagnosticKind UnknownParameter = new(
        "CIM1701",
        Severity.Error,
        "A formula for no parameter",
        "In the block of a response, `name ~ formula` takes `dispersion`, a parameter that the family declares, `zero_inflation` or "
            + "`hurdle`. Where the mean is an expression, it also takes each name that the expression uses."
    );

    public static readonly DiagnosticKind FixedParameter = new(
        "CIM1702",
        Severity.Error,
        "A formula for a fixed parameter",
        "A parameter is either fixed, by its family or by a value in the model, or it follows a formula."
    );

    public static readonly DiagnosticKind BadCurve = new(
        "CIM1703",
        Severity.Error,
        "Incomplete curve",
        "`response y = expression` gives the mean itself, so it takes no link. Each name to be estimated has a formula and a start, "
            + "as in `top ~ 1 + (1 | id) start 200`. Every other name is a column."
    );

    public static readonly DiagnosticKind BadWrapper = new(
        "CIM1704",
        Severity.Error,
        "The clause does not suit the response",
        "Extra zeros, truncation and censoring need values on a line. They do not apply to categories, angles or the periods of a "
            + "discrete `Surv`. A response has zero inflation or a hurdle, and not both."
    );

    public static readonly DiagnosticKind BadTruncation = new(
        "CIM1705",
        Severity.Error,
        "Unusable truncation",
        "`truncated` gives the values that could have been seen, on the scale of the data. It must leave out some of the family's "
            + "values, and keep more than one."
    );

    public static readonly DiagnosticKind BadDistributionFunction = new(
        "CIM1706",
        Severity.Error,
        "Wrong distribution function",
        "`log_cdf` is the log of P(Y ≤ y), and `log_survival` that of P(Y > y). They were compared with sums or integrals of the "
            + "compiled density, and differ at the point in the message."
    );

    public static readonly DiagnosticKind EmptyEnd = new(
        "CIM1707",
        Severity.Error,
        "A closed end without a mass",
        "Extra zeros, truncation and censoring read a continuous family's density at a closed end of its support as the probability "
            + "of that value, as it is for `tweedie`. An end without such a mass must be open."
    );
}
