using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Correlated;

public sealed class CorrelationTests
{
    private const string Serial = "response y ~ x + (1 | g) { correlation ar1(visit | g) }";

    /// <summary>nlme 3.1.162: lme(follicles ~ s, random = ~ 1 | Mare, correlation = corAR1(form = ~ visit | Mare)).</summary>
    [Fact]
    public void The_mares_agree_with_nlme()
    {
        var fit = Expect
            .Example("ovary", "response follicles ~ sin(2 * pi * Time) + (1 | Mare) { correlation ar1(visit | Mare) }")
            .Fit();
        Expect.Near(-776.926686, fit.Likelihood!.LogLikelihood, 1e-5);
        Expect.Close([11.9703503, 0.93711392, -2.93654154, 0.511272739], fit.Figures()[..4], 1e-4);
    }

    /// <summary>nlme 3.1.162: gls with corSymm and varIdent by age.</summary>
    [Fact]
    public void The_repeated_measures_of_the_jaws_agree_with_nlme()
    {
        const string Model =
            "response distance ~ age * Sex { correlation unstructured(age | Subject); dispersion ~ factor(age) }";
        var fit = Expect.Example("orthodont", Model).Fit();
        Expect.Near(-212.2734, fit.Likelihood!.LogLikelihood, 1e-4);
        Assert.Equal(14, fit.Likelihood.Parameters);
        Expect.Close(
            [17.425369, 1.17264252, 0.47636469, 0.099158294, -1.58308632, 1.52330732, 0.350438999, 0.128810402],
            fit.Figures()[..8],
            1e-4
        );
    }

    /// <summary>Without missing visits, the MMRM is a two-sample t test at each.</summary>
    [Theory]
    [InlineData("auto")]
    [InlineData("auto(se = kenward_roger)")]
    public void A_complete_trial_gives_the_t_test_of_each_visit(string method)
    {
        var sample = Panels.Of(12, 3, seed: 2, missing: 0);
        var last = sample.Fit("where visit == 2; response y ~ trt").Responses[0].Fixed[1];
        var fit = sample.Fit(
            $"response y ~ factor(visit) / trt {{ correlation unstructured(visit | g); dispersion ~ factor(visit) }}; method {method}"
        );
        var own = fit.Responses[0].Fixed[^1];
        Expect.Close(
            [last.Estimate.Value, last.Estimate.StandardError, 10],
            [own.Estimate.Value, own.Estimate.StandardError, own.DegreesOfFreedom],
            1e-3
        );
    }

    [Theory]
    [InlineData(Serial)]
    [InlineData("response y ~ x { correlation unstructured(visit | g) }")]
    [InlineData("response y ~ x + (1 | g); response u ~ x; correlate y, u")]
    public void Neither_the_order_of_the_rows_nor_a_large_mean_matters(string model)
    {
        var sample = Panels.Of(20, 4, seed: 5);
        var fit = sample.Fit(model);
        int[] order = [.. Enumerable.Range(0, sample.Rows)];
        sample.Random.Shuffle(order);
        var other = sample.Reordered(order);
        var moved = other.With("y", row => other["y"][row] + 1e8).Fit(model);
        Expect.Close(fit.Figures()[1..], moved.Figures()[1..], 1e-4);
        Expect.Near(fit.Likelihood!.LogLikelihood, moved.Likelihood!.LogLikelihood, 1e-5);
    }

    [Fact]
    public void At_whole_times_in_any_unit_the_exponential_is_the_autoregression()
    {
        var sample = Panels.Of(20, 6, seed: 2);
        var steps = sample.Fit(Serial);
        var distances = sample.Fit("response y ~ x + (1 | g) { correlation exponential(1e9 + 86400 * visit | g) }");
        Expect.Close(steps.Figures(), distances.Figures(), 1e-4);
        Expect.Close(First(steps).Value, Math.Exp(-86400 / First(distances).Value), 1e-4);
    }

    [Fact]
    public void A_negative_autoregression_is_recovered_from_long_series() =>
        Expect.Recovers(-0.6, First(Panels.Of(4, 400, seed: 1, rho: -0.6).Fit(Serial)), 0.03, "rho");

