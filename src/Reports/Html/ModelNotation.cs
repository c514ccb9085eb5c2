using CondInf.Model.Ir;
using CondInf.Reports.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Html;

/// <summary>A fitted model in mathematical notation.</summary>
internal static class ModelNotation
{
    public static IEnumerable<Raw> Of(Fit fit)
    {
        foreach (var (index, response) in fit.Responses.Index())
        {
            var ir = response.Ir;
            string r = fit.Responses.Length > 1 ? $"{index + 1}" : "";
            Raw Symbol(string letter, string subscript = "") =>
                new(
                    Page.Format(
                        $"<i>{letter}</i><sub>{string.Join(',', new[] { r, subscript }.Where(part => part != ""))}</sub>"
                    )
                );
            string[] parameters =
            [
                Symbol("μ").Html,
                .. response.HasDispersion ? new[] { Symbol("λ").Html } : [],
                .. response.Shape is { } shape ? [Markup.Escape(shape.Name)] : Array.Empty<string>(),
                .. ir
                    .Predictors.Where(predictor => predictor.Role is not PredictorRole.Curve && !predictor.IsThreshold)
                    .Select(predictor => Markup.Escape(predictor.Name)),
            ];
            string Component(ClusterFit cluster, int t)
            {
                string term = cluster.Terms[t].Column;
                string number = cluster.Terms.Length > 1 ? $",{t + 1}" : "";
                string covariate = term == "(Intercept)" ? "" : $"\u00A0{term}";
                return Page.Format($"<i>b</i><sub>{cluster.Ir.Name}{number}</sub>{covariate}");
            }
            Raw Sum(
                string letter,
                string? predictor,
                string[] constant,
                FormulaIr formula,
                ImmutableArray<DataExpression> offsets
            )
            {
                string[] parts =
                [
                    .. constant,
                    .. formula.Terms.Select(
                        (term, t) =>
                            term.IsSmooth
                                ? Markup.Escape(term.Label)
                                : Page.Format($"{Symbol(letter, $"{t + 1}")}&nbsp;{term.Label}")
                    ),
                    .. offsets.Select(offset => Markup.Escape(offset.Span.Text)),
                    .. fit.Clusters.SelectMany(cluster =>
                        cluster
                            .Terms.Index()
                            .Where(term => term.Item.Response == ir.Name && term.Item.Predictor == predictor)
                            .Select(term => Component(cluster, term.Index))
                    ),
                ];
                return new Raw(string.Join(" + ", parts.DefaultIfEmpty("0")));
            }
            bool isOrdinal = ir.Family.Outcomes == OutcomeKind.Categories;
            string[] constant =
                ir.Outcome is SurvivalOutcome ? [Symbol("α", "period").Html]
                : ir.Fixed.HasIntercept && !isOrdinal ? [Symbol("β", "0").Html]
                : [];
            var sum = Sum("β", ir.Curve?.Name, constant, ir.Fixed, ir.Offsets);
            string family = string.Join(", ", [ModelWords.Name(ir.Family.Name), .. PredictorWords.Wrappers(ir)]);
            var mean =
                ir.Link.Name == "identity" ? Symbol("μ") : new Raw(Page.Format($"{ir.Link.Name}({Symbol("μ")})"));
            string law = Page.Format(
                $"<span>{ir.Name} | <i>b</i> ~ {family}({new Raw(string.Join(", ", parameters))}),</span>"
            );
            yield return new(
                isOrdinal
                    ? Page.Format(
                        $"<span>{ir.Link.Name} P({ir.Name} ≤ <i>k</i> | <i>b</i>) = {Symbol("θ", "k")} − ({sum})</span>"
                    )
                : ir.Curve is { } curve
                    ? Page.Format(
                        $"{new Raw(law)} <span>{Symbol("μ")} = {curve.Text},</span> <span>{curve.Name} = {sum}</span>"
                    )
                : Page.Format($"{new Raw(law)} <span>{mean} = {sum}</span>")
            );
            foreach (var (k, predictor) in ir.Predictors.Where(predictor => !predictor.IsThreshold).Index())
            {
                string letter = "γδζκνξ"[k % 6].ToString();
                string[] intercept = predictor.Fixed.HasIntercept ? [Symbol(letter, "0").Html] : [];
                yield return new(
                    Page.Format(
                        $"<span>{PredictorWords.Scaled(predictor)} = {Sum(letter, predictor.Name, intercept, predictor.Fixed, predictor.Offsets)}</span>"
                    )
                );
            }
        }
        foreach (var cluster in fit.Clusters)
            yield return new(
                Page.Format(
                    $"<i>b</i><sub>{cluster.Ir.Name}</sub> ~ {ModelWords.Name(cluster.Ir.Mixture?.Name ?? "normal")}<sub>{(cluster.Terms.Length > 1 ? $"{cluster.Terms.Length}" : "")}</sub>(0, Σ<sub>{cluster.Ir.Name}</sub>)"
                )
            );
    }
}
