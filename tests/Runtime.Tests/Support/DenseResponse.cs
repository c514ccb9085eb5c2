using CondInf.Runtime.Design;
using CondInf.Runtime.Results;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Support;

/// <summary>One response's design as dense matrices, for computing the method straight from its definition.</summary>
/// <param name="Z">For each cluster of the response: level by level, term by term.</param>
internal sealed record DenseResponse(Vector<double> Y, Matrix<double> X, Matrix<double>[] Z)
{
    public static DenseResponse Of(ModelDesign design, int response = 0)
    {
        var own = design.Responses[response];
        return new DenseResponse(
            Vector<double>.Build.DenseOfArray(own.Y),
            Matrix<double>.Build.Dense(own.Y.Length, own.Fixed.Length, (i, j) => own.Fixed[j].Values?[i] ?? 1),
            [
                .. own.Random.Select(terms =>
                    Matrix<double>.Build.Dense(
                        own.Y.Length,
                        design.Clusters[terms.Cluster].Levels.Count * terms.Columns.Length,
                        (i, j) =>
                            terms.Levels[i] == j / terms.Columns.Length
                                ? terms.Columns[j % terms.Columns.Length].Values?[i] ?? 1
                                : 0
                    )
                ),
            ]
        );
    }

    public static Matrix<double> Beside(params IEnumerable<Matrix<double>> blocks) =>
        blocks.Aggregate((left, right) => left.Append(right));

    /// <summary>Σ ⊗ I in the order of the columns of Z.</summary>
    public static Matrix<double> G(ClusterFit cluster) =>
        Matrix<double>
            .Build.DenseIdentity(cluster.Levels)
            .KroneckerProduct(Matrix<double>.Build.DenseOfRows(cluster.Covariance.Select(row => row.AsEnumerable())));

    /// <summary>The Poisson model with the log link and every column fixed, by reweighted least squares.</summary>
    public (Vector<double> Eta, Matrix<double> Weights) PoissonRoot(Matrix<double> columns)
    {
        var eta = Y.Map(y => Math.Log(y + 0.5));
        for (int step = 0; step < 12; step++)
        {
            var weights = Matrix<double>.Build.DiagonalOfDiagonalVector(eta.PointwiseExp());
            var working = eta + Y.PointwiseDivide(eta.PointwiseExp()) - 1;
            eta =
                columns
                * (Inverse(columns.Transpose() * weights * columns) * (columns.Transpose() * (weights * working)));
        }
        return (eta, Matrix<double>.Build.DiagonalOfDiagonalVector(eta.PointwiseExp()));
    }

    /// <summary>The linear maps from a working response to β̂, and to the b̂ of least norm.</summary>
    public (Matrix<double> ToFixed, Matrix<double> ToEffects) Maps(Matrix<double> z, Matrix<double> weights)
    {
        var all = Beside(X, z);
        var fitted = all * Inverse(all.Transpose() * weights * all) * all.Transpose() * weights;
        var regress = (X.Transpose() * X).Inverse() * X.Transpose();
        var residual = z - (X * (regress * z));
        var toEffects = Inverse(residual.Transpose() * residual) * residual.Transpose() * fitted;
        return (regress * (fitted - (z * toEffects)), toEffects);
    }

    /// <summary>The Moore-Penrose inverse of a symmetric matrix.</summary>
    public static Matrix<double> Inverse(Matrix<double> symmetric)
    {
        var eigen = ((symmetric + symmetric.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        double least = 1e-11 * eigen.D.Diagonal().Maximum();
        return eigen.EigenVectors
            * eigen.D.Map(value => value > least ? 1 / value : 0)
            * eigen.EigenVectors.Transpose();
    }

    /// <summary>The restricted log likelihood of z ~ N(Xβ, V), up to a constant.</summary>
    public static double Restricted(Vector<double> z, Matrix<double> x, Matrix<double> covariance)
    {
        var factor = covariance.Cholesky();
        var information = x.Transpose() * factor.Solve(x);
        var residual = z - (x * information.Solve(x.Transpose() * factor.Solve(z)));
        return -(factor.DeterminantLn + information.Cholesky().DeterminantLn + (residual * factor.Solve(residual))) / 2;
    }

    /// <summary>
    /// How far a function's maximum in one coordinate is from zero, by a parabola through three points.
    /// </summary>
    public static double OffsetOfMaximum(Func<double, double> function, double step = 1e-3)
    {
        double below = function(-step),
            at = function(0),
            above = function(step);
        Assert.True(below + above < 2 * at, "not a maximum");
        return step * (below - above) / (2 * (below + above - (2 * at)));
    }
}
