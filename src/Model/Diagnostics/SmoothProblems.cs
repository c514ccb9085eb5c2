using CondInf.Model.Ir;

namespace CondInf.Model.Diagnostics;

/// <summary>Splines and penalised curves.</summary>
internal static class SmoothProblems
{
    public static readonly DiagnosticKind TooFewValues = new(
        "CIM3600",
        Severity.Error,
        "Too few distinct values for a spline",
        "`s` needs as many distinct values as its `k`, and three in each level of its `by`. `ns` and `bs` need more than they have columns. "
            + "Ask for a smaller spline, or treat the variable as a factor."
    );

    public static readonly DiagnosticKind BadKnots = new(
        "CIM3601",
        Severity.Error,
        "The knots make no spline",
        "Interior knots must lie strictly between the boundary knots, and no more of them may coincide than the degree. "
            + "Knots from `df` are quantiles, so they coincide where many rows share one value. Give `knots` yourself, or use `s`, whose knots are quantiles of the distinct values."
    );

    public static readonly DiagnosticKind TooManySmooths = new(
        "CIM3602",
        Severity.Error,
        "Too many curves",
        "Each level of a `by` factor has a curve with a smoothness of its own, and the work grows as the square of their number. "
            + "For the many levels of a cluster, use random coefficients of a small spline, such as `(ns(x, 2) | id)`."
    );

    public static readonly DiagnosticKind NoLevelMeans = new(
        "CIM3603",
        Severity.Warning,
        "Smooths by a factor lack its effect",
        "Each curve of `s(x, by = f)` is centred, as in mgcv. Unless `f` is a term too, the model gives all its levels the same mean."
    );

    public static readonly DiagnosticKind Extrapolated = new(
        "CIM3604",
        Severity.Warning,
        "A spline is used beyond its knots",
        "Outside its boundary knots `s` goes on as a straight line, and `bs` as its last polynomial, which soon runs away. "
            + "The data says nothing of the shape there, and the intervals do not allow for that."
    );

    public static readonly DiagnosticKind TooStiff = new(
        "CIM4600",
        Severity.Warning,
        "A curve uses all its knots",
        "The penalty should decide how much a curve bends. This one has nearly all the degrees of freedom that its `k` allows, so the true curve may bend more. "
            + "Double `k`, and see whether the curve changes."
    );

    public static readonly DiagnosticKind Separates = new(
        "CIM4601",
        Severity.Warning,
        "A smooth separates the response",
        "Over some range of its variable the response is always at one end, such as all failures or all zeros. The curve runs far towards infinity there, and only its penalty stops it. "
            + "Its height, its band, its degrees of freedom and its test then mean little. Leave that range out, or compare the models with and without the smooth."
    );

    public static readonly DiagnosticKind NoTruth = new(
        "CIM5600",
        Severity.Error,
        "A curve has no true shape",
        "A simulation holds each `s` at its fitted shape, so it needs the rows and the responses of the data. "
            + "With a `design`, write the true curve as a formula, and fit the model with `s` from another file."
    );

    public static Diagnostic AtLimit(ResponseIr response, SourceSpan span, string curve, double freedom, int knots) =>
        TooStiff.At(
            span,
            FormattableString.Invariant(
                $"the smooth {Phrases.Quote(curve)} of `{response.Name}` has {freedom:F1} degrees of freedom, near the most that `k = {knots}` allows"
            ),
            "raise `k`, and see whether the curve changes"
        );
}
