using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace CondInf.Runtime.Tests.Related;

/// <summary>y ~ N(Xβ, V), from the definitions.</summary>
internal sealed class DenseReml
{
    public DenseReml(DenseVector y, Dense x, Dense v)
    {
        var factor = v.Cholesky();
        var inverse = factor.Solve(Dense.Build.DenseIdentity(y.Count));
        Covariance = (x.Transpose() * inverse * x).Inverse();
        Estimator = Covariance * x.Transpose() * inverse;
        Projection = inverse - (inverse * x * Estimator);
        double constant = (y.Count - x.ColumnCount) * Math.Log(Math.Tau);
        LogLikelihood =
            -(factor.DeterminantLn - Math.Log(Covariance.Determinant()) + (y * (Projection * y)) + constant) / 2;
    }

    /// <summary>Of β̂.</summary>
    public Dense Covariance { get; }

    /// <summary>Takes y to β̂.</summary>
    public Dense Estimator { get; }

    /// <summary>P</summary>
    public Dense Projection { get; }

    public double LogLikelihood { get; }
}
