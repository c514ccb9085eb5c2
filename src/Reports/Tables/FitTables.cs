using CondInf.Model.Diagnostics;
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

    public static ResultTable Coefficients(ResponseFit response, RatioKind ratio)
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
            "coefficients",
            $"Coefficients of {response.Ir.Name} ({response.Ir.Family.Name}, {response.Ir.Link.Name} link)",
            response.Fixed,
            [
                Fields<Coefficient>.Label("term", "term", term => term.Term),
                .. Fields<Coefficient>.Estimate("estimate", "estimate", term => term.Estimate),
                Fields<Coefficient>.Number(
                    "df",
                    response.Fixed.Any(term => double.IsFinite(term.DegreesOfFreedom)) ? "df" : null,
                    term => term.DegreesOfFreedom,
                    Numbers.Freedom
                ),
                Fields<Coefficient>.PValue("p", "p", term => term.PValue),
                new Field<Coefficient>(null, ratio == RatioKind.None ? null : NameOf(ratio), term => Exponential(term)),
            ],
            Describe(response.ShownParameters)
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
            $"Components of {cluster.Ir.Name} ({Phrases.Count(cluster.Levels, "level")})",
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
            Describe(cluster.MixtureParameters)
        );

    private static string Describe(IEnumerable<ParameterFit> parameters) =>
        Prose.Sentence(string.Join("; ", parameters.Select(ClusterText.Describe)));
}