    [Theory]
    [InlineData("response y ~ x + (1 | g) { correlation ar1(visit | g) }")]
    [InlineData("response y ~ x + (1 | g) { weights w }; response u ~ x; correlate y, u")]
    public void Gaussian_responses_keep_their_exact_fit_beside_an_unrelated_count(string model)
    {
        var sample = Panels.Of(15, 4, seed: 3);
        sample.With("n", _ => sample.Random.Count(3));
        var exact = sample.Fit($"{model}; method laplace");
        var count = sample.Fit("response n ~ 1 { family poisson }; method laplace");
        var joint = sample.Fit($"{model}; response n ~ 1 {{ family poisson }}; method laplace");
        Expect.Near(
            exact.Likelihood!.LogLikelihood + count.Likelihood!.LogLikelihood,
            joint.Likelihood!.LogLikelihood,
            1e-4
        );
        Assert.Equal(exact.Likelihood.Parameters + 1, joint.Likelihood.Parameters);
        Expect.Close(exact.Responses[0].Dispersion.Estimate.Value, joint.Responses[0].Dispersion.Estimate.Value, 1e-3);
        Expect.Close(First(exact).Value, First(joint).Value, 1e-3);
        Expect.Close(First(exact).StandardError, First(joint).StandardError, 1e-2);
        Assert.Single(joint.Clusters);
    }

    /// <summary>Given the Gaussian residual, the probit of the other response is a plain regression on it.</summary>
    [Fact]
    public void A_binary_and_a_Gaussian_response_have_the_likelihood_of_its_closed_form()
    {
        var sample = Panels.Of(150, 1, seed: 2, missing: 0);
        sample.With("b", row => (0.7 * sample["e"][row]) + (1.3 * sample.Random.NextNormal()) > 0.2 ? 1 : 0);
        var fit = sample.Fit(
            "response u ~ x; response b ~ 1 { family binomial; link probit }; correlate u, b; method quadrature"
        );
        var deviation = Assert.Single(fit.Correlations[0].Deviations);
        Assert.Equal((1, false), (deviation.Estimate.Value, deviation.IsEstimated));

        double[] beta = [.. fit.Responses.SelectMany(response => response.Fixed).Select(term => term.Estimate.Value)];
        double sd = Math.Sqrt(fit.Responses[0].Dispersion.Estimate.Value);
        double OfRow(int row, double rho)
        {
            double z = (sample["u"][row] - beta[0] - (beta[1] * sample["x"][row])) / sd;
            double probit = (beta[2] + (rho * z)) / Math.Sqrt(2 - (rho * rho));
            return MathNet.Numerics.Distributions.Normal.PDFLn(0, sd, z * sd)
                + Math.Log(MathNet.Numerics.Distributions.Normal.CDF(0, 1, sample["b"][row] == 1 ? probit : -probit));
        }
        double At(double by) => Enumerable.Range(0, sample.Rows).Sum(row => OfRow(row, First(fit).Value + by));
        Expect.Near(At(0), fit.Likelihood!.LogLikelihood, 5e-3);
        Expect.Near(0, DenseResponse.OffsetOfMaximum(At), 2e-3);
        Expect.Close(1.96 * First(fit).StandardError, First(fit).Value - First(fit).Lower, 1e-3);
    }

    [Fact]
    public void Counts_recover_the_autoregression_of_their_row_components()
    {
        var sample = Panels.Of(80, 4, seed: 1, rho: 0.6);
        sample.With("n", row => sample.Random.Count(Math.Exp(2 + (0.7 * sample["e"][row]))));
        var analysed = Analysed.Of(
            sample,
            "g,visit,x,n",
            "response n ~ x { family poisson; correlation ar1(visit | g) }; method laplace"
        );
        var deviation = analysed.Fit.Correlations[0].Deviations[0].Estimate;
        Expect.Recovers(0.6, First(analysed.Fit), 0.08, "rho");
        Expect.Recovers(0.7, deviation, 0.06, "sd");
        Assert.Empty(analysed.Analysis.CheckedFit.Warnings);

        double mean = Math.Exp(
            analysed.Fit.Responses[0].Fixed[0].Estimate.Value + (deviation.Value * deviation.Value / 2)
        );
        Expect.Close(mean, analysed.Predict("x\n0", PredictionTarget.Average)[0].Mean.Value, 1e-6);
        Assert.InRange(analysed.Predict("x\n0", PredictionTarget.Known, withIntervals: true)[0].Upper, 24, 40);
    }

