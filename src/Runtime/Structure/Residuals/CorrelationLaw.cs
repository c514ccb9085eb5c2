using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The correlations of a block's residuals, as a function of their positions and of unconstrained parameters. Sets of
/// positions come many at a time, so that what they share is computed once.
/// </summary>
internal abstract class CorrelationLaw
{
    public abstract int Parameters { get; }

    /// <summary>Of the values that users see, of which there is one for each parameter.</summary>
    public abstract string[] Names { get; }

    public static CorrelationLaw Of(CorrelationDesign design) =>
        design.Ir.IsMarkov ? new DecayingCorrelation(design) : new FreeCorrelations(design);

    public abstract double[] Values(ReadOnlySpan<double> theta);

    /// <summary>The inverse of <see cref="Values"/>. Null if they are no correlations.</summary>
    public abstract double[]? ParametersOf(double[] values);

    public abstract Matrix[] Matrices(ReadOnlySpan<double> theta, double[][] positions);

    /// <summary>The chain rule, from a symmetric derivative in each of those matrices.</summary>
    public abstract double[] Gradient(ReadOnlySpan<double> theta, double[][] positions, Matrix[] slopes);

    /// <summary>Parameters well inside their range, whose correlations are near some rough ones.</summary>
    public abstract double[] Start(Matrix correlations, double[] positions);

    /// <summary>Roughly the information of all blocks, if the residuals were seen and their variances known.</summary>
    public abstract Matrix Information(ReadOnlySpan<double> theta);

    /// <summary>A lower triangle L with the correlations LL', for all the positions that occur.</summary>
    public virtual Matrix Root(ReadOnlySpan<double> theta, double[] positions) =>
        Matrices(theta, [positions])[0].Cholesky().Transposed();
}
