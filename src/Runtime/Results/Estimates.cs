using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Results;

/// <summary>What every method hands to the summary.</summary>
/// <param name="Optimum">Its parameters begin with the components'.</param>
/// <param name="MeanInformation">For each cluster, the mean of Z'WZ over its levels.</param>
internal sealed record Estimates(
    MethodIr Method,
    Optimum Optimum,
    ImmutableArray<ResponseEstimate> Responses,
    ImmutableArray<Posterior> Posteriors,
    Matrix[] MeanInformation,
    ImmutableArray<Diagnostic> Warnings
)
{
    /// <summary>
    /// False if an iteration other than the search for the optimum did not finish. The warnings then say which.
    /// </summary>
    public bool InnerConverged { get; init; } = true;

    /// <summary>Why <c>auto</c> chose this method.</summary>
    public string? Reason { get; init; }

    /// <summary>
    /// Where <c>auto</c> found that the effects within levels differ from the pooled ones: the fit that it does not
    /// report.
    /// </summary>
    public Estimates? Alternative { get; init; }

    /// <summary>
    /// The covariance of all responses' β in our basis if the variances were known, for the methods that pool.
    /// </summary>
    public Matrix? FixedGivenVariances { get; init; }

    public double? LogLikelihood { get; init; }

    /// <summary>Names the parameters after the components'.</summary>
    public Func<int, string> ParameterName { get; init; } = _ => "a dispersion";

    /// <summary>A level's b̂ with its variance.</summary>
    public Func<RandomTerm, int, (double Value, double Variance)> Unshrunken { get; init; } =
        (_, _) => (double.NaN, double.NaN);

    public IProfileLikelihood? Profile { get; init; }

    /// <summary>
    /// The covariance of all responses' β, computed on demand. Null if β is among the optimum's parameters.
    /// </summary>
    public Func<CoefficientCovariance>? FixedCovariance { get; init; }
}

/// <summary>One response's estimates, in the user's basis.</summary>
internal sealed record ResponseEstimate(double[] Fixed, Matrix Covariance, double[] DegreesOfFreedom, double Dispersion)
{
    public double LogDispersionError { get; init; }

    /// <summary>On the unbounded scale, if the shape is estimated.</summary>
    public (double X, double Error) Shape { get; init; }

    public ChiSquaredTest? Hausman { get; init; }

    /// <summary>Only under <c>auto</c>.</summary>
    public ChiSquaredTest? WithinTest { get; init; }

    /// <summary>The β that goes with the posteriors, if it is not <see cref="Fixed"/>.</summary>
    public double[]? PooledFixed { get; init; }

    /// <summary>Where β, in our basis, starts among the optimum's parameters, if it is among them.</summary>
    public int? FixedParameter { get; init; }

    /// <summary>
    /// Where the coefficients of the other predictors start among the optimum's parameters, if there are any.
    /// </summary>
    public int PredictorParameter { get; init; }

    /// <summary>The shape's place among the optimum's parameters, if it is among them.</summary>
    public int? ShapeParameter { get; init; }

    /// <summary>The optimum's parameter that moves log λ one for one, if there is one.</summary>
    public int? DispersionParameter { get; init; }
}
