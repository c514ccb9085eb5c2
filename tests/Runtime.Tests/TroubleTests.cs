using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests;

/// <summary>Trouble gets a name, never a wrong number.</summary>
public class TroubleTests
{
    private readonly Sample sample = Sample.Balanced(20, 8, seed: 31);

    public TroubleTests()
    {
        double[] b = sample.Effects("g", 0.6),
            x = sample["x"];
        sample
            .With("y", i => b[i] + (0.5 * x[i]) + sample.Random.NextNormal())
            .With("count", i => sample.Random.Count(Math.Exp(3 + b[i])))
            .With("row", i => i);
    }

    public static TheoryData<string> Methods => ["auto", "conditional", "pql", "laplace", "quadrature"];

    [Fact]
    public void A_separated_level_is_named_and_gets_half_an_event()
    {
        double[] count = sample["count"];
        var fit = sample
            .With("count", i => i / 8 == 7 ? 0 : count[i])
            .Fit("response count ~ 1 + (1 | g) { family poisson }\nmethod conditional");
        Assert.EndsWith("`7`", Expect.Warns(fit, FitWarnings.SeparatedLevelsKind), StringComparison.Ordinal);
        Expect.Near(
            Math.Log(0.5 / 8),
            fit.Responses[0].Fixed[0].Estimate.Value + fit.Clusters[0].Predictions.Value[7].Unshrunken[0],
            1e-8
        );
    }

