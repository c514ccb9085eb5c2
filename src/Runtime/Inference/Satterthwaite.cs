using CondInf.Runtime.Numerics;
using CondInf.Runtime.Optimisation;

namespace CondInf.Runtime.Inference;

internal static class Satterthwaite
{
    /// <summary>2v² / Var(v̂) for each variance v, as a function of the estimated parameters. It is infinite for one that is known.</summary>
    public static double[] DegreesOfFreedom(Optimum optimum, Func<double[], double[]> variances)
    {
        var moves = optimum.Propagate(variances);
        return [.. variances(optimum.X).Select((variance, i) =>
        {
            double relative = Simd.Dot(moves.Row(i), moves.Row(i)) / (variance * variance);
            return relative > 1e-9 ? Math.Max(1, 2 / relative) : double.PositiveInfinity;
        })];
    }
}
