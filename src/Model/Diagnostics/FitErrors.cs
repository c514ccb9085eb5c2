using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>Why a model cannot be fitted to its data.</summary>
internal static class FitErrors
{
    public static readonly DiagnosticKind OneLevelKind = Error(
        "CIM4001",
        "A cluster has one level",
        "A variance needs at least two levels, and is poorly known with fewer than five or so. With one level the component cannot be told from the intercept."
    );

    public static readonly DiagnosticKind OneRowALevelKind = Error(
        "CIM4002",
        "Every level has one row",
        "With one row a level, the variance between levels cannot be told from the response's own dispersion. For a binary response, one row says nothing about a variance at all. Counts, and proportions of several trials, may have a level for each row."
    );

    public static readonly DiagnosticKind AliasedRandomTermsKind = Error(
        "CIM4003",
        "A random term repeats others",
        "One column of a cluster's terms is a combination of the others, as in `(1 | g) + (x | g)`, where the intercept stands twice. Its variance cannot be told from theirs. A structure can make up for that: `(1 | g) + (0 + f | g)` fits with `covariance = ar1` or `diagonal`, but not with a free covariance, which already holds the intercept's."
    );

    public static readonly DiagnosticKind NoResidualFreedomKind = Error(
        "CIM4004",
        "No rows are left for the dispersion",
        "The coefficients, and under the conditional method the level effects, fit every row exactly, so nothing is left from which to estimate the dispersion."
    );

    public static readonly DiagnosticKind NoDispersionKind = Error(
        "CIM4005",
        "The model fits the response exactly",
        "No variation is left for the dispersion, so the likelihood has no maximum. Most often the response is constant, or is constant within each level."
    );

    public static readonly DiagnosticKind SeparatingCovariateKind = Error(
        "CIM4006",
        "A covariate separates the response",
        "Some rows are predicted perfectly: a group has only zeros, or all successes lie on one side of a threshold. The coefficient is then infinite, and any finite number printed for it would mean nothing. As it grows, those rows cease to inform the other estimates, whose limit is the fit without them: the message gives the line for that. Report the rows that were left out."
    );

    public static readonly DiagnosticKind SeparatesWithinLevelsKind = Error(
        "CIM4007",
        "The response is separated within levels",
        "Within the levels a covariate, or a contrast between crossed levels, orders the response perfectly, so its conditional estimate is infinite. The likelihood methods also use the differences between levels, and may have a finite one."
    );

    public static readonly DiagnosticKind OutsideLinkRangeKind = Error(
        "CIM4008",
        "The fit leaves the link's range",
        "Some links allow a mean that the family does not, such as a negative count under the identity link. No start lies inside the range, or the best fit lies on its edge, where standard errors do not hold."
    );

    public static readonly DiagnosticKind UnsupportedKind = Error(
        "CIM4009",
        "The method does not take this model",
        "`conditional` and `ep` take every model. `pql` needs normal components. `laplace` takes heavy tails on one cluster, or on the outer of two nested ones. `quadrature` takes one cluster or two nested ones, with at most four dimensions in all."
    );

    public static readonly DiagnosticKind TooManyFactorsKind = Error(
        "CIM4010",
        "Too many latent factors",
        "With m factors, d terms have dm - m(m - 1)/2 + d parameters, which must not exceed the d(d + 1)/2 entries of the covariance. One factor needs three terms, two need five, three need six."
    );

    public static readonly DiagnosticKind TooLargeKind = Error(
        "CIM4011",
        "The fit is too large",
        "The model passes a limit that protects the machine's memory or the user's time. The message gives the size that was asked for."
    );

    public static readonly DiagnosticKind DrawsOutsideRangeKind = Error(
        "CIM4012",
        "Simulated components leave the link's range",
        "The Monte Carlo variance draws components from their fitted distribution. Under a link with a bounded range many draws may give an impossible mean, and an average over the rest would be biased."
    );