    [Fact]
    public void The_check_names_the_clause_and_falls_silent_once_it_is_there()
    {
        var sample = Panels.Of(40, 8, seed: 1);
        int[] order = [.. Enumerable.Range(0, sample.Rows)];
        sample.Random.Shuffle(order);
        var lacking = Analysed
            .Of(sample.Reordered(order), "response y ~ x + visit + (1 | g) { dispersion ~ visit }")
            .CheckedFit;
        Assert.Contains("`correlation ar1(visit | g)`", Assert.Single(lacking.Warnings).Cure, StringComparison.Ordinal);

        var mended = Analysed.Of(sample, Serial);
        Assert.Empty(mended.CheckedFit.Warnings);
        double[] residuals = mended.Residuals().First().Quantile;
        Expect.Near(0, MathNet.Numerics.Statistics.Correlation.Pearson(residuals[1..], residuals[..^1]), 0.12);
        Expect.Near(1, residuals.Average(value => value * value), 0.2);
    }

    [Fact]
    public void The_check_holds_its_level_on_independent_rows()
    {
        double[] p =
        [
            .. Enumerable
                .Range(1, 60)
                .Select(seed =>
                    Assert
                        .Single(
                            Analysed.Of(Panels.Of(15, 5, seed, rho: 0), "response y ~ x + (1 | g)").Diagnose().Checks,
                            check => check.Kind == CheckKind.SerialCorrelation
                        )
                        .PValue
                ),
        ];
        Assert.InRange(p.Count(value => value < 0.05), 0, 7);
        Assert.InRange(p.Count(value => value < 0.5), 20, 40);
    }

    [Fact]
    public void The_warning_about_rows_gives_one_line_for_all_responses()
    {
        const string Model = "response y ~ x + (1 | g); response v ~ (1 | g) + (1 | rater); response u ~ x";
        var sample = Panels.Of(60, 6, seed: 1, rho: 0);
        var warnings = Analysed.Of(sample, Model).CheckedFit.Warnings;
        Assert.NotEmpty(warnings);
        Assert.All(warnings, warning => Assert.Equal("add the line `correlate y, v, u`", warning.Cure));
        Assert.Empty(Analysed.Of(sample, $"{Model}; correlate y, v, u").CheckedFit.Warnings);
    }

    [Theory]
    [InlineData("response u ~ 1")]
    [InlineData("response rater ~ 1 { family poisson }")]
    public void The_default_warns_of_a_covariate_that_follows_the_components(string other)
    {
        var sample = Panels.Of(30, 4, seed: 1, rho: 0, missing: 0);
        double[] shared = sample.Effects("g", 1);
        sample.With("x", row => sample["x"][row] + shared[row]).With("y", row => (2 * shared[row]) + sample["e"][row]);
        string Model(string terms) => $"response y ~ {terms} + (1 | g); {other}; correlate y, {other.Split(' ')[1]}";
        var warning = Assert.Single(sample.Fit(Model("x")).Warnings, own => own.Kind == FitWarnings.ConfoundedKind);
        Assert.EndsWith("`+ mean(x, by = g)`", warning.Cure, StringComparison.Ordinal);
        Assert.DoesNotContain(sample.Fit(Model("x + mean(x, by = g)")).Warnings, own =>
            own.Kind == FitWarnings.ConfoundedKind
        );
    }

    [Fact]
    public void A_gamma_response_that_is_lognormal_has_no_dispersion_to_report()
    {
        var sample = Panels.Of(100, 1, seed: 1, missing: 0);
        var fit = sample
            .With("z", row => Math.Exp(sample["e"][row] + (0.1 * Math.Pow(sample["e"][row], 2))))
            .Fit("response u ~ x; response z ~ 1 { family gamma }; correlate u, z");
        Assert.Contains(
            "take all the spread of `z`",
            Expect.Warns(fit, CorrelationProblems.UndeterminedKind),
            StringComparison.Ordinal
        );
        Assert.True(double.IsNaN(fit.Responses[1].Dispersion.Estimate.Lower));
    }

