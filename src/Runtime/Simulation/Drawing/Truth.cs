using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>A value for every parameter of a design.</summary>
internal sealed record Truth(ImmutableArray<ResponseTruth> Responses, ImmutableArray<ClusterTruth> Clusters)
{
    /// <summary>The parameters of a design, each of them NaN.</summary>
    public static Truth Unknown(ModelDesign design) =>
        new(
            [
                .. design.Responses.Select(response => new ResponseTruth(
                    response.Ir,
                    [.. response.Fixed.Select(column => column.Name)],
                    Unknowns(response.Fixed.Length),
                    double.NaN,
                    double.NaN
                )),
            ],
            [
                .. design.Clusters.Select(
                    (cluster, c) =>
                    {
                        ImmutableArray<ComponentTerm> terms =
                        [
                            .. design.Responses.SelectMany(response =>
                                response
                                    .Random.Where(random => random.Cluster == c)
                                    .SelectMany(random => random.Columns)
                                    .Select(column => new ComponentTerm(response.Ir.Name, column.Name))
                            ),
                        ];
                        return new ClusterTruth(
                            cluster.Ir,
                            terms,
                            [.. terms.Select(_ => Unknowns(terms.Length))],
                            Unknowns(cluster.Ir.Mixture?.Parameters.Length ?? 0)
                        );
                    }
                ),
            ]
        );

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