    public static readonly DiagnosticKind BreakdownKind = Error(
        "CIM4013",
        "The method breaks down on this data",
        "The equations of the method have no solution at its starting point, so there is no iterate to print. This happens when the link's range is bounded, the model is far larger than the data supports, or the levels differ some hundred million times more than the rows within them."
    );

    public static readonly DiagnosticKind AbsorbedKind = Error(
        "CIM4014",
        "The fixed effects absorb a cluster",
        "The coefficients already give each level an effect of its own, as when every treatment has one plot, or a factor stands both as a term and as a cluster. The data then says nothing about the cluster's variance, on which the standard errors depend."
    );

    public static readonly DiagnosticKind InfiniteVarianceKind = Error(
        "CIM4015",
        "A variance is infinite",
        "Every level has only successes or only failures, or under `reml = true` nearly every one. The larger the variance between levels, the better that is explained, so the likelihood has no maximum and the coefficients no scale."
    );

    public static Diagnostic InfiniteVariance(ResponseIr response, ClusterIr cluster) =>
        InfiniteVarianceKind.At(
            response.Span,
            $"`{response.Name}` never changes within a level of `{cluster.Name}`, so its standard deviation between levels is infinite",
            "the rows of a level repeat one outcome: keep one row for each level, and remove the cluster"
        );

    public static Diagnostic AbsorbedByFixedEffects(ResponseIr response, ClusterIr cluster, string[] terms) =>
        AbsorbedKind.At(
            cluster.Span,
            $"the fixed effects of `{response.Name}` already give each level of `{cluster.Name}` its own {List(terms)}, so that variance cannot be estimated",
            "remove the random term or the fixed one; with one level for each treatment, the treatments are not replicated"
        );

    public static Diagnostic OneLevel(ResponseIr response, ClusterIr cluster) =>
        OneLevelKind.At(
            cluster.Span,
            $"`{cluster.Name}` has only one level in the rows of `{response.Name}`",
            "remove its terms from the formula, or check the column and any `where`"
        );

    public static Diagnostic OneRowALevel(ResponseIr response, ClusterIr cluster, bool freeDispersion) =>
        OneRowALevelKind.At(
            cluster.Span,
            $"every level of `{cluster.Name}` has one row of `{response.Name}`, so its variance cannot be told from "
                + (freeDispersion ? "the dispersion" : "that of a binary outcome"),
            freeDispersion
                ? "remove its terms from the formula, or give a known `dispersion` in the response's block"
                : "remove its terms from the formula"
        );

    public static Diagnostic AliasedRandomTerms(ResponseIr response, ClusterIr cluster, string[] terms) =>
        AliasedRandomTermsKind.At(
            response.Span,
            $"in `{response.Name}`, the other terms on `{cluster.Name}` already determine {List(terms)}",
            "write each term once, as in `(1 | g) + (0 + x | g)`; for a factor use `(f | g)` or `(0 + f | g)`, or restrict its `covariance` to `ar1` or `diagonal`"
        );

    public static Diagnostic NoResidualFreedom(ResponseIr response, int rows, int rank) =>
        NoResidualFreedomKind.At(
            response.Span,
            $"`{response.Name}` has {Count(rows, "row")} and {Count(rank, "coefficient")} or level effects, which leaves none for its dispersion",
            "remove terms, give a known `dispersion`, or if the level effects are the cause use `method laplace`"
        );

    public static Diagnostic NoDispersion(ResponseIr response) =>
        NoDispersionKind.At(
            response.Span,
            $"the model fits `{response.Name}` exactly, so its dispersion has no positive estimate",
            "check that the response varies within levels and is not among its own covariates"
        );

    public static Diagnostic SeparatesWithinLevels(ResponseIr response, string[] terms) =>
        SeparatesWithinLevelsKind.At(
            response.Span,
            $"within the levels, {List(terms)} {(terms.Length > 1 ? "predict" : "predicts")} some rows of `{response.Name}` perfectly, so the conditional estimate is infinite",
            "use `method auto`, which pools the levels, or remove the term"
        );

