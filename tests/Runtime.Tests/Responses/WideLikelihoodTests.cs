using CondInf.Model.Diagnostics;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Likelihood;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Responses;

/// <summary>The likelihood of responses with several predictors, under each integrator.</summary>
public class WideLikelihoodTests
{
    private const string Zeros = "response count ~ x + (1 | g) { family negative_binomial; zero_inflation ~ x }\n",
        ZerosByLevel = "response count ~ x + (1 | g) { family negative_binomial; zero_inflation ~ x + (1 | g) }\n",
        Rating = "response rating ~ x + (1 | g) { family ordinal }\n",
        Mark = "response mark ~ x + (1 | g) { left_censored mark <= -0.5 }\n",
        Decay = "response decay = a * exp(-rate * time) { a ~ 1 + (1 | g) start 8; rate ~ trt + (1 | g) start 0.2 }\n";

    private static readonly Sample Data = WideData.Of(12, 8, seed: 5);

    [Theory]
    [InlineData(Zeros + Rating + Mark, 1)]
    [InlineData(Zeros + Rating + Mark, 2)]
    [InlineData(ZerosByLevel, 3)]
    [InlineData(Decay, 1)]
    [InlineData(Decay, 3)]
    [InlineData(
        "response count ~ x + (x | g) + (1 | rater) { family negative_binomial; zero_inflation ~ x + (1 | rater) + (x | block) }",
        1
    )]
    [InlineData("response count ~ x + (1 | block) { family negative_binomial; zero_inflation ~ x + (1 | g) }", 3)]
    [InlineData(Rating + "random g ~ student_t", 3)]
    public void The_gradient_is_exact(string model, int nodes)
    {
        var problem = Data.Under(model).Problem();
        var likelihood = new MarginalLikelihood(problem, LikelihoodStart.From(problem, StartingRoots.Roots(problem)));
        if (nodes > 1)
            likelihood.Integrator = new AdaptiveQuadrature(
                problem,
                likelihood.Laplace.Equations,
                likelihood.Layout,
                likelihood.Laplace,
                nodes
            );
        GradientTests.Check(likelihood, likelihood.Start.X);
    }

    [Theory]
    [InlineData(Zeros + Rating + Mark)]
    [InlineData(Rating + "response count ~ x { family negative_binomial; zero_inflation ~ x }")]
    public void The_gradient_of_ep_is_that_of_its_value(string model)
    {
        var problem = Data.Under(model).Problem();
        var likelihood = new MarginalLikelihood(problem, LikelihoodStart.From(problem, StartingRoots.Roots(problem)));
        likelihood.Integrator = likelihood.Propagation(new());
        GradientTests.Check(likelihood, likelihood.Start.X, tolerance: 3e-3);
    }

    [Theory]
    [InlineData(Zeros, 8)]
    [InlineData(Rating, 20)]
    public void On_one_cluster_ep_is_quadrature(string model, int size)
    {
        var sample = WideData.Of(15, size, seed: 2);
        Expect.Close(
            Figures(sample.Fit(model + "method quadrature(nodes = 31)")),
            Figures(sample.Fit(model + "method ep")),
            3e-3
        );
    }

    [Fact]
    public void Correlated_components_of_the_mean_and_the_spread_have_the_likelihood_of_a_plain_sum()
    {
        var sample = WideData.Of(25, 12, seed: 3);
        var fit = sample.Fit(
            "response normal ~ x + (1 | g) { dispersion ~ x + (1 | g) }\nmethod quadrature(nodes = 15)"
        );
        double[] beta = [.. fit.Responses[0].Fixed.Select(own => own.Estimate.Value)];
        double[] gamma = [.. fit.Responses[0].Predictors[0].Fixed.Select(own => own.Estimate.Value)];
        var sigma = fit.Clusters[0].Covariance;
        double slope = sigma[0][1] / Math.Sqrt(sigma[0][0]);
        double[] grid = [.. Enumerable.Range(-30, 61).Select(k => k * 0.2)];
        double Density(int row, double u, double v)
        {
            double x = sample["x"][row];
            double variance = Math.Exp(
                gamma[0] + (gamma[1] * x) + (slope * u) + (Math.Sqrt(sigma[1][1] - (slope * slope)) * v)
            );
            double residual = sample["normal"][row] - beta[0] - (beta[1] * x) - (Math.Sqrt(sigma[0][0]) * u);
            return Math.Exp(-residual * residual / (2 * variance)) / Math.Sqrt(Math.Tau * variance);
        }
        double Level(int level) =>
            grid.Sum(u =>
                grid.Sum(v =>
                    Math.Exp(-((u * u) + (v * v)) / 2)
                    * Enumerable.Range(12 * level, 12).Select(row => Density(row, u, v)).Product()
                )
            )
            * 0.04
            / Math.Tau;
        Expect.Near(Enumerable.Range(0, 25).Sum(level => Math.Log(Level(level))), fit.Likelihood!.LogLikelihood, 1e-3);
    }

