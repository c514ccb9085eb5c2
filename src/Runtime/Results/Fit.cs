using CondInf.Model.Ir;

namespace CondInf.Runtime.Results;

/// <summary>A fitted model. A number that does not exist is NaN.</summary>
/// <param name="Method">The method that ran, never auto, with the number of quadrature nodes that it used.</param>
/// <param name="Reason">Why <c>auto</c> chose this method, as a sentence; null if the user chose.</param>
/// <param name="Likelihood">Null for the methods that have none.</param>
internal sealed record Fit(
    MethodIr Method,
    string? Reason,
    bool Converged,
    LikelihoodSummary? Likelihood,
    int TableRows,
    int SelectedRows,
    ImmutableArray<ResponseFit> Responses,
    ImmutableArray<ClusterFit> Clusters,
    ImmutableArray<Diagnostic> Warnings
)
{
    public ImmutableArray<CorrelationFit> Correlations { get; init; } = [];

    /// <summary>The sheet that was read, if the data is a workbook.</summary>
    public string? Sheet { get; init; }
}

/// <summary>A log likelihood with every constant; restricted if the method asked for REML.</summary>
/// <param name="Parameters">The number of estimated parameters.</param>
/// <param name="Observations">Over all responses.</param>
internal sealed record LikelihoodSummary(double LogLikelihood, int Parameters, long Observations)
{
    public double Aic => (2 * Parameters) - (2 * LogLikelihood);

    public double Bic => (Math.Log(Observations) * Parameters) - (2 * LogLikelihood);
}

/// <summary>An estimate with its 95% interval.</summary>
internal sealed record IntervalEstimate(double Value, double StandardError, double Lower, double Upper)
{
    /// <summary>A value that was given, or whose uncertainty is unknown.</summary>
    public static IntervalEstimate Bare(double value) => new(value, double.NaN, double.NaN, double.NaN);
}

/// <summary>A dispersion, a family's shape or a mixture's parameter.</summary>
internal sealed record ParameterFit(string Name, IntervalEstimate Estimate, bool IsEstimated);