    public static Diagnostic SeparatesAcrossLevels(ResponseIr response) =>
        SeparatesWithinLevelsKind.At(
            response.Span,
            $"the effects of several clusters together predict some rows of `{response.Name}` perfectly, so their conditional estimates are infinite",
            "use `method auto`, which pools the levels, or remove a slope or a cluster"
        );

    public static Diagnostic OutsideLinkRange(ResponseIr response) =>
        OutsideLinkRangeKind.At(
            response.Span,
            $"the fit of `{response.Name}` does not stay inside {response.Link.Range}, where the `{response.Link.Name}` link gives a mean that `{response.Family.Name}` allows",
            "use the family's default link, which allows every value"
        );

    public static Diagnostic Unsupported(MethodIr method, string obstacle, MethodKind instead) =>
        UnsupportedKind.At(
            method.Span,
            $"`{method.Kind.Name()}{(method.Reml ? "(reml = true)" : "")}` does not take {obstacle}",
            $"use `method {instead.Name()}`"
        );

    public static Diagnostic TooManyFactors(ClusterIr cluster, int terms, int most) =>
        TooManyFactorsKind.At(
            cluster.Span,
            $"the {Count(terms, "term")} of `{cluster.Name}` cannot determine {Count(cluster.Covariance.Factors, "factor")}",
            most > 0 ? $"use at most `factors({most})`" : "use `covariance = unstructured`"
        );

    public static Diagnostic TooManyTerms(ClusterIr cluster, int terms, int most) =>
        TooLargeKind.At(
            cluster.Span,
            $"`{cluster.Name}` has {Count(terms)} random terms, and the limit is {Count(most)}",
            "for a factor of many levels, write `(1 | g:f)` in place of `(f | g)`"
        );

    public static Diagnostic TooManyProducts(ResponseIr response, long products, long most) =>
        TooLargeKind.At(
            response.Span,
            $"the levels and columns of `{response.Name}` need {Count(products)} cross products, and the limit is {Count(most)}",
            "write a factor of many levels as a cluster, `(1 | f)`"
        );

    public static Diagnostic TooManyCrossedLevels(long entries, long most) =>
        TooLargeKind.At(
            null,
            $"the crossed levels need a factor of at least {Count(entries)} entries, and the limit is {Count(most)}",
            "the size grows as the square of the levels outside the largest cluster: merge rare levels, or remove a crossed cluster or its slopes"
        );

    public static Diagnostic TooManyConstraints(ResponseIr response, int constraints, int effects) =>
        TooLargeKind.At(
            response.Span,
            $"the {Count(effects)} level effects of `{response.Name}` overlap in at least {Count(constraints)} ways, too many for the conditional method",
            "use `method laplace`"
        );

    public static Diagnostic TooManyNodes(MethodIr method, double points, long most) =>
        TooLargeKind.At(
            method.Span,
            $"{method.Nodes} nodes in each dimension make {Count(points)} points, and the limit is {Count(most)}",
            "ask for fewer, or leave `nodes` out to have them chosen"
        );

    public static Diagnostic DrawsOutsideRange(ResponseIr response, int lost, int draws) =>
        DrawsOutsideRangeKind.At(
            response.Span,
            $"{Count(lost)} of {Count(draws)} simulated sets of components give `{response.Name}` an impossible mean",
            "use the default standard errors, or the family's default link"
        );

    public static Diagnostic Breakdown(string stage) =>
        BreakdownKind.At(
            null,
            $"the equations of {stage} have no solution for this data",
            "use fewer random terms, and check that the response varies within levels and that its link allows every value"
        );

    private static DiagnosticKind Error(string code, string title, string explanation) =>
        new(code, Severity.Error, title, explanation);
}
