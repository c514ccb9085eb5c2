using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Uncertainty;

/// <summary>Robust and Kenward-Roger standard errors on awkward data, and their refusals.</summary>
public class ErrorLimitTests
{
    private const string Robust = "method laplace(reml = true, se = robust)";
    private const string Adjusted = "method laplace(reml = true, se = kenward_roger)";

    [Theory]
    [InlineData("y ~ x + (1 | g) + (1 | k) { family gaussian }; method auto(se = robust)", "CIM4041", "are crossed")]
    [InlineData("y ~ x { family gaussian }; method auto(se = robust)", "CIM4041", "has none")]
    [InlineData("y ~ x + (1 | trt/g) { family gaussian }; method pql(se = robust)", "CIM4042", "`trt` has 2")]
    [InlineData("n ~ x + (1 | g) { family poisson }; method auto(se = kenward_roger)", "CIM4040", "not Gaussian")]
    [InlineData(
        "y ~ (1 | g) { family gaussian }; random g ~ student_t; method auto(se = kenward_roger)",
        "CIM4040",
        "`student_t` components"
    )]
    [InlineData(
        "gaps ~ (1 | g) { family gaussian }; response y ~ x { family gaussian }; method auto(se = robust)",
        "CIM4041",
        "rows of `y`"
    )]
    public void What_cannot_be_done_is_refused_before_the_fit(string model, string code, string words)
    {
        var own = Draw(8, 5).Under("response " + model);
        var refusal = Assert.Single(
            Assert.Throws<DiagnosticException>(() => Fitter.Check(own.Model, own.Design)).Diagnostics
        );
        Assert.Equal(code, refusal.Code);
        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("laplace(se = kenward_roger)")]
    [InlineData("conditional(se = kenward_roger)")]
    [InlineData("conditional(corrected = true, se = robust)")]
    [InlineData("quadrature(intervals = profile, se = robust)")]
    public void Options_that_clash_are_refused_without_data(string method) =>
        Expect.Refuses(
            () => Case.Of($"response y ~ x + (1 | g) {{ family gaussian }}; method {method}", "no such file"),
            StandardErrorProblems.UnsupportedKind
        );

    [Fact]
    public void Too_many_tied_effects_are_refused_but_as_many_in_separate_levels_are_not()
    {
        var sample = Draw(5001, 2);
        var crossed = sample.Under("response y ~ (1 | g) + (1 | k) { family gaussian };" + Adjusted);
        Expect.Refuses(() => Fitter.Check(crossed.Model, crossed.Design), StandardErrorProblems.TooLargeKind);
        var fit = sample.Fit("response y ~ trt + (1 | g) { family gaussian };" + Adjusted);
        Expect.Close(4999, fit.Responses[0].Fixed[1].DegreesOfFreedom, 1e-8);
    }

    /// <summary>Each response keeps one contrast of three levels, and the two are orthogonal.</summary>
    [Fact]
    public void A_covariance_that_the_fixed_terms_use_up_has_no_adjustment()
    {
        const string Model = """
            response y ~ trt + (1 | g) { family gaussian }
            response z ~ rank + (1 | g) { family gaussian }

            """;
        var sample = Draw(3, 10);
        sample.With("rank", row => sample["g"][row]).With("z", row => (5 * sample["trt"][row]) + sample["x"][row]);
        Expect.Refuses(() => sample.Fit(Model + Adjusted), StandardErrorProblems.UndeterminedKind);
    }

    /// <summary>The plain CR2 leaves out that level's own noise, and gives a third of this standard error.</summary>
    [Theory]
    [InlineData(Robust)]
    [InlineData("method conditional(se = robust)")]
    public void A_covariate_of_one_level_keeps_the_noise_of_that_level(string method)
    {
        var sample = Draw(10, 4);
        sample.With("only", row => sample["g"][row] == 3 ? 1 : 0);
        const string Model = "response y ~ only + (1 | g) { family gaussian };";
        var fit = sample.Fit(Model + method);
        var term = fit.Responses[0].Fixed[1];
        var plain = sample.Fit(Model + "method laplace(reml = true)").Responses[0].Fixed[1];
        Expect.Close(plain.Estimate.StandardError, term.Estimate.StandardError, 1e-5);
        Assert.InRange(term.DegreesOfFreedom, 1, 1.5);
        Assert.Matches("of `only` in .*`3`", Expect.Warns(fit, StandardErrorProblems.OneLevelDecidesKind));
    }

