using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>The observations of one response, in the order of the data.</summary>
/// <param name="SourceRows">
/// The row of the table behind each observation, from zero. A survival time gives several observations.
/// </param>
/// <param name="Y">Proportions where there are trials; angles in radians, in (-π, π].</param>
/// <param name="Weights">Prior weights times trials, all positive; null if all are one.</param>
/// <param name="Fixed">The columns of X, aliased ones included.</param>
/// <param name="Random">One for each cluster that the response uses, by ascending cluster.</param>
/// <param name="DroppedRows">Selected rows left out for a missing value, a zero weight or zero trials.</param>
/// <param name="Success">The label counted as a success, for a response of two labels.</param>
internal sealed record ResponseDesign(
    ResponseIr Ir,
    int[] SourceRows,
    double[] Y,
    double[]? Weights,
    double[]? Offset,
    ImmutableArray<DesignColumn> Fixed,
    ImmutableArray<RandomDesign> Random,
    int DroppedRows,
    string? Success
)
{
    public ImmutableArray<ReferenceLevel> References { get; init; } = [];

    public ImmutableArray<CodedFactor> Contrasts { get; init; } = [];

    /// <summary>Those of the fixed part, if they could separate the response.</summary>
    public ImmutableArray<DesignVariable> Variables { get; init; } = [];

    /// <summary>One for each of <see cref="ResponseIr.Predictors"/>.</summary>
    public ImmutableArray<PredictorDesign> Predictors { get; init; } = [];

    /// <summary>The kernel's inputs after the predictors: any side of censoring, and the columns of a curve.</summary>
    public ImmutableArray<double[]> Covariates { get; init; } = [];

    /// <summary>Null unless the response is ordinal.</summary>
    public Thresholds? Thresholds { get; init; }

    /// <summary>The response as the model has it, where its Gaussian residual has become a row component.</summary>
    public ResponseIr? Declared { get; init; }

    /// <summary>The model has other responses too.</summary>
    public bool IsJoint { get; init; }
}

/// <summary>The fixed part of a predictor beside η.</summary>
internal sealed record PredictorDesign(PredictorIr Ir, ImmutableArray<DesignColumn> Fixed, double[]? Offset);

/// <param name="Levels">Each observation's index into <see cref="ClusterDesign.Levels"/>.</param>
/// <param name="Columns">The columns of all the response's terms on this cluster, in the order written.</param>
internal sealed record RandomDesign(int Cluster, int[] Levels, ImmutableArray<DesignColumn> Columns);
