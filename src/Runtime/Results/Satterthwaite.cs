using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Results;

internal static class Satterthwaite
{
    /// <summary>
    /// 2v² / Var(v̂) for each variance v, as a function of the estimated parameters. It is infinite for one that is
    /// known.
    /// </summary>
    public static double[] DegreesOfFreedom(Optimum optimum, Func<double[], double[]> variances)
    {
        var moves = optimum.DeltaMethod(variances);
        return variances(optimum.X).Map((variance, i) => DegreesOfFreedom(variance, moves.Row(i)));
    }

    /// <param name="moves">How far the variance moves along each independent axis of error.</param>
    public static double DegreesOfFreedom(double variance, ReadOnlySpan<double> moves) =>
        Simd.Dot(moves, moves) / (variance * variance) is > 1e-9 and var relative
            ? Math.Max(1, 2 / relative)
            : double.PositiveInfinity;

    /// <summary>
    /// Fai and Cornelius' denominator for the mean of independent squared t statistics: that of the F with the same
    /// expectation.
    /// </summary>
    public static double Denominator(double[] each)
    {
        if (each.Length == 1 || each.Max() - each.Min() < 1e-6)
            return each[0];
        double excess = each.Sum(df => 2 / (df - 2));
        return each.Min() <= 2 ? 2 : 2 + (2 * each.Length / excess);
    }
}