    [Fact]
    public void Few_levels_are_warned_of_and_have_no_joint_test_of_many_columns()
    {
        const string Model = "response y ~ factor(k) + (1 | g) { family gaussian };" + Robust;
        var few = Analysed.Of(Draw(4, 10), "y,k,g", Model);
        Expect.Warns(few.Fit, StandardErrorProblems.FewFreedomsKind);
        Assert.Equal(double.NaN, Assert.Single(few.Fitted.TestTerms()).PValue);
        var enough = Analysed.Of(Draw(8, 10), "y,k,g", Model);
        Assert.Empty(enough.Fit.Warnings);
        Expect.Close(4, Assert.Single(enough.Fitted.TestTerms()).Denominator, 1e-7);
    }

    [Fact]
    public void A_response_without_the_cluster_takes_its_levels_from_the_table()
    {
        var sample = Draw(8, 5);
        var fit = sample.Fit("response x ~ (1 | g) { family gaussian }; response y ~ 1 { family gaussian };" + Robust);
        double[] means = [.. sample["y"].Chunk(5).Select(level => level.Average())];
        double variance = means.Sum(mean => Math.Pow(mean - means.Average(), 2)) / 7 / 8;
        Expect.Close(Math.Sqrt(variance), fit.Responses[1].Fixed[0].Estimate.StandardError, 1e-8);
    }

    [Fact]
    public void Answers_on_many_levels_keep_a_sample_of_them_with_all_that_matter()
    {
        var sample = Draw(3000, 2);
        sample.With("rare", row => sample["g"][row] < 6 ? 1 : 0);
        var analysed = Analysed.Of(
            sample,
            "y,x,rare,g",
            "response y ~ x + rare + (1 | g) { family gaussian };" + Robust
        );
        Assert.InRange(analysed.Fitted.State.FixedCovariance.Sandwich!.Units.Length, 1000, 2100);
        var terms = analysed.Fit.Responses[0].Fixed;
        var tests = analysed.Fitted.TestTerms();
        Expect.Close(terms[1].DegreesOfFreedom, tests[0].Denominator, 0.05);
        Expect.Close(terms[2].DegreesOfFreedom, tests[1].Denominator, 1e-3);
    }

    [Fact]
    public void Where_the_effects_within_levels_differ_auto_shows_no_standard_error_that_is_not_robust()
    {
        var sample = Draw(30, 6);
        double[] shifts = sample.Effects("g", 1);
        sample.With("z", row => sample["x"][row] + shifts[row]).With("v", row => sample["y"][row] + (3 * shifts[row]));
        var fit = sample.Fit("response v ~ z + (1 | g) { family gaussian }; method auto(se = robust)");
        var (_, within, pooled) = fit.Responses[0].WithinAndPooled[1];
        Assert.Equal(fit.Responses[0].Fixed[1].Estimate, pooled);
        Assert.Equal(double.NaN, within.StandardError);
    }

    [Fact]
    public void The_number_of_threads_changes_no_bit()
    {
        var own = Draw(70, 4).Under("response n ~ x + (1 | g) { family poisson }; method auto(se = robust)");
        Assert.Equal(own.Fit(threads: 1).Figures(), own.Fit(threads: 3).Figures());
    }

    [Theory]
    [InlineData(Robust)]
    [InlineData(Adjusted)]
    public void A_typical_prediction_has_the_interval_of_its_coefficient(string method)
    {
        var analysed = Analysed.Of(Draw(6, 5), "y,x,g", "response y ~ x + (1 | g) { family gaussian };" + method);
        var intercept = analysed.Fit.Responses[0].Fixed[0].Estimate;
        Expect.Close(intercept.Upper, analysed.Predict("x,g\n0,1", PredictionTarget.Typical)[0].Link.Upper, 1e-6);
    }

    private static Sample Draw(int levels, int size)
    {
        var sample = Sample.Balanced(levels, size, seed: 11);
        double[] effects = sample.Effects("g", 1);
        return sample
            .With("k", row => row % 5)
            .With("y", row => effects[row] + sample["x"][row] + sample.Random.NextNormal())
            .With("gaps", row => row % 3 == 0 ? double.NaN : sample["y"][row])
            .With("n", row => sample.Random.Count(Math.Exp(effects[row])));
    }
}
