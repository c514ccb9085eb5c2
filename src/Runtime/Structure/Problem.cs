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
    public ImmutableArray<ResidualCorrelation> Correlations { get; init; } = [];

    /// <summary>The same without its correlations, if it has any.</summary>
    public Problem? Independent { get; init; }

    /// <summary>Null unless residuals correlate in a model that is Gaussian throughout.</summary>
    public NormalResiduals? Residuals { get; init; }

    public long Observations => Responses.Sum(rows => (long)rows.Count);

    public bool IsLinearNormal => Responses.All(rows => rows.Ir.Link.IsLinearNormal);

    /// <summary>
    /// The equations of all responses in u, and in β if that is asked for, with the solver that suits them.
    /// </summary>
    public MixedModelEquations Equations(bool withFixed) =>
        new(
            Responses,
            Indices(Components.Clusters.Length),
            new CholeskySolver(Shape(withFixed), Workers),
            spherical: true
        );

    /// <exception cref="DiagnosticException">The equations are too large to solve.</exception>
    public void RequireRoom() => CholeskySolver.RequireRoom(Shape(withFixed: true));

    /// <summary>About how many operations one factorisation takes. Finding that out costs as much as an order.</summary>
    public double FactorOperations =>
        Components.FactorOperations ??= CholeskySolver.OperationsFor(Shape(withFixed: false));

    /// <summary>
    /// A response's related levels, if their own rows are too few to estimate them as fixed effects.
    /// </summary>
    public TermGroup? ThinRelatedLevels(ResponseRows rows) =>
        rows.Clusters.FirstOrDefault(group =>
            Components.Clusters[group.Cluster].IsRelated && rows.Count < 2L * group.PresentLevels * group.Width
        );

    private EquationShape Shape(bool withFixed)
    {
        var clusters = Components.Clusters;
        int[] all = Indices(clusters.Length);
        var related = clusters.Map(cluster => cluster.Prior.LinksWithin(cluster.Index));
        return new EquationShape(
            clusters.Map(cluster => cluster.Levels),
            Components.Unknowns,
            withFixed ? Responses.Sum(rows => rows.Fixed.Width) : 0,
            [.. MixedModelEquations.LinksOf(Responses, all), .. related, .. Residuals?.Links ?? []]
        );
    }

    public static Problem Prepare(CompiledModel model, ModelDesign design, Workers workers)
    {
        ImmutableArray<ResponseRows> responses =
        [
            .. design.Responses.Map(response =>
                RowLayout.Arrange(response, design.Clusters, model.Kernels[response.Ir.Link.KernelKey], workers)
            ),
        ];
        ImmutableArray<Diagnostic> found = [.. design.Warnings, .. DesignChecks.Of(design, responses)];
        ThrowIfErrors(found);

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
        var components = new ComponentModel([.. clusters], responses);
        foreach (var cluster in clusters)
            found = IdleStructure.Of(cluster) is { } idle ? found.Add(idle) : found;
        found = [.. found, .. Identifiability.Of(components.Clusters, responses)];
        ThrowIfErrors(found);
        return new Problem(design, responses, components, workers, found).WithCorrelations(model);
    }

    private static void ThrowIfErrors(ImmutableArray<Diagnostic> found)
    {
        if (found.Any(diagnostic => diagnostic.IsError))
            throw new DiagnosticException(found);
    }
}