    [Fact]
    public void A_curve_is_fitted_alike_with_the_exact_correlation_and_with_row_components()
    {
        const string Model =
            "response y ~ s(time, bs = \"cr\", k = 5) + (1 | g) { correlation ar1(visit | g) }; method laplace";
        var sample = Panels.Of(15, 5, seed: 3, missing: 0);
        sample.With("y", row => sample["y"][row] + (2 * Math.Sin(1.5 * sample["time"][row])));
        Prediction At(string model) =>
            Analysed
                .Of(sample, Panels.Columns, model)
                .Predict("g,time\n3,1.2", PredictionTarget.Known, withIntervals: true)[0];
        var (exact, joint) = (At(Model), At($"{Model}; response rater ~ 1 {{ family poisson }}"));
        Expect.Close([exact.Link.Value, exact.Link.StandardError], [joint.Link.Value, joint.Link.StandardError], 5e-3);
        Expect.Close(exact.Upper - exact.Lower, joint.Upper - joint.Lower, 0.03);
    }

    [Fact]
    public void Times_that_never_meet_have_no_correlation_to_report()
    {
        var sample = Panels.Of(30, 3, seed: 1, missing: 0);
        sample.With("y", row => sample["visit"][row] == 2 * sample["trt"][row] ? double.NaN : sample["y"][row]);
        var fit = sample.Fit("response y ~ x { correlation unstructured(visit | g) }");
        Assert.Contains(
            "determine `cor 0, 2` of",
            Expect.Warns(fit, CorrelationProblems.UndeterminedKind),
            StringComparison.Ordinal
        );
        Assert.True(double.IsNaN(fit.Correlations[0].Parameters[1].Estimate.Lower));
    }

    [Fact]
    public void An_exponential_without_correlation_leaves_the_fit_of_independent_rows()
    {
        var sample = Panels.Of(30, 5, seed: 1, rho: -0.3);
        var fit = sample.Fit("response y ~ x + (1 | g) { correlation exponential(visit | g) }");
        Assert.True(fit.Converged);
        Expect.Warns(fit, CorrelationProblems.UndeterminedKind);
        Expect.Close(
            sample.Fit("response y ~ x + (1 | g); method laplace(reml = true)").Figures(),
            fit.Figures(),
            1e-4
        );
    }

    [Theory]
    [InlineData("response y ~ x { correlation ar1(trt | g) }", "CIM3550", "level `0` of `g` already has `trt` = 0")]
    [InlineData("response y ~ x { correlation ar1(time | g) }", "CIM3551", "is not a whole step")]
    [InlineData(
        "let s = ifelse(visit > 1, \"a\", \"b\"); response y ~ x { correlation ar1(s | g) }",
        "CIM3551",
        "is not a number"
    )]
    [InlineData("response y ~ x { correlation ar1(visit | time) }", "CIM3552", "no level of `time` has two rows")]
    [InlineData("response y ~ (1 | g) { correlation unstructured(visit | g) }", "CIM3552", "random intercept")]
    [InlineData("let z = 2 * y; response y ~ x; response z ~ x; correlate y, z", "CIM3552", "has no maximum")]
    [InlineData(
        "where g < 3; response y ~ factor(visit) { correlation unstructured(visit | g) }",
        "CIM3552",
        "has no maximum"
    )]
    [InlineData("response y ~ x { correlation unstructured(time | g) }", "CIM3553", "80 times")]
    [InlineData("response rater ~ x { family poisson; correlation exponential(time | g) }", "CIM3553", "80 times")]
    [InlineData(
        Serial + "; method conditional",
        "CIM4550",
        "`method conditional` does not take `correlation ar1(visit | g)`"
    )]
    [InlineData(Serial + "; method ep", "CIM4550", "`method ep`")]
    [InlineData(Serial + "; method laplace(intervals = profile)", "CIM4550", "profile")]
    [InlineData(Serial + "; method auto(se = robust)", "CIM4550", "robust")]
    [InlineData(Serial + "; method auto(se = kenward_roger)", "CIM4550", "kenward_roger")]
    public void What_cannot_be_fitted_is_refused_by_name(string model, string code, string words)
    {
        var error = Assert
            .Throws<DiagnosticException>(() => Panels.Of(20, 4, seed: 1, missing: 0).Fit(model))
            .Diagnostics[0];
        Assert.Equal(code, error.Code);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    private static IntervalEstimate First(Fit fit) => fit.Correlations[0].Parameters[0].Estimate;
}
