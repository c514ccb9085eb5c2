using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Components;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Optimisation;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Inference;

/// <summary>What every method hands to the summary.</summary>
/// <param name="Optimum">Its parameters begin with the components'.</param>
/// <param name="MeanInformation">For each cluster, the mean of Z'WZ over its levels.</param>
internal sealed record Estimation(
    MethodIr Method,
    Optimum Optimum,
    ImmutableArray<ResponseEstimate> Responses,
    ImmutableArray<Posterior> Posteriors,
    Matrix[] MeanInformation,
    ImmutableArray<Diagnostic> Warnings)
{
    /// <summary>False if an iteration other than the search for the optimum did not finish. The warnings then say which.</summary>
    public bool InnerConverged { get; init; } = true;

    public double? LogLikelihood { get; init; }

    /// <summary>Names the parameters after the components'.</summary>
    public Func<int, string> ParameterName { get; init; } = _ => "a dispersion";

    /// <summary>A level's b̂ with its variance.</summary>
    public Func<ClusterTerm, int, (double Value, double Variance)> Unshrunken { get; init; } = (_, _) => (double.NaN, double.NaN);

    public ProfileIntervals? Profile { get; init; }
}

/// <summary>One response's estimates, in the user's basis.</summary>
internal sealed record ResponseEstimate(double[] Fixed, Matrix Covariance, double[] DegreesOfFreedom, double Dispersion)
{
    public double LogDispersionError { get; init; }

    /// <summary>On the unbounded scale, if the shape is estimated.</summary>
    public (double X, double Error) Shape { get; init; }

    public ChiSquaredTest? Hausman { get; init; }
}
