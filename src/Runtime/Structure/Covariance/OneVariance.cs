using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Σ = σ²I, which is the penalty of a curve.</summary>
internal sealed class OneVariance(int terms) : CovarianceStructure
{
    public override int Parameters => 1;

    public override int Columns => terms;

    public override Matrix Factor(ReadOnlySpan<double> theta) => theta[0] * Matrix.Identity(terms);

    public override Matrix Derivative(ReadOnlySpan<double> theta, int parameter) => Matrix.Identity(terms);

    public override double[] Start(Matrix covariance) => [Math.Sqrt(Simd.Sum(covariance.Diagonal()) / terms)];

    public override int? TermOf(int parameter) => null;
}
