using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>Turns a model and its table into numbers.</summary>
internal static class DesignBuilder
{
    /// <summary>The columns that the model needs from its data file.</summary>
    public static ColumnRequest ColumnsOf(ModelIr model) => Needs.Of(model).Request;

    /// <summary>
    /// Only the errors for names that match no column, or several. The model need not be sound otherwise.
    /// </summary>
    public static ImmutableArray<Diagnostic> CheckNames(ModelIr model, Table table)
    {
        var findings = new Findings([]);
        Needs.Of(model).CheckAgainst(table, findings);
        return findings.All;
    }

    /// <exception cref="DiagnosticException">With every error that was found.</exception>
    public static ModelDesign Build(ModelIr model, Table table)
    {
        var findings = new Findings(table.Warnings);
        try
        {
            Needs needs = Needs.Of(model);
            needs.CheckAgainst(table, findings);
            var constants = new FittedConstants();
            RowSet selected = Selection.Apply(model, table, findings);
            var evaluator = new Evaluator(model, needs.Lets, table, selected, constants, findings);
            var clusters = new ClusterLevels(model, evaluator);
            var curves = new SmoothBuilder(model, constants, findings);
            List<ResponseDesign> responses = [];
            foreach (ResponseIr response in model.Responses)
            {
                if (new ResponseBuilder(response, evaluator, clusters, curves, findings).Build() is { } design)
                    responses.Add(design with { IsJoint = model.Responses.Length > 1 });
            }
            findings.ThrowIfErrors();
            var correlations = CorrelationBuilder.All(responses, evaluator, findings);
            findings.ThrowIfErrors();
            var levels = RelatedClusters.Widen(clusters.KeepUsed(responses), responses, table.Places, findings);
            var whole = new ModelDesign([.. responses], levels, table.RowCount, selected.Count, findings.All)
            {
                Constants = constants,
                Correlations = correlations,
                Sheet = table.Sheet,
            };
            return WithSmooths(whole, curves) with { Warnings = [.. whole.Warnings, .. NestingCheck.Of(whole, table)] };
        }
        catch (OutOfMemoryException)
        {
            throw new DiagnosticException(
                DesignProblems.TooLarge.At(
                    null,
                    $"the design for the {Phrases.Count(table.RowCount, "row")} of {table.Places.File} does not fit in memory",
                    "use fewer rows or terms"
                )
            );
        }
    }

    /// <summary>Adds the curves to a design that has all its other clusters.</summary>
    private static ModelDesign WithSmooths(ModelDesign design, SmoothBuilder curves)
    {
        foreach (var (cluster, columns) in curves.Smooths)
        {
            var response = design.Responses[cluster.Smooth!.Response];
            var random = new RandomDesign(design.Clusters.Length, new int[response.Y.Length], [.. columns]);
            design = design with
            {
                Responses = design.Responses.SetItem(
                    cluster.Smooth.Response,
                    response with
                    {
                        Random = response.Random.Add(random),
                    }
                ),
                Clusters = design.Clusters.Add(cluster),
            };
        }
        return design;
    }
}
