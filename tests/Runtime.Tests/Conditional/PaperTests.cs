using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>The method against the paper's own steps, carried out literally.</summary>
public class PaperTests
{
    [Theory]
    [InlineData("poisson")]
    [InlineData("gamma")]
    public void The_alternating_algorithm_reaches_the_same_root(string family)
    {
        var sample = Sample.Balanced(12, 8, seed: 1);
        double[] b = sample.Effects("g", 0.5);
        double Mean(int i) => Math.Exp(1.9 + (0.21 * sample["x"][i]) + b[i]);
        var model = sample
            .With("y", i => family == "poisson" ? sample.Random.Count(Mean(i)) : sample.Random.GammaValue(Mean(i), 0.3))
            .Under($"response y ~ x + (1 | g) {{ family {family} }}\nmethod conditional");
        var (y, x, z) = DenseResponse.Of(model.Design);

        Vector<double> Maximise(Matrix<double> columns, Vector<double> offset, Vector<double> coefficients)
        {
            for (int step = 0; step < 8; step++)
            {
                var mean = (offset + (columns * coefficients)).PointwiseExp();
                var weights = family == "poisson" ? mean : mean.Map(_ => 1.0);
                var information =
                    columns.Transpose() * Matrix<double>.Build.DiagonalOfDiagonalVector(weights) * columns;
                coefficients += information.Solve(
                    columns.Transpose() * weights.PointwiseMultiply(y.PointwiseDivide(mean) - 1)
                );
            }
            return coefficients;
        }
        var effects = Vector<double>.Build.Dense(12);
        var beta = Maximise(x, z[0] * effects, Vector<double>.Build.DenseOfArray([Math.Log(y.Average()), 0]));
        for (int round = 0; round < 60; round++)
        {
            effects = Maximise(z[0], x * beta, effects);
            effects -= effects.Average();
            beta = Maximise(x, z[0] * effects, beta);
        }

        var fit = model.Fit();
        Expect.Close(beta, fit.Responses[0].Fixed.Select(term => term.Estimate.Value), 1e-8);
        Expect.Close(effects, fit.Clusters[0].Predictions.Value.Select(level => level.Unshrunken[0]), 1e-6);
    }

    [Fact]
    public void Sigma_maximises_the_papers_integral()
    {
        const int Levels = 10;
        var sample = Sample.Balanced(Levels, 7, seed: 2);
        double[] shared = sample.Effects("g", 0.4),
            own = sample.Effects("g", 0.6);
        sample
            .With("a", i => sample.Random.Count(Math.Exp(2 + (0.2 * sample["x"][i]) + shared[i])))
            .With("b", i => i % 5 == 0 ? double.NaN : sample.Random.Count(Math.Exp(2.5 + shared[i] + own[i])));
        var model = sample.Under(
            "response a ~ x + (1 | g) { family poisson }\nresponse b ~ x + trt + (1 | g) { family poisson }\nmethod conditional"
        );

        // b̂ and the inverse Godambe information, in coordinates of the subspace that the constraint leaves.
        var parts = Enumerable
            .Range(0, 2)
            .Select(r =>
            {
                var dense = DenseResponse.Of(model.Design, r);
                var (eta, weights) = dense.PoissonRoot(DenseResponse.Beside(dense.X, dense.Z[0]));
                var toEffects = dense.Maps(dense.Z[0], weights).ToEffects;
                var eigen = (toEffects * weights.Inverse() * toEffects.Transpose()).Evd(Symmetricity.Symmetric);
                var basis = eigen.EigenVectors.SubMatrix(0, Levels, 1 + r, Levels - 1 - r).Transpose();
                return (
                    Basis: basis,
                    Effects: basis * (toEffects * eta),
                    Noise: basis * toEffects * weights.Inverse() * toEffects.Transpose() * basis.Transpose()
                );
            })
            .ToArray();
        var subspace = parts[0].Basis.DiagonalStack(parts[1].Basis);
        var effects = Vector<double>.Build.DenseOfEnumerable(parts[0].Effects.Concat(parts[1].Effects));

        // The integral of one normal density against another is a normal density.
        double LogIntegral(Matrix<double> sigma)
        {
            var factor = (
                parts[0].Noise.DiagonalStack(parts[1].Noise)
                + (subspace * sigma.KroneckerProduct(Matrix<double>.Build.DenseIdentity(Levels)) * subspace.Transpose())
            ).Cholesky();
            return -(factor.DeterminantLn + (effects * factor.Solve(effects))) / 2;
        }

        var estimate = Matrix<double>.Build.DenseOfRows(
            model.Fit().Clusters[0].Covariance.Select(row => row.AsEnumerable())
        );
        foreach (var (i, j) in new[] { (0, 0), (0, 1), (1, 1) })
        {
            var direction = Matrix<double>.Build.Dense(2, 2, (a, b) => (a, b) == (i, j) || (a, b) == (j, i) ? 1 : 0);
            Expect.Near(
                0,
                DenseResponse.OffsetOfMaximum(step => LogIntegral(estimate + (step * direction)), 1e-5),
                1e-6,
                $"Σ[{i}, {j}]"
            );
        }
    }
}
