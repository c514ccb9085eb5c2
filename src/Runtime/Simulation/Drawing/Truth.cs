using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>A value for every parameter of a design.</summary>
internal sealed record Truth(ImmutableArray<ResponseTruth> Responses, ImmutableArray<ClusterTruth> Clusters)
{
    /// <summary>
    /// The penalised coefficients of each curve. A curve is part of the mean, so no replicate draws another.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> Smooths { get; init; } = [];

    public ImmutableArray<CorrelationTruth> Correlations { get; init; } = [];

    /// <summary>The parameters of a design, each of them NaN.</summary>
    public static Truth Unknown(ModelDesign design) =>
        new(
            [.. design.Responses.Select(UnknownResponse)],
            [.. design.Groupings.Select((_, c) => UnknownCluster(design, c))]
        )
        {
            Correlations =
            [
                .. design.Correlations.Select(correlation => CorrelationTruth.Unknown(correlation, design)),
            ],
        };

    private static ResponseTruth UnknownResponse(ResponseDesign response) =>
        new(
            response.Ir,
            [.. response.Fixed.Select(column => column.Name)],
            Unknowns(response.Fixed.Length),
            double.NaN,
            double.NaN
        );

    private static ClusterTruth UnknownCluster(ModelDesign design, int cluster)
    {
        IEnumerable<ComponentTerm> TermsOf(ResponseDesign response) =>
            response
                .Random.Where(random => random.Cluster == cluster)
                .SelectMany(random => random.Columns)
                .Select(column => new ComponentTerm(response.Ir.Name, column.Name));
        ImmutableArray<ComponentTerm> terms = [.. design.Responses.SelectMany(TermsOf)];
        var ir = design.Clusters[cluster].Ir;
        return new(
            ir,
            terms,
            [.. terms.Select(_ => Unknowns(terms.Length))],
            Unknowns(ir.Mixture?.Parameters.Length ?? 0)
        );
    }

    private static ImmutableArray<double> Unknowns(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}

/// <param name="Columns">Those of the design, aliased ones included.</param>
internal sealed record ResponseTruth(
    ResponseIr Ir,
    ImmutableArray<string> Columns,
    ImmutableArray<double> Coefficients,
    double Dispersion,
    double Shape
);

internal sealed record ClusterTruth(
    ClusterIr Ir,
    ImmutableArray<ComponentTerm> Terms,
    ImmutableArray<ImmutableArray<double>> Covariance,
    ImmutableArray<double> MixtureParameters
);
