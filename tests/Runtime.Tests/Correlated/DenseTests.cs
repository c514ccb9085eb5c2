using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Correlated;

/// <summary>Gaussian models with correlated residuals, against their whole covariance matrix.</summary>
public sealed class DenseTests
{
    [Theory]
    [InlineData(3, 27, "response y ~ x + (1 | g) { correlation ar1(visit | g) }")]
    [InlineData(3, 27, "response y ~ x + (1 | g) { correlation ar1(visit | g) }; method laplace")]
    [InlineData(4, 15, "response v ~ x + offset(w) + (1 | rater) { correlation exponential(time | g); weights w }")]
    [InlineData(16, 4, "response y ~ x + trt { correlation unstructured(visit | g) }")]
    [InlineData(16, 4, "response y ~ factor(visit) { correlation unstructured(visit | g) }; method laplace")]
    [InlineData(8, 4, "response y ~ x + (1 | g); response v ~ (1 | g) + (1 | rater); correlate y, v")]
    [InlineData(8, 4, "response y ~ x + (1 | g); response v ~ 0 + (1 | g); correlate v, y; method laplace")]
    [InlineData(6, 4, "response y ~ x; response v ~ trt { weights w }; response u ~ x; correlate y, v, u")]
    [InlineData(8, 5, "response y ~ x + (1 | g) { correlation ar1(visit | g) }; response v ~ (1 | g)")]
    public void The_fit_is_the_maximum_of_the_dense_likelihood(int levels, int size, string model)
    {
        var (fit, dense) = Both(Panels.Of(levels, size, seed: 3), model);
        Assert.True(fit.Converged);
        Assert.DoesNotContain(fit.Clusters, cluster => cluster.IsSingular);
        Expect.Near(dense.LogLikelihood(dense.Estimates), fit.Likelihood!.LogLikelihood, 1e-8);
        Assert.Equal(dense.Estimates.Length + dense.X.ColumnCount, fit.Likelihood.Parameters);
        Expect.Close(dense.Fixed(), Terms(fit).Select(term => term.Estimate.Value), 1e-8);
        Expect.Close(
            dense.FixedCovariance(dense.Estimates).Diagonal().PointwiseSqrt(),
            Terms(fit).Select(term => term.Estimate.StandardError),
            1e-8
        );
        foreach (int p in Enumerable.Range(0, dense.Estimates.Length))
            Expect.Near(
                0,
                DenseResponse.OffsetOfMaximum(by => dense.LogLikelihood(dense.Moved((p, by)))),
                2e-4,
                $"parameter {p}"
            );
    }

    [Theory]
    [InlineData("response y ~ x + trt + (1 | g) { correlation ar1(visit | g) }")]
    [InlineData("response y ~ x + trt { correlation exponential(time | g) }; method laplace")]
    public void Degrees_of_freedom_and_intervals_follow_from_the_dense_information(string model)
    {
        var (fit, dense) = Both(Panels.Of(10, 5, seed: 3), model);
        var covariance = dense.ParameterCovariance();
        var slopes = dense.Slopes(dense.FixedCovariance);
        foreach (var (i, term) in Terms(fit).Index())
        {
            var slope = Vector<double>.Build.Dense(slopes.Length, p => slopes[p][i, i]);
            Expect.Close(
                2 * Math.Pow(term.Estimate.StandardError, 4) / (slope * covariance * slope),
                term.DegreesOfFreedom,
                2e-3,
                term.Term
            );
        }
        Expect.Close(
            Math.Sqrt(covariance.Diagonal()[^1]),
            fit.Correlations[0].Parameters[0].Estimate.StandardError,
            2e-3
        );
    }

