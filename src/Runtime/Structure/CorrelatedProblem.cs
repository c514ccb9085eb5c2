using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Gives a problem its correlated residuals: exactly if it can, and else as components of the rows.</summary>
internal static class CorrelatedProblem
{
    public static Problem WithCorrelations(this Problem problem, CompiledModel model)
    {
        if (problem.Design.Correlations.IsEmpty)
            return problem;
        foreach (var correlation in problem.Design.Correlations)
            RequireNoIntercept(problem, correlation);
        problem = problem with { Independent = problem };
        if (!RowComponents.AreExact(problem.Design))
            return WithRowComponents(problem, model);
        var residuals = new NormalResiduals(problem.Design, problem.Responses, problem.Components.Parameters);
        return problem with { Residuals = residuals, Correlations = [.. residuals.Correlations] };
    }

    private static Problem WithRowComponents(Problem problem, CompiledModel model)
    {
        var (design, covariances) = RowComponents.AddTo(problem.Design);
        ImmutableArray<ResponseRows> responses =
        [
            .. design.Responses.Map(response =>
                RowLayout.Arrange(response, design.Clusters, model.Kernels[response.Ir.Link.KernelKey], problem.Workers)
            ),
        ];
        List<ClusterModel> clusters = [];
        List<ResidualCorrelation> correlations = [];
        foreach (var (index, cluster) in design.Clusters.Index())
        {
            int offset = clusters.Sum(earlier => earlier.Parameters);
            if (!cluster.IsOfRows)
            {
                var own = problem.Components.Clusters[index - correlations.Count];
                clusters.Add(new ClusterModel(index, cluster, responses, own.Mixture, offset) { Prior = own.Prior });
                continue;
            }
            var covariance = covariances[correlations.Count];
            clusters.Add(new ClusterModel(index, cluster, responses, null, offset, covariance));
            correlations.Add(
                new ResidualCorrelation(design.Correlations[correlations.Count], covariance.Law, offset)
                {
                    Components = covariance,
                    Cluster = index,
                }
            );
        }
        return problem with
        {
            Design = design,
            Responses = responses,
            Components = new ComponentModel([.. clusters], responses),
            Correlations = [.. correlations],
        };
    }

    /// <summary>An intercept for each block adds a constant to every covariance, which the free ones could undo.</summary>
    private static void RequireNoIntercept(Problem problem, CorrelationDesign correlation)
    {
        var response = problem.Design.Responses[correlation.Responses[0]];
        if (correlation.Ir.Kind != Model.Ir.CorrelationKind.Unstructured || response.Weights is not null)
            return;
        foreach (var (index, levels, columns) in response.Random)
        {
            var cluster = problem.Components.Clusters[index];
            bool HasOneLevel(int block) =>
                correlation.Block(block).Map(member => levels[member.Row]).Distinct().Count() == 1;
            if (
                cluster is { Prior: IndependentLevels, Mixture: null }
                && columns.Any(column => column.IsIntercept)
                && problem.Responses[correlation.Responses[0]].On(index)!.PresentLevels == correlation.Blocks
                && Indices(correlation.Blocks).All(HasOneLevel)
            )
                throw new DiagnosticException(
                    CorrelationProblems.NotEstimable.At(
                        correlation.Ir.Span,
                        $"`{correlation.Ir.Text}` already holds what the random intercept of `{response.Ir.Name}` on `{cluster.Ir.Name}` would add",
                        "remove that random term, or use `ar1` or `exponential`"
                    )
                );
        }
    }
}
