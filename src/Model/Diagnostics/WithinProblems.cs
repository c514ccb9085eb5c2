using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Model.Diagnostics;

/// <summary>What can go wrong with the effects within levels.</summary>
internal static class WithinProblems
{
    public static Diagnostic NoWithinEstimate(ResponseIr response) =>
        FitErrors.SeparatesWithinLevelsKind.At(
            response.Span,
            $"the levels in which `{response.Name}` changes do not determine its effects within levels",
            "use `method auto`, which pools the levels, or remove a term"
        );

    public static Diagnostic MisjudgedLevels(ResponseIr response, ClusterIr cluster, string[] levels) =>
        FitWarnings.TooLittleInformationKind.At(
            response.Span,
            $"in `{response.Name}`, the likelihood of {(levels.Length == 1 ? "level" : "levels")} {List(levels)} of `{cluster.Name}` is far from normal, so the standard deviation and the standard errors may be far too small",
            "use `method conditional(corrected = true)`, or `method auto`"
        );

    /// <param name="shift">In standard errors.</param>
    public static Diagnostic EqualWeights(ResponseIr response, string term, double shift) =>
        FitWarnings.LostPrecisionKind.At(
            response.Span,
            $"in `{response.Name}`, `{term}` gives every level the same weight, and would move by {Rough(shift)} standard errors if each counted by its information",
            "use `method conditional(corrected = true)`, or `method auto`"
        );

    public static Diagnostic RoughComponents(ResponseIr response, ClusterIr cluster) =>
        FitWarnings.ConfoundedKind.At(
            response.Span,
            $"the components of `{response.Name}` in `{cluster.Name}` follow its covariates, and the levels say little each, so their standard deviation may be off by a fifth; the effects within levels hold",
            "for the variance that the covariates leave, add each one's level mean to the formula"
        );

    public static Diagnostic PooledSlope(ResponseIr response, double pValue) =>
        FitWarnings.ConfoundedKind.At(
            response.Span,
            $"a covariate of `{response.Name}` that has a random slope acts differently within and between levels (p = {Rough(pValue)}), and its coefficient mixes the two",
            "for its effect within levels, add its level mean to the formula"
        );

    public static Diagnostic FewSubjects(ResponseIr response) =>
        FitWarnings.TooLittleInformationKind.At(
            response.Span,
            $"a level's periods at risk of `{response.Name}` follow its component, which biases the effects within levels of so few subjects",
            "use `method auto`, and add each covariate's level mean to the formula"
        );

    /// <param name="bias">In standard errors.</param>
    public static Diagnostic BiasLeft(ResponseIr response, string term, double bias) =>
        FitWarnings.TooLittleInformationKind.At(
            response.Span,
            $"the levels hold so little information on `{response.Name}` that even corrected, `{term}` may be too {(bias < 0 ? "low" : "high")} by about {Rough(Math.Abs(bias))} standard errors",
            response.Family.Outcomes == OutcomeKind.Proportions
                ? "with the logit link and one random intercept, the correction is exact"
                : "read its interval as wider by that much"
        );
}