    [Fact]
    public void Kenward_and_Roger_adjust_as_their_formula_says()
    {
        const string Model =
            "response y ~ x + trt { correlation unstructured(visit | g) }; method auto(se = kenward_roger)";
        var (fit, dense) = Both(Panels.Of(14, 3, seed: 4), Model);
        var w = dense.ParameterCovariance();
        var phi = dense.FixedCovariance(dense.Estimates);
        var precision = dense.V(dense.Estimates).Inverse();
        Matrix<double>[] moved = [.. dense.Slopes(dense.V).Select(slope => slope * precision * dense.X)];
        Matrix<double>[] p = [.. moved.Select(own => dense.X.Transpose() * precision * own)];
        var adjusted = phi.Clone();
        foreach (var (i, j, weight) in w.EnumerateIndexed())
            adjusted += 2 * weight * phi * ((moved[i].Transpose() * precision * moved[j]) - (p[i] * phi * p[j])) * phi;
        Assert.True(adjusted[1, 1] > 1.05 * phi[1, 1]);
        Expect.Close(adjusted.Diagonal().PointwiseSqrt(), Terms(fit).Select(term => term.Estimate.StandardError), 2e-4);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("auto(se = kenward_roger)")]
    public void Complete_rows_with_the_same_covariates_give_each_response_its_own_regression(string method)
    {
        var sample = Panels.Of(5, 4, seed: 1, missing: 0);
        var apart = sample.Fit("response y ~ x + trt; response u ~ x + trt");
        var together = sample.Fit($"response y ~ x + trt; response u ~ x + trt; correlate y, u; method {method}");
        Expect.Close(apart.Figures(), together.Figures(), 1e-5);
        Assert.All(Terms(together), term => Expect.Close(17, term.DegreesOfFreedom, 1e-3));
    }

    [Theory]
    [InlineData("response v ~ x + (1 | g) + (1 | rater) { correlation ar1(visit | g) }")]
    [InlineData("response v ~ x + (1 | g) + (1 | rater); response y ~ x + (1 | g); correlate v, y")]
    public void A_known_level_is_predicted_with_the_dense_error(string model)
    {
        var sample = Panels.Of(8, 5, seed: 3, missing: 0);
        var analysed = Analysed.Of(sample, Panels.Columns, model);
        var dense = new DenseModel(sample, analysed.Analysis.Solution.Problem.Design, analysed.Fit);
        var precision = dense.V(dense.Estimates).Inverse();
        var shared = dense.WithComponents(0);
        var carried = dense.X.Row(0) - (shared * precision * dense.X);
        double variance =
            shared[0] - (shared * precision * shared) + (carried * dense.FixedCovariance(dense.Estimates) * carried);

        string row = FormattableString.Invariant($"g,rater,x\n0,{sample["rater"][0]},{sample["x"][0]}");
        var predicted = analysed.Predict(row, PredictionTarget.Known)[0].Link;
        Expect.Close((carried * dense.Fixed()) + (shared * precision * dense.Y), predicted.Value, 1e-7);
        Expect.Close(Math.Sqrt(variance), predicted.StandardError, 1e-7);
    }

    [Fact]
    public void An_influential_level_moves_the_coefficients_as_leaving_it_out_does()
    {
        var sample = Panels.Of(8, 5, seed: 3, missing: 0);
        var analysed = Analysed.Of(sample, Panels.Columns, "response y ~ x + (1 | g) { correlation ar1(visit | g) }");
        var dense = new DenseModel(sample, analysed.Analysis.Solution.Problem.Design, analysed.Fit);
        var most = analysed.Analysis.Diagnose().Influences[0];
        var precision = dense
            .V(dense.Estimates)
            .Inverse()
            .MapIndexed((i, _, value) => $"{i / 5}" == most.Level ? 0 : value);
        var shift =
            (dense.X.Transpose() * precision * dense.X).Solve(dense.X.Transpose() * precision * dense.Y)
            - dense.Fixed();
        Expect.Close(shift * dense.FixedCovariance(dense.Estimates).Solve(shift) / 2, most.CooksDistance, 1e-6);
    }

    [Fact]
    public void The_test_of_the_effects_within_levels_is_that_of_the_level_means()
    {
        var sample = Panels.Of(12, 5, seed: 3, missing: 0);
        var (fit, dense) = Both(sample, "response y ~ x + (1 | g) { correlation ar1(visit | g) }");
        var means = Vector<double>.Build.Dense(sample.Rows, row => sample["x"].Skip(row / 5 * 5).Take(5).Average());
        var wider = dense.X.Append(means.ToColumnMatrix());
        var weighted = dense.V(dense.Estimates).Cholesky().Solve(wider).Transpose();
        var covariance = (weighted * wider).Inverse();
        Expect.Close(
            Math.Pow((covariance * weighted * dense.Y)[2], 2) / covariance[2, 2],
            fit.Responses[0].WithinTest!.Statistic,
            1e-7
        );
    }

    private static IEnumerable<Coefficient> Terms(Fit fit) => fit.Responses.SelectMany(response => response.Fixed);

    private static (Fit Fit, DenseModel Dense) Both(Sample sample, string model)
    {
        var own = sample.Under(model);
        var fit = own.Fit();
        return (fit, new DenseModel(sample, own.Design, fit));
    }
}
