using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Reports.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Tables;

/// <summary>The estimates of a fit, as tables for reading.</summary>
internal static class FitTables
{
    public static string NameOf(RatioKind ratio) =>
        ratio switch
        {
            RatioKind.OddsRatio => "odds ratio",
            RatioKind.HazardRatio => "hazard ratio",
            _ => "ratio",
        };

    /// <summary>The intercept, or a baseline hazard.</summary>
    public static bool IsBaseline(Coefficient coefficient) =>
        coefficient.Term == "(Intercept)" || coefficient.Term.StartsWith("(Period ", StringComparison.Ordinal);

    /// <summary>Those of the mean, then any thresholds, then those of each other predictor.</summary>
    public static IEnumerable<ResultTable> Coefficients(ResponseFit response, RatioKind ratio)
    {
        var ir = response.Ir;
        string note = Describe(response.ShownParameters);
        if (ir.Curve is null)
            yield return Coefficients(
                "coefficients",
                $"Coefficients of {ir.Name} ({ir.Family.Name}, {ir.Link.Name} link)",
                response.Fixed,
                ratio,
                note
            );
        if (!response.Thresholds.IsEmpty)
            yield return Coefficients(
                "thresholds",
                $"Thresholds of {ir.Name}",
                [.. response.Thresholds.Select(threshold => threshold with { PValue = double.NaN })],
                RatioKind.None,
                Prose.Sentence(PredictorWords.ThresholdTitle(ir))
            );
        foreach (var (k, predictor) in response.Predictors.Index())
        {
            var own = ir.Predictors.FirstOrDefault(other => other.Name == predictor.Name);
            var exponential =
                own is { IsOfZeros: true } ? RatioKind.OddsRatio
                : own is { Scale: "log", Range.Low: 0 } ? RatioKind.Ratio
                : RatioKind.None;
            bool isLastOfCurve = ir.Curve is not null && k == response.Predictors.Length - 1;
            yield return Coefficients(
                "predictor",
                $"Coefficients of {ir.Name}: {PredictorWords.Title(ir, predictor)}",
                predictor.Fixed,
                exponential,
                isLastOfCurve ? note : ""
            );
        }
    }

    private static ResultTable Coefficients(
        string name,
        string title,
        ImmutableArray<Coefficient> coefficients,
        RatioKind ratio,
        string note
    )
    {
        // A digit fewer than the estimate has.
        static string Exponential(Coefficient term) =>
            IsBaseline(term)
                ? ""
                : Numbers.InLine(
                    new IntervalEstimate(
                        Math.Exp(term.Estimate.Value),
                        10 * Math.Exp(term.Estimate.Value) * term.Estimate.StandardError,
                        Math.Exp(term.Estimate.Lower),
                        Math.Exp(term.Estimate.Upper)
                    )
                );
        return ResultTable.Of(
            name,
            title,
            coefficients,
            [
                Fields<Coefficient>.Label("term", "term", term => term.Term),
                .. Fields<Coefficient>.Estimate("estimate", "estimate", term => term.Estimate),
                Fields<Coefficient>.Number(
                    "df",
                    coefficients.Any(term => double.IsFinite(term.DegreesOfFreedom)) ? "df" : null,
                    term => term.DegreesOfFreedom,
                    Numbers.Freedom
                ),
                Fields<Coefficient>.PValue("p", "p", term => term.PValue),
                new Field<Coefficient>(null, ratio == RatioKind.None ? null : NameOf(ratio), term => Exponential(term)),
            ],
            note
        );
    }

    public static ResultTable[] WithinAndPooled(Fit fit) =>
        [
            .. WithinText
                .Differing(fit)
                .Select(response =>
                    ResultTable.Of(
                        "within_and_pooled",
                        WithinText.Title(response),
                        response.WithinAndPooled,
                        [
                            Fields<EffectPair>.Label("term", "term", pair => pair.Term),
                            new Field<EffectPair>("within", "within levels", pair => Numbers.InLine(pair.Within)),
                            new Field<EffectPair>("pooled", "pooled", pair => Numbers.InLine(pair.Pooled)),
                        ],
                        WithinText.Meaning
                    )
                ),
        ];

    public static ResultTable Components(ClusterFit cluster, bool severalResponses) =>
        ResultTable.Of(
            "components",
            $"Components of {cluster.Ir.Name} ({ClusterText.Size(cluster)})",
            ClusterText.Entries(cluster, ClusterText.TermLabels(cluster, severalResponses)),
            [
                Fields<(string Label, IntervalEstimate)>.Label("parameter", "parameter", entry => entry.Label),
                .. Fields<(string, IntervalEstimate Estimate)>.Estimate(
                    "estimate",
                    "estimate",
                    entry => entry.Estimate,
                    showError: false
                ),
            ],
            cluster.Ir.Relation is { } relation ? Meaning(relation, cluster) : Describe(cluster.MixtureParameters)
        );

    public static ResultTable Correlations(CorrelationFit correlation) =>
        ResultTable.Of(
            "residual_correlations",
            CorrelationText.Title(correlation),
            correlation.AllParameters,
            [
                Fields<ParameterFit>.Label("parameter", "parameter", parameter => parameter.Name),
                .. Fields<ParameterFit>.Estimate(
                    "estimate",
                    "estimate",
                    parameter => parameter.Estimate,
                    showError: false
                ),
            ],
            CorrelationText.Note(correlation)
        );

    private static string Meaning(RelationIr relation, ClusterFit cluster)
    {
        string both = cluster.FreeCorrelations.Any() ? "standard deviations and correlations" : "standard deviations";
        return relation.Kind switch
        {
            RelationKind.Pedigree => $"These are the additive genetic {both}, among the founders.",
            RelationKind.Tree => $"These are the phylogenetic {both}, at the mean depth of the tips.",
            RelationKind.Kinship => $"These are the genetic {both}, for an entry of one in the matrix.",
        };
    }

    private static string Describe(IEnumerable<ParameterFit> parameters) =>
        Prose.Sentence(string.Join("; ", parameters.Select(ClusterText.Describe)));
}
