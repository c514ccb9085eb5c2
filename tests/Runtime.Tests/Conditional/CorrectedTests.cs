using CondInf.Model.Diagnostics;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>The corrected conditional method, and the default's choice between it and the likelihood.</summary>
public class CorrectedTests
{
    private const string Corrected = "\nmethod conditional(corrected = true)";

    /// <summary>The values are those of survival's <c>clogit(severe ~ time + strata(patientID))</c>.</summary>
    [Fact]
    public void A_logit_slope_is_that_of_conditional_logistic_regression()
    {
        var slope = Expect
            .Example("toenail", "response severe ~ time + (1 | patientID) { family binomial }" + Corrected)
            .Fit()
            .Responses[0]
            .Fixed[1]
            .Estimate;
        Expect.Near(-0.427251256, slope.Value, 1e-5);
        Expect.Close(0.0362182786, slope.StandardError, 1e-3);
    }

    /// <summary>
    /// With two rows of trials, the first one's successes given the total are noncentral hypergeometric.
    /// </summary>
    [Theory]
    [InlineData(6)]
    [InlineData(400)]
    public void Trials_are_conditioned_on_their_total(int trials)
    {
        var sample = Sample.Balanced(10, 2, seed: 2).With("x", i => i % 2).With("n", _ => trials);
        double[] b = sample.Effects("g", 1);
        sample.With("y", i =>
            Enumerable.Range(0, trials).Sum(_ => sample.Random.Success(Draws.Logistic((0.3 * sample["x"][i]) + b[i])))
        );
        var slope = sample
            .Fit("response y ~ x + (1 | g) { family binomial; trials n }" + Corrected)
            .Responses[0]
            .Fixed[1]
            .Estimate;
        double LogLikelihood(double beta) =>
            sample["y"]
                .Chunk(2)
                .Sum(level =>
                {
                    int total = (int)level.Sum();
                    double LogWeight(int k) =>
                        (beta * k)
                        + MathNet.Numerics.SpecialFunctions.BinomialLn(trials, k)
                        + MathNet.Numerics.SpecialFunctions.BinomialLn(trials, total - k);
                    return -Math.Log(
                        Enumerable.Range(0, total + 1).Sum(k => Math.Exp(LogWeight(k) - LogWeight((int)level[1])))
                    );
                });
        Expect.Near(
            0,
            DenseResponse.OffsetOfMaximum(shift => LogLikelihood(slope.Value + shift)),
            2e-3 * slope.StandardError
        );
    }

    [Fact]
    public void A_Poisson_slope_is_the_root_without_the_levels_that_have_no_count()
    {
        var sample = Confounded(60, 3, 0.6, seed: 3, (random, eta) => random.Count(Math.Exp(eta - 1)));
        sample.With("total", i => sample["y"].Skip(i / 3 * 3).Take(3).Sum());
        Assert.Contains(0, sample["total"]);
        const string Model = "response y ~ x + (1 | g) { family poisson }";
        var root = sample
            .Fit(Model + "\nwhere total > 0\nmethod conditional(se = conditional)")
            .Responses[0]
            .Fixed[1]
            .Estimate;
        var slope = sample.Fit(Model + Corrected).Responses[0].Fixed[1].Estimate;
        Expect.Close([root.Value, root.StandardError], [slope.Value, slope.StandardError], 1e-4);
    }

    [Fact]
    public void The_modified_profile_removes_most_of_the_bias_of_a_probit_slope()
    {
        var sample = Confounded(3000, 5, 0.6, seed: 4, (random, eta) => eta + random.NextNormal() > 0 ? 1 : 0);
        var identification = new Identification(
            sample.Under("response y ~ x + (1 | g) { family binomial; link probit }").Problem().Responses[0]
        );
        var within = WithinEstimate.Of(identification, StageOne.Conditional(identification, adjustedDispersion: true));
        // The unmodified maximum is about 0.65.
        Assert.InRange(within.Fixed[1], 0.47, 0.56);
        Assert.InRange(within.Bias[1], 0.005, 0.04);
    }

    [Fact]
    public void A_balanced_Gaussian_design_equals_REML()
    {
        const string Model = "response Reaction ~ Days + (Days | Subject)";
        Expect.Close(
            Expect.Example("sleepstudy", Model).Fit().Responses[0].Fixed.SelectMany(Figures),
            Expect.Example("sleepstudy", Model + Corrected).Fit().Responses[0].Fixed.SelectMany(Figures),
            0.01
        );
        static double[] Figures(Coefficient term) =>
            [term.Estimate.Value, term.Estimate.StandardError, term.DegreesOfFreedom];
    }

