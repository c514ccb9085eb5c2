using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A family of covariances Σ = LL', where L is smooth in unconstrained parameters and reaches every singular Σ of the
/// family.
/// </summary>
internal abstract class CovarianceStructure
{
    public abstract int Parameters { get; }

    public abstract int Columns { get; }

    public abstract Matrix Factor(ReadOnlySpan<double> theta);

    public abstract Matrix Derivative(ReadOnlySpan<double> theta, int parameter);

    /// <summary>Parameters inside the family, whose Σ is near a positive definite one.</summary>
    public abstract double[] Start(Matrix covariance);

    /// <summary>The term whose row of L a parameter belongs to, or null if it is shared.</summary>
    public abstract int? TermOf(int parameter);

    protected static Matrix Correlations(Matrix covariance) =>
        Matrix.Of(covariance.Rows, covariance.Rows, (i, j) =>
            covariance[i, j] / Math.Sqrt(covariance[i, i] * covariance[j, j])
        );
}
