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

    public static ComponentTerm TermOf(ResponseIr response, DesignColumn column) =>
        new(response.Name, column.Name) { Predictor = response.PredictorName(column.Predictor) };

    private static ResponseTruth UnknownResponse(ResponseDesign response) =>
        new(
            response.Ir,
            [.. response.Fixed.Select(column => column.Name)],
            Unknowns(response.Fixed.Length),
            double.NaN,
            double.NaN
        )
        {
            Predictors =
            [
                .. response.Predictors.Select(own =>
                    FormulaTruth.Unknown(own.Ir.Name, own.Ir.IsThreshold ? [] : own.Fixed.Select(column => column.Name))
                ),
            ],
            Thresholds = response.Thresholds is { } thresholds
                ? FormulaTruth.Unknown("threshold", Indices(thresholds.Count).Select(thresholds.Name))
                : null,
        };

    private static ClusterTruth UnknownCluster(ModelDesign design, int cluster)
    {
        IEnumerable<ComponentTerm> TermsOf(ResponseDesign response) =>
            response
                .Random.Where(random => random.Cluster == cluster)
                .SelectMany(random => random.Columns)
                .Select(column => TermOf(response.Ir, column));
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
)
{
    /// <summary>One for each of the response's. That of a threshold is empty.</summary>
    public ImmutableArray<FormulaTruth> Predictors { get; init; } = [];

    /// <summary>Null unless the response is ordinal. Its intercept is then zero.</summary>
    public FormulaTruth? Thresholds { get; init; }
}

internal sealed record FormulaTruth(string Name, ImmutableArray<string> Columns, ImmutableArray<double> Values)
{
    public static FormulaTruth Unknown(string name, IEnumerable<string> columns) =>
        new(name, [.. columns], [.. columns.Select(_ => double.NaN)]);
}

internal sealed record ClusterTruth(
    ClusterIr Ir,
    ImmutableArray<ComponentTerm> Terms,
    ImmutableArray<ImmutableArray<double>> Covariance,
    ImmutableArray<double> MixtureParameters
);
