using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace CondInf.Runtime.Tests.Solver;

/// <summary>The estimators reach the solver and the levels' prior only through their interfaces.</summary>
public class SeamTests
{
    private const int Levels = 15;
    private const double Rho = 0.7;

    [Fact]
    public void A_matrix_or_factor_throws_once_its_memory_holds_something_else()
    {
        var solver = new CholeskySolver(new EquationShape([3], [1], 0, []), new Workers(1));
        var matrix = solver.WorkingMatrix();
        matrix.AddIdentity(solver.Unknowns.Starts[0], 1);
        matrix[1, 1] = 4;
        var factor = solver.Factor(matrix)!;
        Assert.Throws<InvalidOperationException>(() => matrix[1, 1]);
        Assert.Equal(0.25, factor.SelectedInverse()[1, 1]);
        Assert.Equal([1, 0.5, 3], factor.Solve([1, 2, 3]));

        var inverse = factor.IntoSelectedInverse();
        Assert.Equal(0.25, inverse[1, 1]);
        Assert.Throws<InvalidOperationException>(() => factor.Solve([1, 2, 3]));
        solver.WorkingMatrix();
        Assert.Throws<InvalidOperationException>(() => inverse[1, 1]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_prior_that_links_the_levels_gives_the_dense_likelihood(bool reml)
    {
        var sample = Sample.Balanced(Levels, 4, seed: 5);
        double[] b = sample.Effects("g", 1);
        sample.With("y", i => sample["x"][i] + b[i] + sample.Random.NextNormal());
        var model = sample.Under("response y ~ x + (1 | g) { family gaussian }");
        var problem = model.Problem();
        var cluster = new ClusterModel(0, problem.Design.Clusters[0], problem.Responses, null, 0)
        {
            Prior = new Chain(),
        };
        problem = problem with { Components = new ComponentModel([cluster], problem.Responses) };
        var fit = Fitter.Refit(model.Model, problem, new MethodIr(MethodKind.Laplace) { Reml = reml }).Fit;

        var x = Dense.Build.Dense(sample.Rows, 2, (i, j) => j == 0 ? 1 : sample["x"][i]);
        var y = DenseVector.Build.Dense(sample["y"]);
        double LogLikelihood(double variance)
        {
            var v = Dense
                .Build.Dense(sample.Rows, sample.Rows, (i, j) =>
                    (variance * Math.Pow(Rho, Math.Abs(sample["g"][i] - sample["g"][j])))
                    + (i == j ? fit.Responses[0].Dispersion.Estimate.Value : 0)
                )
                .Cholesky();
            var information = x.TransposeThisAndMultiply(v.Solve(x)).Cholesky();
            var residual = y - (x * information.Solve(x.TransposeThisAndMultiply(v.Solve(y))));
            double restriction = reml ? information.DeterminantLn - (2 * Math.Log(Math.Tau)) : 0;
            return -(
                    v.DeterminantLn + (residual * v.Solve(residual)) + (sample.Rows * Math.Log(Math.Tau)) + restriction
                ) / 2;
        }
        double estimate = fit.Clusters[0].Covariance[0][0];
        Expect.Near(LogLikelihood(estimate), fit.Likelihood!.LogLikelihood, 1e-7);
        Expect.Near(0, DenseResponse.OffsetOfMaximum(shift => LogLikelihood(estimate * Math.Exp(shift))), 1e-4);
    }

    /// <summary>Levels with the correlations ρ^|i - j|, whose precision is tridiagonal.</summary>
    private sealed class Chain : ILevelPrior
    {
        private const double Scale = 1 / (1 - (Rho * Rho));

        public double LogDeterminant => (Levels - 1) * Math.Log(Scale);

        public (int[] First, int[] Second) Links =>
            ([.. Enumerable.Range(0, Levels - 1)], [.. Enumerable.Range(1, Levels - 1)]);

        public void AddPrecision(BlockMatrix hessian, UnknownLayout layout, int cluster)
        {
            int[] at = layout.Starts[cluster];
            for (int i = 0; i < Levels; i++)
            {
                for (int j = i; j < Math.Min(Levels, i + 2); j++)
                    hessian[at[i], at[j]] += Precision(i, j);
            }
        }

        public double[] Multiply(double[] unknowns, UnknownLayout layout, int cluster)
        {
            int[] at = layout.Starts[cluster];
            double[] product = [.. unknowns];
            for (int i = 0; i < Levels; i++)
                product[at[i]] = Enumerable.Range(0, Levels).Sum(j => Precision(i, j) * unknowns[at[j]]);
            return product;
        }

        public Matrix CovarianceTimes(Matrix byLevel) =>
            Matrix.Of(Levels, Levels, (i, j) => Math.Pow(Rho, Math.Abs(i - j))) * byLevel;

        private static double Precision(int i, int j) =>
            Math.Abs(i - j) switch
            {
                0 => i is 0 or Levels - 1 ? Scale : Scale * (1 + (Rho * Rho)),
                1 => -Rho * Scale,
                _ => 0,
            };
    }
}
