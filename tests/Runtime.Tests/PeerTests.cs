using CondInf.Runtime.Answers;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests;

/// <summary>Values from lme4 1.1-31, lmerTest 3.1-3 and glmmTMB 1.1.5 on the example data.</summary>
public class PeerTests
{
    private const string Slopes = "response Reaction ~ Days + (Days | Subject) { family gaussian }\n";
    private const string Herds =
        "response cbind(incidence, size - incidence) ~ factor(period) + (1 | herd) { family binomial }\n";

    [Theory]
    [InlineData("sleepstudy", "Reaction ~ Days + (Days | Subject)", new[] { 17.0, 17 })]
    [InlineData("oats", "Y ~ N + V + (1 | B/V)", new[] { 10.931457553, 51, 51, 51, 10, 10 })]
    [InlineData("penicillin", "diameter ~ 1 + (1 | plate) + (1 | sample)", new[] { 5.4870897081 })]
    public void Degrees_of_freedom_match_lmerTest_on_balanced_designs(string data, string formula, double[] freedom)
    {
        foreach (string method in new[] { "conditional", "laplace(reml = true)" })
            Expect.Close(
                freedom,
                Expect
                    .Example(data, $"response {formula} {{ family gaussian }}\nmethod {method}")
                    .Fit()
                    .Responses[0]
                    .Fixed.Select(term => term.DegreesOfFreedom),
                1e-3
            );
    }

    [Fact]
    public void Reml_matches_lmer_on_an_unbalanced_crossed_design()
    {
        var fit = Expect
            .Example(
                "scotssec",
                "response attain ~ verbal * sex + (1 | primary) + (1 | second) { family gaussian }\nmethod laplace(reml = true)"
            )
            .Fit();
        Expect.Near(-7434.162461, fit.Likelihood!.LogLikelihood, 1e-5);
        Expect.Close(
            [
                6.036266134527,
                0.076002191982,
                0.160948372132,
                0.003954490163,
                -0.121553061039,
                0.072413279113,
                -0.002592874994,
                0.005388458936,
                4.2531120623,
                0.27545822841,
                0.01474775973,
            ],
            fit.Figures(),
            1e-4
        );
        Expect.Close(
            [33.28211908, 3424.29543929, 3371.27910446, 3385.70108531],
            fit.Responses[0].Fixed.Select(term => term.DegreesOfFreedom),
            2e-3
        );
    }

    [Fact]
    public void Uncorrelated_slopes_match_lmer()
    {
        var fit = Expect
            .Example(
                "sleepstudy",
                "response Reaction ~ Days + (Days || Subject) { family gaussian }\nmethod laplace(reml = true)"
            )
            .Fit();
        Expect.Near(-871.8346468, fit.Likelihood!.LogLikelihood, 1e-6);
        Expect.Close(
            [251.40510485, 6.885381507, 10.46728596, 1.559565996, 653.58380495, 627.56911673, 0, 0, 35.85820178],
            fit.Figures(),
            1e-5
        );
    }

    [Fact]
    public void Predictions_match_ranef()
    {
        Expect.Close(
            [2.258565501, 9.198971904],
            Expect.Example("sleepstudy", Slopes + "method conditional").Fit().Clusters[0].Predictions.Value[0].Shrunken,
            1e-4
        );
        foreach (string method in new[] { "laplace", "quadrature" })
        {
            var level = Expect.Example("sleepstudy", Slopes + "method " + method).Fit().Clusters[0].Predictions.Value[
                0
            ];
            Expect.Close(
                [2.815682222, 9.07553412, 140.9670306, 5.157779343],
                [.. level.Shrunken, .. level.ShrunkenVariance],
                1e-4
            );
        }
    }

    [Fact]
    public void Profile_intervals_and_information_criteria_match_lme4()
    {
        var fit = Expect.Example("sleepstudy", Slopes + "method laplace(intervals = profile)").Fit();
        var (cluster, response) = (fit.Clusters[0], fit.Responses[0]);
        Results.IntervalEstimate[] estimates =
        [
            cluster.StandardDeviations[0],
            cluster.Correlations[0][1]!,
            cluster.StandardDeviations[1],
            response.Dispersion.Estimate,
            .. response.Fixed.Select(term => term.Estimate),
        ];
        Expect.Close(
            [
                14.38166,
                37.715996,
                -0.4815007,
                0.684986,
                3.801164,
                8.753383,
                22.898267 * 22.898267,
                28.857997 * 28.857997,
                237.680695,
                265.129515,
                7.358653,
                13.575919,
            ],
            estimates.SelectMany(estimate => new[] { estimate.Lower, estimate.Upper }),
            2e-4
        );
        Expect.Close([1763.939344, 1783.097086], [fit.Likelihood!.Aic, fit.Likelihood.Bic], 1e-8);
    }

