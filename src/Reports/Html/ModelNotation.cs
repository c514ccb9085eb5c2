using CondInf.Model.Ir;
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
            ];
            string Component(ClusterFit cluster, int t)
            {
                string term = cluster.Terms[t].Term;
                string number = cluster.Terms.Length > 1 ? $",{t + 1}" : "";
                string covariate = term == "(Intercept)" ? "" : $"\u00A0{term}";
                return Page.Format($"<i>b</i><sub>{cluster.Ir.Name}{number}</sub>{covariate}");
            }
            string[] parts =
            [
                .. ir.Outcome is SurvivalOutcome ? [Symbol("α", "period").Html]
                : ir.Fixed.HasIntercept ? [Symbol("β", "0").Html]
                : Array.Empty<string>(),
                .. ir.Fixed.Terms.Select((term, t) => Page.Format($"{Symbol("β", $"{t + 1}")}&nbsp;{term.Label}")),
                .. ir.Offsets.Select(offset => Markup.Escape(offset.Span.Text)),
                .. fit.Clusters.SelectMany(cluster =>
                    cluster
                        .Terms.Index()
                        .Where(term => term.Item.Response == ir.Name)
                        .Select(term => Component(cluster, term.Index))
                ),
            ];
            var mean =
                ir.Link.Name == "identity" ? Symbol("μ") : new Raw(Page.Format($"{ir.Link.Name}({Symbol("μ")})"));
            yield return new(
                Page.Format(
                    $"<span>{ir.Name} | <i>b</i> ~ {ModelWords.Name(ir.Family.Name)}({new Raw(string.Join(", ", parameters))}),</span> <span>{mean} = {new Raw(string.Join(" + ", parts.DefaultIfEmpty("0")))}</span>"
                )
            );
        }
        foreach (var cluster in fit.Clusters)
            yield return new(
                Page.Format(
                    $"<i>b</i><sub>{cluster.Ir.Name}</sub> ~ {ModelWords.Name(cluster.Ir.Mixture?.Name ?? "normal")}<sub>{(cluster.Terms.Length > 1 ? $"{cluster.Terms.Length}" : "")}</sub>(0, Σ<sub>{cluster.Ir.Name}</sub>)"
                )
            );
    }
}
