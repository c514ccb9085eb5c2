using CondInf.Model.Diagnostics;
using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using EdgeFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.PartialCorrelation>;
using StepFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.GraphStep>;

namespace CondInf.Reports.Tables;

/// <summary>The latent graph and its selection as tables.</summary>
internal static class GraphTables
{
    /// <param name="selection">The search that led to this graph, if one did.</param>
    public static TableSet Of(Fit fit, LatentGraph graph, GraphSelection? selection) =>
        new(
            [.. selection is null ? [] : Selection(selection, graph), Edges(graph, wasSelected: selection is not null)],
            [.. fit.Warnings, .. selection?.Warnings ?? [], .. graph.Warnings]
        );

    internal static string[] Labels(ClusterFit cluster) =>
        ClusterText.TermLabels(cluster, cluster.Terms.DistinctBy(term => term.Response).Count() > 1);

    internal static ResultTable Edges(LatentGraph graph, bool wasSelected = false)
    {
        string[] labels = Labels(graph.Cluster);
        return ResultTable.Of(
            "partial_correlations",
            $"Partial correlations of the components of {graph.Cluster.Ir.Name}",
            graph.Edges,
            [
                EdgeFields.Label("cluster", null, _ => graph.Cluster.Ir.Name),
                EdgeFields.Label("first", "first", edge => labels[edge.First]),
                EdgeFields.Label("second", "second", edge => labels[edge.Second]),
                .. EdgeFields.Estimate("estimate", "estimate", edge => edge.Estimate, showError: false),
                EdgeFields.PValue("p", "p", edge => edge.PValue),
                EdgeFields.PValue("holm_p", "Holm's p", edge => edge.AdjustedPValue),
            ],
            graph.Edges.IsEmpty
                ? "The model makes all the components uncorrelated."
                : "Each is the correlation of two components given all the others."
                    + (wasSelected ? " The intervals and tests take no account of the selection." : "")
        );
    }

    private static ResultTable[] Selection(GraphSelection selection, LatentGraph graph) =>
        [
            ResultTable.Of(
                "steps",
                $"Selection by BIC from the full graph, with {Prose.Method(selection.Method)}",
                selection.Steps,
                [
                    StepFields.Label("change", "change", step => step.IsAdded ? "add" : "remove"),
                    StepFields.Label("first", "first", step => step.First),
                    StepFields.Label("second", "second", step => step.Second),
                    StepFields.Number("edges", "edges", step => step.Edges),
                    StepFields.Number(
                        "bic_change",
                        "BIC less the full graph's",
                        step => step.Criterion,
                        value => Numbers.Fixed(value, 2)
                    ),
                ],
                selection.Steps.IsEmpty ? "No edge can go." : ""
            ),
            ResultTable.Of(
                "selected",
                $"The selected graph has {Phrases.Count(selection.Edges.Length, "edge")}",
                [CovarianceNames.Graph(selection.Edges)],
                [
                    Fields<string>.Label("cluster", "cluster", _ => graph.Cluster.Ir.Name),
                    Fields<string>.Label("covariance", "covariance =", text => text),
                ]
            ),
        ];
}
