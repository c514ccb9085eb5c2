using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>Doubts about the numbers behind a likelihood.</summary>
internal static class IntegralProblems
{
    public static readonly DiagnosticKind UnrestrictedKind = new(
        "CIM4117",
        Severity.Warning,
        "The levels are few for maximum likelihood",
        "Maximum likelihood does not allow for the coefficients that it estimates. With few levels for each, the variances come out too small and the intervals too short. The restricted likelihood cures that, but for this model it has no maximum, or would take minutes or more."
    );

    public static readonly DiagnosticKind FewChangesKind = new(
        "CIM4119",
        Severity.Warning,
        "A binary response seldom changes within a level",
        "Only the levels with both outcomes set the scale of the components, and with it that of the coefficients. The fit is by maximum likelihood, as the restricted one would make that scale far too large."
    );

    public static readonly DiagnosticKind ProfileFailedKind = new(
        "CIM4118",
        Severity.Warning,
        "A profile interval lacks an end",
        "The search for the end of a profile interval failed, as when the likelihood has a second peak, or does not exist beyond some value. The end is left empty."
    );

    public static readonly DiagnosticKind PoorlyDeterminedKind = new(
        "CIM4120",
        Severity.Warning,
        "A standard deviation is poorly determined",
        "The levels are too few, or each says too little, to tell this standard deviation from one several times larger or smaller. Estimates like it are off by a tenth or more even on average. The coefficients' intervals allow for most of that."
    );

    public static Diagnostic PoorlyDetermined(ClusterIr cluster, string[] terms) =>
        PoorlyDeterminedKind.At(
            cluster.Span,
            $"the data says little about the standard deviation of {List(terms)} in `{cluster.Name}`",
            "report it only with its interval"
        );

    public static Diagnostic Overshoot(ResponseIr response, ClusterIr cluster) =>
        PoorlyDeterminedKind.At(
            cluster.Span,
            $"`{response.Name}` has so few levels of `{cluster.Name}`, with so few trials each, that its standard deviation tends to come out too large",
            "report it only with its interval"
        );

    /// <param name="change">Of the term's standard deviation, as a share of it.</param>
    /// <param name="shift">The largest of any estimate, in its standard errors.</param>
    public static Diagnostic Rough(MethodIr method, ClusterIr cluster, string term, double change, double shift) =>
        FitWarnings.RoughApproximationKind.At(
            cluster.Span,
            $"the integral of `{method.Kind.Name()}` is rough on this data: a more exact one would move the estimates by about {Phrases.Rough(shift)} standard errors"
                + (
                    Math.Abs(change) < 0.02
                        ? ""
                        : $", and make the standard deviation of `{term}` in `{cluster.Name}` {(change > 0 ? "larger" : "smaller")} by {(Math.Abs(change) > 0.5 ? "half or more" : $"about {Phrases.Rough(100 * Math.Abs(change))}%")}"
                ),
            method.Kind == MethodKind.Ep
                ? "read that standard deviation as rough; without the cluster of least variance the integral is more exact"
                : "use `method ep`"
        );

    public static Diagnostic UnresolvedSites(ResponseIr response) =>
        FitWarnings.RoughApproximationKind.At(
            response.Span,
            $"the likelihood of `{response.Name}` has a step in some level that no rule resolves, so the estimates are rough",
            response.Link.Range.IsWholeLine
                ? "read a very large standard deviation as only that"
                : "use the family's default link, whose range has no end"
        );

    /// <param name="ratio">Of the coefficients that the levels absorb, to the levels.</param>
    /// <param name="hasFailed">The restricted likelihood was tried.</param>
    public static Diagnostic Unrestricted(double ratio, bool hasFailed) =>
        UnrestrictedKind.At(
            null,
            $"the restricted likelihood {(hasFailed ? "has no maximum" : "would take too long")}, so the standard deviations may be {Phrases.Rough(50 * Math.Min(ratio, 1))}% too small, and the intervals too short",
            hasFailed ? "use `cimc bootstrap`, or fewer terms" : "to wait for it, name the method with `reml = true`"
        );

    public static Diagnostic FewChanges(ResponseIr response, ClusterIr cluster, int changing, int levels) =>
        FewChangesKind.At(
            response.Span,
            $"`{response.Name}` changes within only {Count(changing)} of the {Count(levels)} levels of `{cluster.Name}`, so its standard deviation and the size of its coefficients are very uncertain",
            "report the probabilities of `cimc predict --for average`, which do not depend on that scale"
        );

    public static Diagnostic Plateau(ResponseIr response) =>
        FitWarnings.NotConvergedKind.At(
            response.Span,
            $"the likelihood of `{response.Name}` does not fall as its standard deviation and its coefficients grow together, so both are infinite",
            "a covariate orders the outcomes in every level that changes: remove it, or compare the outcomes' frequencies"
        );

    public static Diagnostic NoRestrictedMaximum(MethodIr method) =>
        FitErrors.InfiniteVarianceKind.At(
            method.Span,
            "the restricted likelihood has no maximum, as when a binary response changes within few levels",
            "remove `reml = true`"
        );

    public static Diagnostic ProfileFailed(int ends) =>
        ProfileFailedKind.At(
            null,
            $"the search for {Count(ends, "end")} of the profile intervals failed, and left {(ends == 1 ? "it" : "them")} empty",
            "use `cimc bootstrap` for those parameters"
        );
}