    [Fact]
    public void The_intercepts_variance_allows_for_that_of_the_slope()
    {
        // Far from x = 0 nearly all of the intercept's error is the slope's.
        var sample = Confounded(40, 4, 0.6, seed: 5, (random, eta) => eta + random.NextNormal());
        var fit = sample
            .With("far", i => sample["x"][i] + 1000)
            .Fit("response y ~ far + (1 | g)" + Corrected)
            .Responses[0];
        Expect.Close(1000 * fit.Fixed[1].Estimate.StandardError, fit.Fixed[0].Estimate.StandardError, 1e-3);
    }

    [Fact]
    public void The_default_reports_the_effect_within_levels_beside_the_pooled_one()
    {
        var fit = Confounded(400, 4, 0.6, seed: 6, (random, eta) => random.Success(Draws.Logistic(eta)))
            .Fit("response y ~ x + (1 | g) { family binomial }");
        Assert.True(fit.Method.Corrected);
        var (_, within, pooled) = fit.Responses[0].WithinAndPooled[1];
        Assert.Equal(fit.Responses[0].Fixed[1].Estimate, within);
        Expect.Recovers(0.5, within, 0.12, "the slope");
        Assert.True(pooled.Lower > 0.7);
    }

    /// <summary>At known variances the score test of a Gaussian model is the Wald test of the levels' means.</summary>
    [Fact]
    public void The_score_test_is_that_of_the_levels_means()
    {
        var sample = Confounded(300, 4, 0.1, seed: 7, (random, eta) => eta + random.NextNormal());
        sample.With("mean", i => sample["x"].Skip(i / 4 * 4).Take(4).Average());
        var added = sample
            .Fit("response y ~ x + mean + (1 | g)\nmethod laplace(reml = true)")
            .Responses[0]
            .Fixed[2]
            .Estimate;
        double wald = Math.Pow(added.Value / added.StandardError, 2);
        // With the variance between levels estimated under the null, on 299 degrees of freedom.
        Expect.Close(
            299 * wald / (298 + wald),
            sample.Fit("response y ~ x + (1 | g)").Responses[0].WithinTest!.Statistic,
            0.01
        );
    }

    [Fact]
    public void The_score_test_holds_its_level_on_binary_pairs()
    {
        double[] statistics =
        [
            .. Enumerable
                .Range(0, 120)
                .Select(seed =>
                    Confounded(80, 2, 0, seed, (random, eta) => random.Success(Draws.Logistic(eta)))
                        .Fit("response y ~ x + (1 | g) { family binomial }")
                        .Responses[0]
                        .WithinTest!.Statistic
                ),
        ];
        // A χ² on one degree of freedom has a mean of one, which 120 draws estimate to within 0.13.
        Assert.InRange(statistics.Average(), 0.6, 1.3);
    }

    [Theory]
    [InlineData("")]
    [InlineData(Corrected)]
    public void A_confounded_covariate_with_a_random_slope_is_named_and_its_cure_works(string method)
    {
        var sample = Confounded(150, 6, 0.6, seed: 10, (random, eta) => eta + random.NextNormal());
        var fit = sample.Fit("response y ~ x + (x | g)" + method);
        Assert.Contains("random slope", Expect.Warns(fit, FitWarnings.ConfoundedKind));
        Assert.Empty(fit.Responses[0].WithinAndPooled);
        var cured = sample.Fit("response y ~ x + mean(x, by = g) + (x | g)" + method);
        Assert.DoesNotContain(cured.Warnings, warning => warning.Code == FitWarnings.ConfoundedKind.Code);
        Expect.Recovers(0.5, cured.Responses[0].Fixed[1].Estimate, 0.06, "the slope");
    }

    [Fact]
    public void Responses_with_like_components_do_not_hide_each_others_confounding()
    {
        var sample = Confounded(60, 5, 0.7, seed: 11, (random, eta) => eta + random.NextNormal());
        double[] levels =
        [
            .. sample["y"].Zip(sample["x"], (y, x) => y - (0.5 * x)).Chunk(5).Select(own => own.Average()),
        ];
        sample.With("z", i => (0.5 * sample["x"][i]) + levels[i / 5] + sample.Random.NextNormal());
        double alone = sample.Fit("response y ~ x + (1 | g)").Responses[0].WithinTest!.Statistic;
        var joint = sample.Fit("response y ~ x + (1 | g)\nresponse z ~ x + (1 | g)");
        Assert.True(joint.Method.Corrected);
        Expect.Close(alone, joint.Responses[0].WithinTest!.Statistic, 0.2);
    }

