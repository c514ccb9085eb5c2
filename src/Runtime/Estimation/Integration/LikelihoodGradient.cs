using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The gradient of the log likelihood while it is being added up: in each Λ, and directly in the other parameters.
/// </summary>
internal sealed class LikelihoodGradient(Problem problem, int parameters)
{
    public Matrix[] ByLambda { get; } = problem.Components.ZeroLambdas();

    /// <summary>Laid out as the parameters, but for a shape it is the derivative in the shape itself.</summary>
    public double[] Direct { get; } = new double[parameters];

    public void Add(LikelihoodGradient other)
    {
        Simd.AddScaled(Direct, 1, other.Direct);
        for (int c = 0; c < ByLambda.Length; c++)
            ByLambda[c].Add(1, other.ByLambda[c]);
    }
}
