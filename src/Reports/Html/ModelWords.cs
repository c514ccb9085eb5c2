using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Reports.Text;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Html;

/// <summary>A fitted model in words, and as the methods paragraph of a paper.</summary>
internal static class ModelWords
{
    public static string Of(ResponseFit response, Fit fit)
    {
        var ir = response.Ir;

        var varying = fit
            .Clusters.Select(cluster =>
                (
                    cluster.Ir.Name,
                    Terms: cluster.Terms.Where(term => term.Response == ir.Name).Select(Varying).ToArray()
                )
            )
            .Where(cluster => cluster.Terms.Length > 0)
            .Select(cluster => $" Each level of `{cluster.Name}` has its own {All(cluster.Terms)}.");
        string size =
            ir.Outcome is SurvivalOutcome
                ? $"{Phrases.Count(response.Observations, "period")} at risk"
                : Phrases.Count(response.Observations, "row");
        return $"`{ir.Name}` ({size}{(response.DroppedRows > 0 ? $", {Phrases.Count(response.DroppedRows)} dropped" : "")}) follows the {Name(ir.Family.Name)} family"
            + string.Concat(PredictorWords.Wrappers(ir).Select(wrapper => $", {wrapper},"))
            + (
                ir.Curve is { } curve
                    ? $" with the mean `{curve.Text}`. Its `{curve.Name}` "
                    : $" with the {Name(ir.Link.Name)} link, and "
            )
            + Dependence(ir.Fixed)
            + (
                ir.Offsets.IsEmpty
                    ? "."
                    : $", with the offset {Phrases.List([.. ir.Offsets.Select(offset => offset.Span.Text)])}."
            )
            + string.Concat(
                ir.Predictors.Where(predictor => !predictor.IsThreshold)
                    .Select(predictor => $" Its `{predictor.Name}` {Dependence(predictor.Fixed)}.")
            )
            + (
                response.Thresholds.IsEmpty
                    ? ""
                    : $" Its {response.Thresholds.Length + 1} categories are divided by {(ir.HasEquidistantThresholds ? "equidistant" : "free")} thresholds."
            )
            + (PredictorWords.Censoring(response) is [_, ..] censored ? $" It has {All(censored)}." : "")
            + (response.References.IsEmpty ? "" : $" {Prose.Sentence(Prose.References(response))}")
            + string.Concat(response.Contrasts.Select(factor => $" {Prose.Sentence(Prose.Contrasts(factor))}"))
            + (
                response.Success is { } success
                    ? $" {(ir.Outcome is EventTimeOutcome ? "An event" : "A success")} is `{success}`."
                    : ""
            )
            + (ir.Weights is { } weights ? $" Rows are weighted by `{weights.Span.Text}`." : "")
            + (ir.InDegrees ? " It is modelled in radians." : "")
            + string.Concat(varying);
    }

    public static string Of(ClusterFit cluster) =>
        $"The components of the {Phrases.Count(cluster.Levels, "level")} of `{cluster.Ir.Name}` {(cluster.Ir.Relation is null ? "are independent draws from" : "follow")} {Law(cluster)}{Relation(cluster)}."
        + (
            cluster.Terms.DistinctBy(term => term.Response).Count() > 1
            && cluster.Correlations.Any(row => row.Any(entry => entry is not null))
                ? " Their correlations tie the responses together."
                : ""
        );

