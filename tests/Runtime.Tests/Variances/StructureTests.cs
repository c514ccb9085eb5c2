using CondInf.Model.Diagnostics;
using CondInf.Runtime.Tests.Support;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Variances;

/// <summary>A cluster gets the covariance that its model asks for. structures.R prints the reference values.</summary>
public class StructureTests
{
    private const string Years = "response y ~ 1 + (1 | id) + (0 + factor(year) | id)\n";

    [Theory]
    [InlineData("laplace", -1234.941702)]
    [InlineData("laplace(reml = true)", -1236.370955)]
    public void An_intercept_fits_beside_autoregressive_terms(string method, double logLikelihood)
    {
        var (model, design) = Panel($"{Years}random id ~ normal(covariance = ar1)\nmethod {method}");
        var analysis = Fitter.Analyse(model, design);
        Assert.True(analysis.Fit.Converged);
        Expect.Near(logLikelihood, analysis.Fit.Likelihood!.LogLikelihood, 1e-4);
        Assert.Empty(analysis.Solution.Problem.Warnings);
        var meanSquare = analysis.Solution.Estimates.Posteriors[0].MeanSquare(withCovariance: false);
        Assert.Equal(6, analysis.Solution.Problem.Components.Clusters[0].Rank(meanSquare, 1e-7));
    }

    [Theory]
    [InlineData("year", "unstructured", "2015")]
    [InlineData("year > 2012", "ar1", "TRUE")]
    public void A_structure_that_holds_the_intercept_leaves_it_aliased(string time, string structure, string last) =>
        Assert.EndsWith(
            $"`factor({time}){last}`",
            Expect
                .Refuses(
                    () =>
                        Panel(
                                $"response y ~ (1 | id) + (0 + factor({time}) | id)\nrandom id ~ normal(covariance = {structure})"
                            )
                            .Problem(),
                    FitErrors.AliasedRandomTermsKind
                )
                .Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("(0 + year | id)", "ar1", "`(0 + factor(year) | id)`")]
    [InlineData("(0 + year | id)", "diagonal", "`(0 + factor(year) | id)`")]
    [InlineData("(year | id)", "ar1", "`(0 + factor(year) | id)`")]
    [InlineData("(1 | id)", "exchangeable", "remove the option")]
    [InlineData("(1 | id)", "factors(1)", "remove the option")]
    [InlineData("(0 + factor(year) || id)", "ar1", "a single `|`")]
    [InlineData("(year | id)", "graph()", "`covariance = diagonal`")]
    public void A_structure_without_effect_is_an_error(string random, string structure, string cure) =>
        Assert.Contains(
            cure,
            Expect
                .Refuses(
                    () => Panel($"response y ~ {random}\nrandom id ~ normal(covariance = {structure})").Problem(),
                    IdentificationProblems.IdleStructureKind
                )
                .Cure,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("response y ~ (0 + factor(year > 2012) | id)", "ar1", 3)]
    [InlineData("response y ~ (1 | id)\nresponse exp(y) ~ (1 | id)", "exchangeable", 3)]
    [InlineData("response y ~ (year | id)", "diagonal", 2)]
    public void A_structure_may_stand_on_two_terms(string responses, string structure, int parameters) =>
        Assert.Equal(
            parameters,
            Panel($"{responses}\nrandom id ~ normal(covariance = {structure})").Problem().Components.Parameters
        );

    private static Case Panel(string model) =>
        Case.Of(model, Repository.PathOf("tests", "Runtime.Tests", "Variances", "panel.csv"));
}
