using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Likelihood;

/// <summary>The gradient of the log likelihood while it is being added up: in each Λ, and directly in the other parameters.</summary>
internal sealed class LikelihoodGradient(Problem problem, int parameters)
{
    public Matrix[] ByLoading { get; } = problem.Components.ZeroLoadings();

    /// <summary>Laid out as the parameters, but for a shape it is the derivative in the shape itself.</summary>
    public double[] Direct { get; } = new double[parameters];

    public void Add(LikelihoodGradient other)
    {
        Simd.AddScaled(Direct, 1, other.Direct);
        for (int c = 0; c < ByLoading.Length; c++)
            ByLoading[c].Add(1, other.ByLoading[c]);
    }
}