    public static string Methods(Fit fit, string version)
    {
        bool several = fit.Responses.Length > 1;
        string[] sentences =
        [
            $"We fitted a {(several ? "multivariate " : "")}{Kind(fit)} {(fit.Clusters.IsEmpty ? "" : "mixed ")}model to "
                + $"{All([.. fit.Responses.Select(response => $"{response.Ir.Name} ({string.Join(", ", Facts(response))})")])}.",
            .. fit.Clusters.Select(cluster =>
                $"The random components of {cluster.Ir.Name} ({Phrases.Count(cluster.Levels, "level")}) followed {Law(cluster)}{Relation(cluster)}."
            ),
            fit.Responses.SelectMany(response => response.Smooths).ToArray() is [_, ..] curves
                ? $"The smooths {All([.. curves.Select(curve => $"{curve.Test.Smooth} ({curve.Knots} knots)").Distinct()])} were penalised cubic regression splines, whose smoothness was estimated as a variance component, and were tested as by Wood (2013)."
                : "",
            .. fit.Correlations.Select(correlation =>
                CorrelationText.Sentence(correlation).Replace("`", "", StringComparison.Ordinal)
            ),
            several && !fit.Clusters.IsEmpty && fit.Correlations.All(correlation => correlation.Ir.Time is not null)
                ? "Given the components, the responses were taken to be independent."
                : "",
            fit.Responses.Any(response => response.DroppedRows > 0)
                ? $"A row with a missing value or no weight was left out{(several ? " only for the responses that needed that value" : "")}."
                : "",
            $"Estimation was by {Method(fit)}, in CondInf {version}.",
            fit.Method.StandardErrors switch
            {
                StandardErrorKind.Conditional => "Standard errors are conditional on the random components.",
                StandardErrorKind.MonteCarlo =>
                    $"Standard errors come from {Phrases.Count(fit.Method.Draws, "draw")} of the random components.",
                StandardErrorKind.Robust =>
                    $"The coefficients' standard errors are cluster-robust over {Prose.Units(fit)}, with the bias-reduced linearisation (CR2) of Bell and McCaffrey.",
                StandardErrorKind.KenwardRoger =>
                    "The coefficients' standard errors have the adjustment of Kenward and Roger.",
                _ => "",
            },
            $"We give 95% {(fit.Method.ProfileIntervals ? "profile likelihood" : "Wald")} intervals, and type III Wald tests {Reference(fit)}.",
            fit.Converged ? "" : "The fit did not converge.",
        ];
        return string.Join(' ', sentences.Where(sentence => sentence != ""));
    }

    private static string Kind(Fit fit) =>
        fit.Responses.Any(response => response.Ir.Curve is not null) ? "nonlinear"
        : fit.Responses.All(response => response.Ir.IsQuadratic) ? "linear"
        : "generalised linear";

    private static string[] Facts(ResponseFit response)
    {
        var ir = response.Ir;
        return
        [
            $"{Name(ir.Family.Name)} family",
            ir.Curve is { } curve ? $"mean {curve.Text}" : $"{Name(ir.Link.Name)} link",
            .. PredictorWords.Wrappers(ir),
            .. ir
                .Predictors.Where(predictor =>
                    predictor.Role is PredictorRole.Dispersion or PredictorRole.Parameter
                    && !predictor.Fixed.Terms.IsEmpty
                )
                .Select(predictor =>
                    $"{predictor.Name} depending on {All([.. predictor.Fixed.Terms.Select(term => term.Label)])}"
                ),
            Phrases.Count(response.Observations, "observation"),
            .. PredictorWords.Censoring(response),
        ];
    }

    private static string Dependence(FormulaIr formula) =>
        formula.Terms.IsEmpty
            ? "has no covariates"
            : $"depends on {Phrases.List([.. formula.Terms.Select(term => term.Label)])}";

    private static string Varying(ComponentTerm term) =>
        (term.Column == "(Intercept)" ? "intercept" : $"effect of `{term.Column}`")
        + (term.Predictor is { } name ? $" in `{name}`" : "");

    private static string Relation(ClusterFit cluster) =>
        cluster.Ir.Relation?.Kind switch
        {
            null => "",
            RelationKind.Pedigree =>
                ", with covariances between levels in proportion to their additive relationships in the pedigree, inbreeding included",
            RelationKind.Tree =>
                ", with the covariances between levels of Brownian motion on the tree, scaled to a mean depth of one",
            _ => ", with covariances between levels in proportion to the kinship matrix",
        };