    [Fact]
    public void Two_categories_are_a_binary_response()
    {
        const string High = "let high = ifelse(rating > 2, 1, 0)\nmethod laplace\nresponse high ~ x + (1 | g) ";
        var ordinal = Data.Fit(High + "{ family ordinal }");
        var binary = Data.Fit(High + "{ family binomial }");
        Expect.Near(binary.Likelihood!.LogLikelihood, ordinal.Likelihood!.LogLikelihood, 1e-7);
        Expect.Near(
            -binary.Responses[0].Fixed[0].Estimate.Value,
            ordinal.Responses[0].Thresholds[0].Estimate.Value,
            1e-4
        );
    }

    [Fact]
    public void A_constant_formula_for_the_dispersion_is_the_restricted_fit_without_it()
    {
        var plain = Data.Fit("response normal ~ x + trt + (1 | g)");
        var wide = Data.Fit("response normal ~ x + trt + (1 | g) { dispersion ~ 1 }");
        Expect.Near(plain.Likelihood!.LogLikelihood, wide.Likelihood!.LogLikelihood, 1e-4);
        Expect.Close(
            plain.Responses[0].Dispersion.Estimate.Value,
            Math.Exp(wide.Responses[0].Predictors[0].Fixed[0].Estimate.Value),
            1e-3
        );
        Expect.Close(plain.Responses[0].Fixed[2].DegreesOfFreedom, wide.Responses[0].Fixed[2].DegreesOfFreedom, 0.02);
    }

    [Fact]
    public void A_straight_curve_predicts_as_the_linear_model_does()
    {
        const string Rows = "x,g\n1.5,3\n-1,7";
        var line = Analysed.Of(Data, "normal,x,g", "response normal ~ x + (1 | g)\nmethod laplace");
        var curve = Analysed.Of(
            Data,
            "normal,x,g",
            "response normal = a + b * x { a ~ 1 + (1 | g) start 0; b ~ 1 start 0 }\nmethod laplace"
        );
        foreach (var target in Enum.GetValues<PredictionTarget>())
        {
            foreach (var (expected, actual) in line.Predict(Rows, target, true).Zip(curve.Predict(Rows, target, true)))
            {
                Expect.Near(expected.Mean.Value, actual.Mean.Value, 1e-4, $"{target}");
                Expect.Close(expected.Mean.StandardError, actual.Mean.StandardError, 0.01, $"{target}");

                // Only the linear model widens its interval for the error of the variances.
                Expect.Close(expected.Upper - expected.Lower, actual.Upper - actual.Lower, 0.03, $"{target}");
            }
        }
    }

    [Fact]
    public void The_average_of_a_zero_inflated_count_has_its_closed_form()
    {
        var analysed = Analysed.Of(Data, "count,x,g", Zeros + "method laplace");
        var own = analysed.Fit.Responses[0];
        double logMean = own.Fixed.Sum(term => term.Estimate.Value) + (analysed.Fit.Clusters[0].Covariance[0][0] / 2);
        double kept = 1 - Draws.Logistic(own.Predictors[0].Fixed.Sum(term => term.Estimate.Value));
        Expect.Close(kept * Math.Exp(logMean), analysed.Predict("x\n1", PredictionTarget.Average)[0].Mean.Value, 1e-8);
    }

    [Theory]
    [InlineData(ZerosByLevel + Rating + "method laplace")]
    [InlineData(Decay)]
    public void The_order_of_the_rows_and_the_threads_change_nothing(string model)
    {
        var sample = WideData.Of(30, 10, seed: 9);
        int[] order = [.. Enumerable.Range(0, sample.Rows)];
        sample.Random.Shuffle(order);
        var fit = sample.Fit(model);
        Expect.Close(Figures(fit), Figures(sample.Reordered(order).Fit(model)), 2e-3);
        Assert.Equal(Figures(fit), Figures(sample.Under(model).Fit(threads: 2)));
    }

    [Fact]
    public void The_units_of_a_covariate_and_of_the_response_change_nothing()
    {
        const string Model = "response y ~ t + (1 | g) { dispersion ~ t }\nmethod laplace";
        var plain = Data.Fit("let y = normal\nlet t = x\n" + Model).Responses[0];
        var scaled = Data.Fit("let y = 1e6 * normal\nlet t = 2000 + x / 100\n" + Model).Responses[0];
        Expect.Close(plain.Fixed[1].PValue, scaled.Fixed[1].PValue, 5e-3);
        Expect.Close(
            100 * plain.Predictors[0].Fixed[1].Estimate.Value,
            scaled.Predictors[0].Fixed[1].Estimate.Value,
            1e-3
        );
    }

    [Theory]
    [InlineData(Zeros + "method conditional", "the formula for `zero_inflation`")]
    [InlineData(Rating + "method pql", "the ordered categories")]
    [InlineData(ZerosByLevel + "method ep", "the random terms in `zero_inflation`")]
    public void A_method_refuses_by_name_what_it_does_not_take(string model, string words) =>
        Assert.Contains(
            words,
            Expect.Refuses(() => Data.Fit(model), FitErrors.UnsupportedKind).Message,
            StringComparison.Ordinal
        );

    private static double[] Figures(Fit fit) =>
        [
            fit.Likelihood!.LogLikelihood,
            .. fit
                .Responses.SelectMany(response => response.AllCoefficients)
                .SelectMany(own => new[] { own.Estimate.Value, own.Estimate.StandardError }),
        ];
}