    [Fact]
    public void A_level_that_its_own_slope_separates_is_named()
    {
        var fit = sample
            .With("n", _ => 30)
            .With("hits", i => i / 8 == 4 ? (sample["x"][i] > 0 ? 30 : 0) : 8 + sample.Random.Next(14))
            .Fit("response hits ~ x + (x | g) { family binomial; trials n }\nmethod conditional");
        Assert.True(fit.Converged);
        Assert.EndsWith("penalty: `4`", Expect.Warns(fit, FitWarnings.SeparatedLevelsKind), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_separating_covariate_is_named(string method)
    {
        double[] count = sample["count"];
        sample
            .With("late", i => i % 8 == 0 ? 1 : 0)
            .With("none", i => i % 8 == 0 ? 0 : count[i])
            .With("sign", i => sample["x"][i] > 0.2 ? 1 : 0)
            .With("cured", i => sample["trt"][i] * count[i]);
        foreach (
            var (response, column) in new[]
            {
                ("none ~ x + late + (1 | g) { family poisson }", "`late`"),
                ("sign ~ x + trt + (1 | g) { family binomial }", "`x`"),
                ("cured ~ x + trt + (1 | g) { family poisson }", "`trt`"),
            }
        )
            Assert.Contains(
                column,
                Expect
                    .Refuses(
                        () => sample.Fit($"response {response}\nmethod {method}"),
                        FitErrors.SeparatingCovariateKind
                    )
                    .Message,
                StringComparison.Ordinal
            );
    }

    [Fact]
    public void Separation_within_levels_alone_leaves_the_likelihood()
    {
        // The dose varies within one level only, and there it orders the outcomes.
        double[] dose = sample.Effects("g", 1);
        sample
            .With("dose", i => i < 8 ? i / 4 : dose[i])
            .With("sick", i => i < 8 ? i / 4
                : i % 8 <= i / 8 % 7 ? 1
                : 0);
        const string Model = "response sick ~ dose + (1 | g) { family binomial }\n";
        Assert.Contains(
            "`dose`",
            Expect.Refuses(() => sample.Fit(Model + "method conditional"), FitErrors.SeparatesWithinLevelsKind).Message,
            StringComparison.Ordinal
        );
        var fit = sample.Fit(Model);
        Assert.Equal((MethodKind.Quadrature, true), (fit.Method.Kind, fit.Converged));
        Assert.InRange(fit.Responses[0].Fixed[1].Estimate.StandardError, 0.1, 1);
    }

    [Fact]
    public void A_likelihood_that_rises_without_end_has_not_converged()
    {
        // No pair goes from success to failure, so an infinite effect beside an infinite variance fits best.
        var fit = Sample
            .Balanced(60, 2, seed: 32)
            .With("after", i => i % 2)
            .With("y", i => i / 2 % 5 < 2 ? 0
                : i / 2 % 5 > 2 ? 1
                : i % 2)
            .Fit("response y ~ after + (1 | g) { family binomial }");
        Assert.False(fit.Converged);
        Assert.Contains(fit.Warnings, warning =>
            warning.Message.Contains("both are infinite", StringComparison.Ordinal)
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Aliased_columns_are_dropped_and_named(string method)
    {
        sample.With("twice", i => (2 * sample["x"][i]) - 3 + sample["trt"][i]);
        var fit = sample.Fit($"response y ~ x + trt + twice + (1 | g) {{ family gaussian }}\nmethod {method}");
        Assert.Contains("`twice`", Expect.Warns(fit, FitWarnings.AliasedColumnsKind), StringComparison.Ordinal);
        Expect.Close(
            sample.Fit($"response y ~ x + trt + (1 | g) {{ family gaussian }}\nmethod {method}").Figures(),
            fit.Figures(),
            1e-5
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_zero_variance_is_a_result(string method)
    {
        var fit = sample
            .With("y", i => (i % 8) + (0.1 * sample.Random.NextNormal()))
            .Fit($"response y ~ 1 + (1 | g) {{ family gaussian }}\nmethod {method}");
        Assert.True(fit.Converged);
        Assert.Equal(FitWarnings.SingularCovarianceKind, Assert.Single(fit.Warnings).Kind);
        Assert.Equal(0, fit.Clusters[0].Covariance[0][0]);
    }

    [Fact]
    public void A_zero_variance_has_a_profile_interval_from_zero()
    {
        var deviation = sample
            .With("y", i => (i % 8) + (0.1 * sample.Random.NextNormal()))
            .Fit("response y ~ 1 + (1 | g) { family gaussian }\nmethod laplace(intervals = profile)")
            .Clusters[0]
            .StandardDeviations[0];

        // With no spread between the levels' means, the deviance of t = σ²/λ is 20 log(1 + 8t), and λ stays near 5.25.
        Assert.Equal(0, deviation.Lower);
        Expect.Close(Math.Sqrt(5.25 * double.ExpM1(3.841459 / 20) / 8), deviation.Upper, 0.01);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_perfect_correlation_is_a_result(string method)
    {
        double[] y = sample["y"];
        var fit = sample
            .With("twin", i => y[i] + (i % 2 == 0 ? 1 : -1))
            .Fit(
                $"response y ~ 1 + (1 | g) {{ family gaussian }}\nresponse twin ~ 1 + (1 | g) {{ family gaussian }}\nmethod {method}"
            );
        Assert.True(fit.Converged);
        Assert.Equal(FitWarnings.SingularCovarianceKind, Assert.Single(fit.Warnings).Kind);
        Expect.Near(1, fit.Clusters[0].Correlations[0][1]!.Value, 1e-6);
    }

    [Theory]
    [InlineData("y ~ x + (1 | one) { family gaussian }", "CIM4001")]
    [InlineData("y ~ factor(g) + (1 | g) { family gaussian }", "CIM4014")]
    [InlineData("y ~ x + trt + (1 | trt) + (1 | g) { family gaussian }", "CIM4014")]
    [InlineData("y ~ x:factor(rater) + (x | rater) { family gaussian }", "CIM4014")]
    [InlineData("y ~ x + (1 | row) { family gaussian }", "CIM4002")]
    [InlineData("y ~ x + (1 | g) + (0 + one | g) { family gaussian }", "CIM4003")]
    [InlineData("y ~ x + (x | pair) { family gaussian }\nmethod conditional", "CIM4004")]
    [InlineData("trt ~ x + (1 | g) { family gaussian }", "CIM4005")]
    [InlineData("one ~ x + (1 | g) { family gamma }", "CIM4005")]
    [InlineData("gap ~ 1 + (1 | g) { family poisson; link identity }\nmethod conditional", "CIM4008")]
    [InlineData("count ~ 0 + x { family poisson; link identity }", "CIM4008")]
    [InlineData("y ~ x + (1 | g) { family gaussian }\nrandom g ~ laplace\nmethod pql", "CIM4009")]
    [InlineData("count ~ x + (1 | g) { family poisson }\nmethod laplace(reml = true, intervals = profile)", "CIM4009")]
    [InlineData("count ~ x + (1 | g) + (1 | rater) { family poisson }\nmethod quadrature", "CIM4009")]
    [InlineData("count ~ x + (1 | g) + (1 | rater) { family poisson }\nrandom g ~ laplace\nmethod laplace", "CIM4009")]
    [InlineData("count ~ x + (poly(x, 4) | g) { family poisson }\nmethod quadrature", "CIM4009")]
    [InlineData("y ~ x + (x | g) { family gaussian }\nrandom g ~ normal(covariance = factors(1))", "CIM4010")]
    [InlineData("count ~ x + (poly(x, 3) | g) { family poisson }\nmethod quadrature(nodes = 100)", "CIM4011")]
    public void What_cannot_be_fitted_is_refused(string model, string code)
    {
        double[] count = sample["count"];
        sample
            .With("one", _ => 1)
            .With("pair", i => i / 2)
            .With("rater", i => i % 3)
            .With("gap", i => i < 8 ? 0 : count[i]);
        Assert.Equal(
            code,
            Assert.Single(Assert.Throws<DiagnosticException>(() => sample.Fit("response " + model)).Diagnostics).Code
        );
    }

    [Fact]
    public void Angles_about_the_half_turn_wrap_under_the_identity_link_and_are_named_under_the_default()
    {
        sample
            .With("north", i => sample["y"][i] / 3)
            .With("south", i => Math.IEEERemainder(sample["north"][i] + 3.1, Math.Tau));
        double[] Figures(string name) =>
            sample
                .Fit($"response {name} ~ x + (1 | g) {{ family von_mises; link identity }}\nmethod conditional")
                .Figures();
        double[] north = Figures("north"),
            south = Figures("south");
        Expect.Near(0, Math.IEEERemainder(south[0] - north[0] - 3.1, Math.Tau), 1e-8);
        Expect.Close(north[1..], south[1..], 1e-6);
        Assert.Contains(sample.Under("response south ~ x + (1 | g) { family von_mises }").Problem().Warnings, warning =>
            warning.Kind == FitWarnings.NearHalfTurnKind
        );
    }

    [Fact]
    public void Levels_a_million_times_sharper_than_their_spread_are_named_and_keep_their_standard_errors()
    {
        double[] b = sample.Effects("g", 1);
        var fit = sample
            .With("y", i => b[i] + (1e-6 * sample.Random.NextNormal()))
            .Fit("response y ~ 1 + (1 | g)\nmethod laplace");
        Expect.Warns(fit, FitWarnings.RoundingKind);
        Expect.Close(
            MathNet.Numerics.Statistics.Statistics.PopulationStandardDeviation(b) / Math.Sqrt(20),
            fit.Responses[0].Fixed[0].Estimate.StandardError,
            1e-3
        );
    }

    [Fact]
    public void Sharp_levels_keep_their_degrees_of_freedom_until_the_fit_warns()
    {
        double[] b = sample.Effects("g", 1);
        Fit WithNoise(double noise) =>
            sample.With("y", i => b[i] + (noise * sample.Random.NextNormal())).Fit("response y ~ 1 + (1 | g)");
        var sharp = WithNoise(1e-4);
        Assert.Empty(sharp.Warnings);
        Expect.Close(19, sharp.Responses[0].Fixed[0].DegreesOfFreedom, 0.05);
        Expect.Warns(WithNoise(2e-5), FitWarnings.RoundingKind);
    }

    [Fact]
    public void One_grouping_under_two_names_is_named()
    {
        sample.With("block", i => i / 32);
        Expect.Warns(
            sample.Fit(
                "response y ~ 1 + (1 | block/g)\nresponse count ~ 1 + (1 | g) { family poisson }\nmethod conditional"
            ),
            FitWarnings.TwinClustersKind
        );
    }

    [Fact]
    public void A_known_dispersion_allows_one_row_a_level()
    {
        var fit = sample.Fit("response y ~ 1 + (1 | row) { family gaussian; dispersion 0.5 }");
        Expect.Close(
            MathNet.Numerics.Statistics.Statistics.Variance(sample["y"]) - 0.5,
            fit.Clusters[0].Covariance[0][0],
            1e-5
        );
    }

    [Fact]
    public void Levels_that_cannot_identify_a_slope_are_named_and_still_predicted()
    {
        double[] x = sample["x"];
        var fit = sample
            .With("x", i => i < 16 ? 2 : x[i])
            .Fit("response y ~ x + (x | g) { family gaussian }\nmethod conditional");
        Assert.EndsWith("`0` and `1`", Expect.Warns(fit, FitWarnings.UnidentifiedSlopesKind), StringComparison.Ordinal);
        Assert.All(fit.Clusters[0].Predictions.Value[0].Unshrunken, value => Assert.True(double.IsNaN(value)));
        Assert.All(fit.Clusters[0].Predictions.Value[0].Shrunken, value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void Disconnected_crossed_parts_are_counted()
    {
        var fit = sample
            .With("rater", i => (i / 56 * 4) + (i % 4))
            .Fit("response y ~ x + (1 | g) + (1 | rater) { family gaussian }\nmethod conditional");
        Assert.Contains(
            "3 separate parts",
            Expect.Warns(fit, FitWarnings.DisconnectedClustersKind),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("conditional")]
    [InlineData("laplace")]
    public void What_the_data_cannot_determine_is_named(string method)
    {
        double[] y = sample["y"];
        sample
            .With("copy", i => 100 - sample["g"][i])
            .With("first", i => i < 80 ? y[i] : double.NaN)
            .With("second", i => i < 80 ? double.NaN : y[i]);
        Assert.Contains(
            sample.Fit($"response y ~ x + (1 | g) + (1 | copy) {{ family gaussian }}\nmethod {method}").Warnings,
            warning => warning.Kind == FitWarnings.UndeterminedKind
        );
        var apart = sample.Fit(
            $"response first ~ x + (1 | g) {{ family gaussian }}\nresponse second ~ x + (1 | g) {{ family gaussian }}\nmethod {method}"
        );
        Assert.Contains("the correlation", Expect.Warns(apart, FitWarnings.UndeterminedKind), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("conditional")]
    [InlineData("laplace")]
    public void A_parameter_at_its_limit_is_named(string method)
    {
        var fit = sample
            .With("steady", i => 20 + (i % 3) + (5 * (i / 8 % 4)))
            .Fit(
                $"response steady ~ 1 + (1 | g) {{ family negative_binomial }}\nrandom g ~ student_t\nmethod {method}"
            );
        Assert.True(fit.Converged);
        Assert.Equal(
            2,
            fit.Warnings.Count(warning =>
                warning.Kind == FitWarnings.AtLimitKind
                && warning.Message.Contains("infinity", StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public void Sparse_levels_are_named_with_the_direction_of_the_error()
    {
        var sparse = Sample.Balanced(100, 5, seed: 33);
        double[] b = sparse.Effects("g", 1);
        sparse.With("y", i => sparse.Random.Success(Draws.Logistic(sparse["x"][i] + b[i])));
        const string Model = "response y ~ x + (1 | g) { family binomial }\n";
        string message = Expect.Warns(sparse.Fit(Model + "method conditional"), FitWarnings.TooLittleInformationKind);
        Assert.Contains("standard deviations are likely too small", message, StringComparison.Ordinal);
        Assert.Contains("`x` is too high", message, StringComparison.Ordinal);
        Assert.Contains(
            "too small",
            Expect.Warns(sparse.Fit(Model + "method pql"), FitWarnings.RoughApproximationKind),
            StringComparison.Ordinal
        );
        Assert.Equal(MethodKind.Quadrature, sparse.Fit(Model).Method.Kind);
    }

    [Fact]
    public void A_covariate_that_hardly_varies_within_levels_turns_auto_to_the_likelihood()
    {
        double[] age = sample.Effects("g", 10);
        var fit = sample
            .With("age", i => age[i] + (0.01 * (i % 8)))
            .Fit("response count ~ age + (1 | g) { family poisson }");
        Assert.Equal(MethodKind.Quadrature, fit.Method.Kind);
        Assert.InRange(fit.Responses[0].Fixed[1].Estimate.StandardError, 0, 0.05);
    }
}
