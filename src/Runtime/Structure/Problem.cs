using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>A model with its data, laid out for every estimator.</summary>
internal sealed record Problem(
    ModelDesign Design,
    ImmutableArray<ResponseRows> Responses,
    ComponentModel Components,
    Workers Workers,
    ImmutableArray<Diagnostic> Warnings
)
{
    public long Observations => Responses.Sum(rows => (long)rows.Count);

    public bool IsLinearNormal => Responses.All(rows => rows.Ir.Link.IsLinearNormal);

    public static Problem Prepare(CompiledModel model, ModelDesign design, Workers workers)
    {
        ImmutableArray<ResponseRows> responses =
        [
            .. design.Responses.Map(response =>
                RowLayout.Arrange(response, design.Clusters, model.Kernels[response.Ir.Link.KernelKey], workers)
            ),
        ];
        ImmutableArray<Diagnostic> found = [.. design.Warnings, .. DesignChecks.Of(design, responses)];
        if (found.Any(diagnostic => diagnostic.IsError))
            throw new DiagnosticException(found);

        List<ClusterModel> clusters = [];
        foreach (var cluster in design.Clusters)
        {
            var mixture = cluster.Ir.Mixture is { } ir ? new Mixture(ir, model.ScaleLaws[ir.KernelKey]) : null;
            clusters.Add(
                new ClusterModel(
                    clusters.Count,
                    cluster,
                    responses,
                    mixture,
                    clusters.Sum(earlier => earlier.Parameters)
                )
            );
        }
        return new Problem(design, responses, new ComponentModel([.. clusters], responses), workers, found);
    }
}
