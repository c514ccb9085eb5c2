using CondInf.Runtime.Answers;
using CondInf.Runtime.Tests.Design;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Preparing;

public class GlmmTmbTests
{
    private const string Time = "let t = factor(time)\nresponse ";

    [Theory]
    [InlineData("y ~ x + ar1(0 + t | id)", -461.636446, 5, 1.4828389)]
    [InlineData(
        "y ~ x + (0 + t | id); random id ~ normal(covariance = ar1(variance = shared))",
        -461.636446,
        5,
        1.4828389
    )]
    [InlineData("y ~ x + ar1(t + 0 | id) + diag(0 + x | id); random id ~ normal", -461.597644, 6, 1.46795353)]
    [InlineData("y ~ x + cs(0 + t | id)", -468.435128, 8, 1.52994284)]
    [InlineData("y ~ x + diag(t | id)", -489.191172, 7, 1.34087886)]
    [InlineData("y ~ x + us(x | id)", -513.304222, 6, 1.05476128)]
    [InlineData("count ~ x + (1 | id) { family nbinom2() }", -605.012504, 4, 0.42624232)]
    [InlineData("cost ~ x + (1 | id) { family Gamma(\"log\") }", -327.569721, 4, 0.15929235)]
    public void A_pasted_model_gives_the_fit_of_glmmTMB(
        string response,
        double logLikelihood,
        int parameters,
        double sd
    )
    {
        var fit = Visits.Fit(Time + response, "laplace").Fit;
        Expect.Near(logLikelihood, fit.Likelihood!.LogLikelihood, 1e-4);
        Assert.Equal(parameters, fit.Likelihood.Parameters);
        Expect.Close(sd, fit.Clusters[0].StandardDeviations[0].Value, 1e-3);
    }

    [Fact]
    public void One_variance_with_one_correlation_is_two_nested_intercepts() =>
        Expect.Near(
            -468.798925,
            Visits.Fit(Time + "y ~ x + homcs(0 + t | id)", "laplace").Fit.Likelihood!.LogLikelihood,
            1e-4
        );

    [Theory]
    [InlineData("ar1", "hetar1", 0)]
    [InlineData("diag", "ar1", null)]
    [InlineData("homcs", "hetar1", null)]
    public void A_shared_variance_is_a_special_case_of_separate_ones(string smaller, string larger, int? boundary)
    {
        static Structure.Problem Of(string structure) =>
            Visits.Fit($"{Time}y ~ x + {structure}(0 + t | id)", "laplace").Analysis.Solution.Problem;
        Assert.Equal(boundary, Containment.BoundaryParameters(Of(smaller), Of(larger)));
    }

    [Theory]
    [InlineData("Gamma", "gamma", "inverse")]
    [InlineData("Gamma; link log", "gamma", "log")]
    [InlineData("beta_family(link = \"probit\")", "beta", "probit")]
    [InlineData("inverse.gaussian(log)", "inverse_gaussian", "log")]
    public void A_name_from_R_has_the_link_that_it_has_there(string written, string family, string link)
    {
        var response = Designing.Check($"response y ~ x {{ family {written} }}").Responses[0];
        Assert.Equal((family, link), (response.Family.Name, response.Link.Name));
    }

    [Theory]
    [InlineData("y ~ ar1(t | id)", "no intercept")]
    [InlineData("y ~ toep(0 + t | id)", "glmmTMB's `toep`")]
    [InlineData("y ~ ar1(0 + t | id) + (x | id)", "a cluster of its own")]
    [InlineData("y ~ ar1(0 + t | id); response z ~ ar1(0 + t | id)", "a cluster of its own")]
    [InlineData("y ~ us(0 + t | id); random id ~ normal(covariance = ar1)", "already given")]
    [InlineData("y ~ x { family genpois }", "`genpois` is not built in")]
    [InlineData("y ~ x { family inverse.gaussian }", "`1/mu^2`")]
    public void What_would_mean_something_else_is_refused(string response, string part) =>
        Assert.Contains(part, Visits.Refusal(Time + response), StringComparison.Ordinal);
}