    [Fact]
    public void One_confounded_covariate_is_found_among_many()
    {
        var sample = Confounded(60, 3, 0.7, seed: 12, (random, eta) => eta + (0.5 * random.NextNormal()));
        string[] others = [.. Enumerable.Range(0, 25).Select(k => $"w{k}")];
        foreach (string name in others)
            sample.With(name, _ => sample.Random.NextNormal());
        var fit = sample.Fit($"response y ~ {string.Join(" + ", others)} + x + (1 | g)");
        Assert.Equal(1, fit.Responses[0].WithinTest!.DegreesOfFreedom);
        Assert.True(fit.Method.Corrected);
    }

    /// <summary>Within levels, a Gaussian model is least squares with the cluster as a fixed factor.</summary>
    [Theory]
    [InlineData("1")]
    [InlineData("0")]
    public void The_dispersion_and_the_slopes_test_are_those_of_least_squares(string intercept)
    {
        var sample = Confounded(12, 2, 0.6, seed: 13, (random, eta) => (3 * eta) + random.NextNormal());
        var squares = sample.Fit("response y ~ x + factor(g)").Responses[0];
        var within = sample.Fit($"response y ~ {intercept} + x + (1 | g)" + Corrected).Responses[0];
        Expect.Close(squares.Dispersion!.Estimate.Value, within.Dispersion!.Estimate.Value, 2e-3);
        Expect.Close(11, within.Fixed[^1].DegreesOfFreedom, 0.02);
    }

    [Fact]
    public void One_nearly_empty_level_is_weighed_by_the_default_and_named_by_the_published_method()
    {
        const string Model = "response y ~ trt + (1 | g) { family poisson }\n";
        var sample = Sample.Balanced(30, 4, seed: 8);
        double[] b = sample.Effects("g", 0.2);
        sample.With("y", i => i / 4 == 1 ? i % 2 : sample.Random.Count(Math.Exp(5 + b[i])));
        Assert.InRange(sample.Fit(Model).Responses[0].Fixed[1].PValue, 0.1, 1);
        Assert.Contains(
            "level `1`",
            Expect.Warns(sample.Fit(Model + "method conditional"), FitWarnings.TooLittleInformationKind)
        );
    }

    [Fact]
    public void With_few_levels_the_default_is_restricted_and_says_when_they_tell_little()
    {
        var sample = Sample.Balanced(4, 20, seed: 9);
        double[] b = sample.Effects("g", 0.4);
        var fit = sample
            .With("y", i => sample.Random.Count(Math.Exp(b[i])))
            .Fit("response y ~ trt + (1 | g) { family poisson }");
        Assert.True(fit.Method.Reml);
        Assert.InRange(fit.Responses[0].Fixed[1].DegreesOfFreedom, 1.2, 4);
        Expect.Warns(fit, IntegralProblems.PoorlyDeterminedKind);
    }

    [Theory]
    [InlineData(8, 6, true)]
    [InlineData(8, 40, false)]
    [InlineData(80, 6, false)]
    public void Few_binary_levels_of_few_rows_are_said_to_overstate_the_variance(int levels, int rows, bool warns)
    {
        var fit = Confounded(levels, rows, 0, seed: 15, (random, eta) => random.Success(Draws.Logistic(eta)))
            .Fit("response y ~ trt + (1 | g) { family binomial }");
        Assert.Equal(
            warns,
            fit.Warnings.Any(warning => warning.Message.Contains("too large", StringComparison.Ordinal))
        );
    }

    /// <summary>η = 0.5 x + b, where b has a variance of one and the given correlation with x.</summary>
    private static Sample Confounded(
        int levels,
        int rows,
        double correlation,
        int seed,
        Func<RandomSource, double, double> draw
    )
    {
        var sample = Sample.Balanced(levels, rows, seed);
        double[] b = sample.Effects("g", 1);
        sample.With("x", i =>
            (correlation * b[i]) + (Math.Sqrt(1 - (correlation * correlation)) * sample.Random.NextNormal())
        );
        return sample.With("y", i => draw(sample.Random, (0.5 * sample["x"][i]) + b[i]));
    }
}
