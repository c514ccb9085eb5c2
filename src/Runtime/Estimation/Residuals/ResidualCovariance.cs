using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The correlations of every pattern at some parameters.</summary>
/// <param name="Inverses">C⁻¹</param>
/// <param name="Precisions">The same, less the precision of a first residual that is given.</param>
internal sealed record ResidualCovariance(double[] X, Matrix[] Inverses, Matrix[] Precisions, double[] LogDeterminants)
{
    /// <summary>A conditional variance below this has lost most of its digits.</summary>
    private const double LeastPivot = 1e-12;

    /// <summary>Null if a correlation matrix is singular.</summary>
    public static ResidualCovariance? At(NormalResiduals residuals, double[] x)
    {
        Matrix[] roots = residuals.CorrelationsAt(x).Map(matrix => matrix.Cholesky(LeastPivot));
        if (Array.Exists(roots, root => root.Diagonal().Contains(0)))
            return null;
        Matrix[] inverses = roots.Map(root => root.TriangularInverse().Gram());
        Matrix[] precisions = inverses.Map(
            (inverse, k) =>
            {
                if (residuals.Pieces.Patterns[k].Given == 0)
                    return inverse;
                var precision = inverse.Copy();
                precision[0, 0] -= 1;
                return precision;
            }
        );
        return new ResidualCovariance(x, inverses, precisions, roots.Map(root => 2 * root.LogPivots()));
    }
}
