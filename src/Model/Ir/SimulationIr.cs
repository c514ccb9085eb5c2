using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>How to draw data from a model, and what to do with it.</summary>
/// <param name="Scenarios">
/// One for each point of the study's grid, the last setting changing fastest; just one if nothing varies.
/// </param>
internal sealed record SimulationIr(ImmutableArray<ScenarioIr> Scenarios, StudyIr? Study);

/// <summary>The design and the true values, with the settings put in.</summary>
internal sealed record ScenarioIr(
    ImmutableArray<SettingIr> Settings,
    DesignIr? Design,
    ImmutableArray<ResponseTruthIr> Responses,
    ImmutableArray<ClusterTruthIr> Clusters
)
{
    /// <summary>Everything is left to the data.</summary>
    public static ScenarioIr Empty { get; } = new([], null, [], []);
}

internal sealed record SettingIr(string Name, double Value);

/// <summary>Whatever is left out is estimated from the data.</summary>
/// <param name="Response">An index into <see cref="ModelIr.Responses"/>.</param>
/// <param name="Coefficients">All of them in order, or some by name.</param>
internal sealed record ResponseTruthIr(
    int Response,
    ImmutableArray<CoefficientIr> Coefficients,
    double? Dispersion,
    double? Shape,
    SourceSpan Span
)
{
    /// <summary>Of the correlation that this response is the first of: ρ, the range, or the upper triangle by rows.</summary>
    public ImmutableArray<double> Correlation { get; init; } = [];

    /// <summary>The standard deviation of its row components.</summary>
    public double? RowDeviation { get; init; }

    /// <summary>Those given for the formulas beside the mean's, and for the thresholds.</summary>
    public ImmutableArray<FormulaTruthIr> Formulas { get; init; } = [];

    /// <summary>The time at which every subject without an event is censored.</summary>
    public double? FollowUp { get; init; }
}

internal sealed record FormulaTruthIr(string Name, ImmutableArray<CoefficientIr> Coefficients);

internal sealed record CoefficientIr(string? Name, double Value, SourceSpan Span);

/// <param name="Cluster">An index into <see cref="ModelIr.Clusters"/>.</param>
/// <param name="Covariance">Σ by rows, symmetric and positive semidefinite; empty if it is left out.</param>
/// <param name="MixtureParameters">In the order of <see cref="MixtureIr.Parameters"/>.</param>
internal sealed record ClusterTruthIr(
    int Cluster,
    ImmutableArray<ImmutableArray<double>> Covariance,
    ImmutableArray<double?> MixtureParameters,
    SourceSpan Span
);

/// <param name="Analyses">The fits of each replicate; at least one.</param>
internal sealed record StudyIr(ImmutableArray<AnalysisIr> Analyses, int Replicates, int Seed, SourceSpan Span)
{
    public static int DefaultReplicates => 1000;

    public static int MaxReplicates => 1_000_000;
}

/// <param name="ModelPath">Another model file, relative to this one; null for this model.</param>
/// <param name="Method">Null for that model's own.</param>
internal sealed record AnalysisIr(string Name, string? ModelPath, MethodIr? Method, SourceSpan Span);