    [Fact]
    public void Profile_intervals_match_glmmTMB()
    {
        var fit = Expect.Example("cbpp", Herds + "method laplace(intervals = profile)").Fit();
        Expect.Close(
            [
                -1.90118795,
                -0.94778782,
                -1.61676644,
                -0.40778014,
                -1.80100817,
                -0.51155341,
                -2.50075757,
                -0.80075691,
                Math.Exp(-1.061051061),
                Math.Exp(0.09527003),
            ],
            fit.Responses[0]
                .Fixed.Select(term => term.Estimate)
                .Append(fit.Clusters[0].StandardDeviations[0])
                .SelectMany(estimate => new[] { estimate.Lower, estimate.Upper }),
            5e-4
        );
    }

    [Fact]
    public void The_higher_of_two_peaks_is_found_as_by_lmer()
    {
        double[] g = [5, 8, 6, 7, 4, 3, 2, 8, 5, 1, 2, 5, 5, 3, 5, 3, 9, 8, 2, 8];
        double[] x =
        [
            0.47,
            0.77,
            -0.33,
            -0.69,
            -0.54,
            -1.16,
            0.13,
            0.95,
            -0.17,
            0.31,
            -0.5,
            1.71,
            0.4,
            0.08,
            -1.04,
            1.17,
            -0.64,
            -0.2,
            -0.35,
            -1.39,
        ];
        double[] y =
        [
            1.31,
            0.47,
            1.98,
            -2.88,
            -3.99,
            2.4,
            2.62,
            3.21,
            2.77,
            5.92,
            1.55,
            -0.2,
            0.91,
            2.67,
            1.18,
            2.25,
            -2.52,
            1.27,
            3.78,
            3.03,
        ];
        var fit = new Sample(20, seed: 0)
            .With("g", i => g[i])
            .With("x", i => x[i])
            .With("y", i => y[i])
            .Fit("response y ~ x + (x | g)\nmethod laplace");
        Expect.Near(-41.11, fit.Likelihood!.LogLikelihood, 0.005);
    }

    [Fact]
    public void The_beta_family_matches_glmmTMB()
    {
        var fit = Expect
            .Example("pbcseq", "response I(albumin / 10) ~ I(day / 365.25) + (1 | id) { family beta }\nmethod laplace")
            .Fit();
        Expect.Near(3410.944089, fit.Likelihood!.LogLikelihood, 1e-4);
        Expect.Close(
            [-0.61163080337, 0.010705726812, -0.03328913589, 0.001430028218, 0.00593830566],
            fit.Figures()[..5],
            2e-4
        );
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("pql")]
    [InlineData("laplace")]
    [InlineData("quadrature")]
    public void A_model_without_clusters_is_the_glm(string method) =>
        Expect.Close(
            [1.76757211, 0.03820415553, 1.176462566, 0.03086141339, -0.103245577, 0.04532091307, 1],
            Expect.Example("epil", "response y ~ lbase + trt { family poisson }\nmethod " + method).Fit().Figures(),
            1e-4
        );

    [Theory]
    [InlineData(
        "sleepstudy",
        "Reaction ~ Days + (1 | Subject) { family gaussian }",
        "Reaction ~ Days + (Days | Subject) { family gaussian }",
        42.1393,
        2,
        3.961e-10
    )]
    [InlineData(
        "epil",
        "y ~ lbase + trt + (1 | subject) { family poisson }",
        "y ~ lbase + trt + (1 | subject) { family negative_binomial }",
        88.0535,
        1,
        3.185e-21
    )]
    public void Likelihood_ratios_match_anova_with_the_boundary_allowed_for(
        string data,
        string smaller,
        string larger,
        double statistic,
        int freedom,
        double p
    )
    {
        NamedModel Named(string name, string response) =>
            Expect.Example(data, "response " + response) is var model
                ? new NamedModel(name, model.Model, model.Design)
                : null!;
        var test = Assert.Single(
            new Comparer(Fitter.Refit)
                .Models([Named("larger", larger), Named("smaller", smaller)], MethodKind.Laplace)
                .LikelihoodRatios
        );
        Assert.Equal(
            ("smaller", "larger", freedom, 1),
            (test.Smaller, test.Larger, test.Test.DegreesOfFreedom, test.OnBoundary)
        );
        Expect.Near(statistic, test.Test.Statistic, 1e-3);
        Expect.Close(p, test.Test.PValue, 2e-3);
    }
}
