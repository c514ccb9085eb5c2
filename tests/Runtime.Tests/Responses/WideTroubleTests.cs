using CondInf.Model.Diagnostics;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Responses;

/// <summary>Bad input, and estimates on a boundary.</summary>
public class WideTroubleTests
{
    private static readonly Sample Data = WideData.Of(20, 10, seed: 4);

    [Theory]
    [InlineData(
        "let y = ifelse(rating > 2, \"high\", \"low\")\nresponse y ~ x + (1 | g) { family ordinal }",
        "CIM3700",
        "levels (\"high\", \"low\")"
    )]
    [InlineData(
        "factor rating levels (1, 2, 3, 4, 5)\nresponse rating ~ x + (1 | g) { family ordinal }",
        "CIM3701",
        "no rows in `5`"
    )]
    [InlineData("response normal ~ x + (1 | g) { family ordinal }", "CIM3701", "200 distinct values")]
    [InlineData("response count ~ x + (1 | g) { family poisson; truncated [1, inf) }", "CIM3702", "the value is 0")]
    [InlineData("response rating ~ x + (1 | g) { family negative_binomial; zero_inflation ~ 1 }", "CIM3703", "is zero")]
    [InlineData("response mark ~ x + (1 | g) { left_censored mark < 100 }", "CIM3704", "on the left")]
    [InlineData(
        "response decay = a * log(time - b) { a ~ 1 + (1 | g) start 1; b ~ 1 start 3 }",
        "CIM4700",
        "not finite in 80 rows"
    )]
    public void Bad_input_is_named(string model, string code, string words)
    {
        var error = Assert.Throws<DiagnosticException>(() => Data.Fit(model)).Diagnostics[0];
        Assert.Equal(code, error.Code);
        Assert.Contains(words, $"{error.Message} {error.Cure}", StringComparison.Ordinal);
    }

    [Fact]
    public void Listed_labels_give_the_order_and_not_the_alphabet()
    {
        var listed = Data.Fit(
            """
            let y = ifelse(rating > 3, "high", ifelse(rating > 1, "medium", "low"))
            factor y levels ("low", "medium", "high")
            response y ~ x + (1 | g) { family ordinal }
            """
        );
        var numbered = Data.Fit(
            "let y = ifelse(rating > 3, 30, ifelse(rating > 1, 4, -1))\nresponse y ~ x + (1 | g) { family ordinal }"
        );
        Assert.Equal(["low|medium", "medium|high"], listed.Responses[0].Thresholds.Select(own => own.Term));
        Assert.Equal(numbered.Likelihood, listed.Likelihood);
    }

    [Fact]
    public void A_share_of_zeros_that_vanishes_is_a_result_on_the_boundary()
    {
        // Nine in ten of the zeros are taken out, so the family has too many already.
        var sample = Sample.Balanced(30, 10, seed: 1);
        double[] effects = sample.Effects("g", 0.4);
        sample.With("y", i =>
            sample.Random.Count(Math.Exp(0.5 + effects[i])) is var y && (y > 0 || i % 10 == 0) ? y : 1
        );
        const string Model = "method laplace\nresponse y ~ x + (1 | g) { family poisson";
        var fit = sample.Fit(Model + "; zero_inflation ~ 1 }");
        var plain = sample.Fit(Model + " }");
        Assert.True(fit.Converged);
        Expect.Warns(fit, ResponseProblems.NoExtraZeros);
        Assert.True(double.IsNaN(fit.Responses[0].Predictors[0].Fixed[0].Estimate.StandardError));
        Expect.Near(plain.Likelihood!.LogLikelihood, fit.Likelihood!.LogLikelihood, 1e-5);
        Expect.Close(
            plain.Responses[0].Fixed[0].Estimate.StandardError,
            fit.Responses[0].Fixed[0].Estimate.StandardError,
            5e-3
        );
    }

    [Theory]
    [InlineData("let y = ifelse(rater == 2, 4, rating)\nresponse y ~ x + odd + (1 | g) { family ordinal }")]
    [InlineData(
        "let y = ifelse(rater == 2, count + 1, count)\nresponse y ~ x + (1 | g) { family poisson; hurdle ~ odd }"
    )]
    [InlineData("let y = ifelse(rater == 2, -0.5, mark)\nresponse y ~ x + odd + (1 | g) { left_censored y <= -0.5 }")]
    public void A_coefficient_without_bound_has_no_test(string model)
    {
        var fit = Data.Fit("let odd = rater == 2\n" + model);
        Assert.Contains("oddTRUE", Expect.Warns(fit, ResponseProblems.Unbounded), StringComparison.Ordinal);
        var all = fit.Responses[0].AllCoefficients.ToArray();
        Assert.True(double.IsNaN(all.Single(own => own.Term.EndsWith("oddTRUE", StringComparison.Ordinal)).PValue));
        Assert.InRange(all.Single(own => own.Term == "x").PValue, 0, 0.01);
    }
}