    private static string Reference(Fit fit) =>
        fit.Method.StandardErrors switch
        {
            StandardErrorKind.Robust =>
                "with Satterthwaite's degrees of freedom, and Hotelling's approximation for several coefficients at once",
            StandardErrorKind.KenwardRoger => "with Kenward and Roger's scaled F and degrees of freedom",
            _ when fit.Responses.Any(response => response.Fixed.Any(term => double.IsFinite(term.DegreesOfFreedom))) =>
                "with Satterthwaite's degrees of freedom",
            _ => "referred to the chi-squared distribution",
        };

    private static string Method(Fit fit)
    {
        var method = fit.Method;
        string criterion = method.Reml ? "restricted maximum likelihood" : "maximum likelihood";
        bool isExact = fit.Clusters.IsEmpty || fit.Responses.All(response => response.Ir.IsQuadratic);
        return method.Kind switch
        {
            MethodKind.Conditional when method.Corrected =>
                "conditional inference (Pelck and Labouriau, 2021), with the effects within levels from a conditional or modified profile likelihood, and the other parameters from the restricted marginal likelihood",
            MethodKind.Conditional => "conditional inference (Pelck and Labouriau, 2021)",
            MethodKind.Pql => "penalised quasi-likelihood",
            MethodKind.Quadrature =>
                $"{criterion} with adaptive Gauss–Hermite quadrature ({Phrases.Count(method.Nodes ?? 1, "node")})",
            MethodKind.Laplace => isExact ? criterion : $"{criterion} with the Laplace approximation",
            MethodKind.Ep => $"{criterion} with expectation propagation",
            MethodKind.Auto => $"the method {method.Kind.Name()}",
        };
    }

    private static string Law(ClusterFit cluster)
    {
        string parameters = string.Join(
            ", ",
            cluster.MixtureParameters.Select(own =>
                $"{own.Name} {(own.IsEstimated ? "estimated" : $"= {Numbers.Value(own.Estimate)}")}"
            )
        );
        var covariance = cluster.Ir.Covariance;
        string structure =
            cluster.Terms.Length == 1
                ? ""
                : covariance.Kind switch
                {
                    CovarianceKind.Unstructured => cluster.Correlations.Sum(row => row.Count(entry => entry is null))
                    > cluster.Terms.Length
                        ? " with a block-diagonal covariance"
                        : " with an unstructured covariance",
                    CovarianceKind.Diagonal => " without correlations",
                    CovarianceKind.Exchangeable when covariance.SharesVariance =>
                        " with equal variances and correlations",
                    CovarianceKind.Ar1 when covariance.SharesVariance =>
                        " with equal variances and first-order autoregressive correlations",
                    CovarianceKind.Exchangeable => " with equal correlations",
                    CovarianceKind.Ar1 => " with first-order autoregressive correlations",
                    CovarianceKind.Factors =>
                        $" with a covariance of {Phrases.Count(covariance.Factors, "latent factor")}",
                    _ => covariance.Edges.IsEmpty
                        ? " without correlations between responses"
                        : $" whose only partial correlations between responses are {All([.. covariance.Edges.Select(edge => $"{edge.First.Response}–{edge.Second.Response}")])}",
                };
        return $"a {(cluster.Terms.Length > 1 ? "multivariate " : "")}{Name(cluster.Ir.Mixture?.Name ?? "normal")} distribution{(parameters == "" ? "" : $" ({parameters})")}{structure}";
    }

    private static string All(string[] items) => Phrases.Join(items, most: int.MaxValue);

    /// <summary>As a paper spells it.</summary>
    public static string Name(string name) =>
        string.Join(
            ' ',
            name.Split('_')
                .Select(word =>
                    word is "gaussian" or "poisson" or "tweedie" or "mises" or "student" or "laplace" or "weibull"
                        ? char.ToUpperInvariant(word[0]) + word[1..]
                        : word
                )
        );
}
