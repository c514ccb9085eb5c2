using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>All that the integral of a unit depends on, at one value of the outer cluster's scale.</summary>
/// <param name="Hessian">-h'' at the mode.</param>
/// <param name="ChildRule">The inner cluster's mixture, whose density the integrand holds.</param>
internal sealed record Integrand(
    ParameterValues Parameters,
    ConditionalModes Mode,
    BlockMatrix Hessian,
    HermiteGrid TopGrid,
    HermiteGrid ChildGrid,
    ScaleRule ChildRule
)
{
    /// <summary>For each response, the kernel's further inputs at the mode.</summary>
    public required double[][][] Inputs { get; init; }
}

/// <summary>
/// Where the units leave their derivatives in the mode and the Hessian, and their moments. Each writes only its own
/// levels.
/// </summary>
internal sealed record UnitResults(double[] ByMode, BlockMatrix ByHessian, Posterior[]? Moments, double RootScale);
