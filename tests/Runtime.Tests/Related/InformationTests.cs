using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace CondInf.Runtime.Tests.Related;

/// <summary>The average information, which only large models use unasked.</summary>
public sealed class InformationTests : IDisposable
{
    private const string Model = "response y ~ x + (1 | animal) + (1 | pen); response w ~ x + (1 | animal); ";

    private readonly Herd herd = new(60, seed: 5);
    private readonly Sample sample;

    public InformationTests()
    {
        sample = herd.Records(45, 2, seed: 6);
        double[] pens = sample.Effects("pen", 1);
        sample.With("y", i => sample["x"][i] + sample["a"][i] + pens[i] + sample.Random.NextNormal());
        sample.With("w", i => sample["a"][i] + sample["b"][i] + sample.Random.NextNormal());
    }

    public void Dispose() => herd.Dispose();

    [Fact]
    public void It_and_the_slopes_of_the_coefficients_covariance_match_their_definitions()
    {
        var (problem, criterion, dispersions) = Working();
        double[] x = [0.8, 0.3, 0.9, 0.7, 0.2, -0.3];
        Dense Residual(double[] at) =>
            Dense.Build.DenseOfDiagonalArray([dispersions[0] * Math.Exp(at[4]), dispersions[1] * Math.Exp(at[5])]);
        Check(problem, x, Residual, criterion.EvaluateInformed(x).Information!, criterion.FixedCovarianceSlopes(x)!);
    }

    [Fact]
    public void They_do_with_correlated_residuals_too()
    {
        var problem = sample.Under($"{Model}correlate y, w; {herd.Pedigree}").Problem();
        var likelihood = new CorrelatedLikelihood(problem, restricted: true) { IsInformed = true };
        double[] x = [0.8, 0.3, 0.9, 0.7, 0.4, 0.2, -0.3];
        Dense Residual(double[] at)
        {
            var deviations = Dense.Build.DenseOfDiagonalArray([Math.Exp(at[5] / 2), Math.Exp(at[6] / 2)]);
            return deviations * Of(problem.Residuals!.CorrelationsAt(at).Single()) * deviations;
        }
        Check(problem, x, Residual, likelihood.EvaluateInformed(x).Information!, likelihood.FixedCovarianceSlopes(x)!);
    }

    [Fact]
    public void Scoring_finds_the_minimum_that_differences_prove()
    {
        var (_, criterion, _) = Working();
        double[] start = criterion.Start();
        var proved = Minimiser.Minimise(criterion, start, Uninformed(criterion, start));
        var scored = Scoring.Minimise(criterion, Search.From(criterion, start)).Optimum!;
        var covariance = Of(criterion.EvaluateInformed(scored.X).Information!).Inverse();
        foreach (int p in Enumerable.Range(0, start.Length))
        {
            Expect.Near(proved.X[p], scored.X[p], 1e-3 * proved.StandardError(p));
            Expect.Close(Math.Sqrt(covariance[p, p]), scored.StandardError(p), 1e-8);
        }
    }

    [Fact]
    public void At_a_boundary_scoring_leaves_the_minimum_to_differences()
    {
        // Each animal's two records lie in two pens, and cancel.
        sample.With("pen", row => row % 2).With("x", row => Math.Sin(row / 2));
        sample.With("y", row => sample["a"][row] + (row % 2 == row / 2 % 2 ? 1 : -1));
        var (_, criterion, _) = Working();
        double[] start = criterion.Start();
        Assert.Null(Scoring.Minimise(criterion, Search.From(criterion, start)).Optimum);
        var optimum = Minimiser.Minimise(criterion, start);
        Assert.Null(optimum.UnconvergedParameter);
        Expect.Near(0, optimum.X[3], 1e-4);
        Expect.Near(Minimiser.Minimise(criterion, start, Uninformed(criterion, start)).Value, optimum.Value, 1e-6);
    }

    private static Search Uninformed(Objective objective, double[] start) =>
        new(objective.Evaluate(start), objective.ApproximateHessian(start).Inverse());

    private static Dense Of(Matrix matrix) => Dense.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    private (Problem Problem, RemlCriterion Criterion, double[] Dispersions) Working()
    {
        var problem = sample.Under(Model + herd.Pedigree).Problem();
        Linearisation[] models = [.. problem.Responses.Select(rows => StageOne.Pooled(rows).Model)];
        var criterion = new RemlCriterion(problem, problem.Equations(withFixed: true), [.. models])
        {
            IsInformed = true,
        };
        return (problem, criterion, [.. models.Select(model => model.Family.Dispersion)]);
    }

    private void Check(Problem problem, double[] x, Func<double[], Dense> residual, Matrix information, Matrix[] slopes)
    {
        const double Step = 1e-5;
        int n = sample.Rows;
        var z = herd.Incidence(sample);
        var pens = Dense.Build.Dense(2 * n, 2 * n, (i, j) =>
            i < n && j < n && sample["pen"][i] == sample["pen"][j] ? 1 : 0
        );
        Dense V(double[] at) =>
            Of(problem.Components.Clusters[0].UserLambda(at).Gram()).KroneckerProduct(z * herd.A * z.Transpose())
            + (problem.Components.Clusters[1].UserLambda(at).Gram()[0, 0] * pens)
            + residual(at).KroneckerProduct(Dense.Build.DenseIdentity(n));
        double[] Moved(int p, double step) => [.. x.Select((own, k) => k == p ? own + step : own)];
        Dense[] changes = [.. x.Select((_, p) => (V(Moved(p, Step)) - V(Moved(p, -Step))) / (2 * Step))];

        var y = DenseVector.Build.Dense([.. sample["y"], .. sample["w"]]);
        var columns = Dense.Build.Dense(n, 2, (row, column) => column == 0 ? 1 : sample["x"][row]);
        var dense = new DenseReml(y, columns.DiagonalStack(columns), V(x));
        var variates = Dense.Build.DenseOfColumnVectors(changes.Select(change => change * (dense.Projection * y)));
        Expect.Near(
            0,
            ((variates.Transpose() * dense.Projection * variates / 2) - Of(information)).InfinityNorm(),
            1e-6
        );

        var toUser = Matrix.BlockDiagonal([.. problem.Responses.Select(rows => rows.Fixed.Basis.ToUser)]);
        foreach (var (change, slope) in changes.Zip(slopes))
        {
            var expected = dense.Estimator * change * dense.Estimator.Transpose();
            Expect.Near(0, (expected - Of(toUser.Sandwich(slope))).InfinityNorm(), 1e-8);
        }
    }
}
