using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Xunit.Abstractions;

namespace CondInf.Runtime.Tests.Studies;

/// <summary>Drawing responses with zeros, categories, censoring and curves, and fitting and checking what is drawn.</summary>
public class WrappedSimulationTests(ITestOutputHelper output)
{
    private const string Design = "design { levels g = 50; rows 12; covariate x = uniform(0, 2) }\n";

    [Theory]
    [InlineData(
        "y ~ x + (1 | g) { family poisson; zero_inflation ~ x + (1 | g) }",
        "y { coefficients (1.2, 0.3); zero_inflation (-1, 0.5) }; truth g { sd (0.4, 0.9); correlation 0.3 }"
    )]
    [InlineData(
        "y ~ x + (1 | g) { family negative_binomial; hurdle ~ x }",
        "y { coefficients (1, 0.3); hurdle (0.3, -0.8); theta 3 }"
    )]
    [InlineData("y ~ x + (1 | g) { family poisson; truncated [1, inf) }", "y { coefficients (0, 0.5) }")]
    [InlineData(
        "log(y) ~ x + (1 | g) { dispersion ~ x; left_censored log(y) <= 0.7 }",
        "log(y) { coefficients (1, 0.3); dispersion (-1, 0.8) }"
    )]
    [InlineData(
        "Surv(y, event) ~ x + (1 | g) { family weibull }",
        "Surv(y, event) { coefficients (1, 0.3); shape 1.5; follow_up 4 }"
    )]
    [InlineData(
        "y ~ x + (1 | g) { family ordinal }; factor y levels (\"none\", \"mild\", \"bad\", \"worst\")",
        "y { coefficients 0.8; thresholds (-0.5, 0.4, 2) }"
    )]
    [InlineData(
        "y = top * x / (half + x) { top ~ 1 + (1 | g) start 3; half ~ 1 start 1 }",
        "y { top 4; half 0.5; dispersion 0.1 }"
    )]
    [InlineData("y ~ x + (1 | g) { family nbinom1 }", "y { coefficients (-0.5, 1.2); dispersion 2 }")]
    public void The_truth_comes_back_and_the_checks_pass(string response, string truth)
    {
        var pilot = Studying.PilotOf(
            $"response {response}\n{Design}truth {truth}\n{(truth.Contains("truth g") ? "" : "truth g { sd 0.5 }")}"
        );
        var simulator = new Simulator(pilot, pilot.Model.Ir.Simulation!.Scenarios[0]);
        var model = pilot.Model with { Ir = simulator.Redirect(pilot.Model.Ir) };
        var truths = Parameter.Of(simulator.Truth).ToDictionary(known => known.Parameter, known => known.Truth);
        List<double> errors = [],
            residuals = [],
            pValues = [];
        int warnings = 0;
        for (int replicate = 1; replicate <= Analysed.Effort; replicate++)
        {
            var analysis = Fitter.Analyse(model, DesignBuilder.Build(model.Ir, simulator.Draw(3, replicate)));
            Assert.True(analysis.Fit.Converged);
            errors.AddRange(
                Parameter
                    .Of(analysis.Fit)
                    .Where(found => found.Parameter.Kind <= ParameterKind.Sd)
                    .Select(found => (found.Estimate.Value - truths[found.Parameter]) / found.Estimate.StandardError)
            );
            var diagnosis = analysis.Diagnose();
            Assert.All(diagnosis.Influences, level => Assert.InRange(level.CooksDistance, 0, 1));
            pValues.AddRange(diagnosis.Checks.Select(check => check.PValue));
            residuals.AddRange(analysis.Residuals().Single().Quantile);
            warnings += analysis.CheckedFit.Warnings.Length - analysis.Fit.Warnings.Length;
        }

        int rejected = pValues.Count(p => p < 0.05);
        output.WriteLine(
            $"{errors.Count(z => Math.Abs(z) < 1.96)} of {errors.Count} covered, {rejected} of {pValues.Count} rejected, {warnings} warnings"
        );
        Assert.True(errors.Count >= 3);
        Assert.All(errors, z => Assert.InRange(z, -4.5, 4.5));
        Assert.True(1 - Binomial.CDF(0.05, pValues.Count, rejected - 1) > 0.002);
        Assert.InRange(warnings, 0, Analysed.Effort / 50);
        Expect.Near(0, residuals.Mean(), 0.15, "the mean residual");
        Expect.Near(1, residuals.StandardDeviation(), 0.1, "the residuals' spread");
    }

    [Fact]
    public void A_limit_in_a_column_censors_each_row_at_its_own()
    {
        var drawn = Studying
            .PilotOf(
                """
                response y ~ 1 { left_censored y <= limit }
                design { levels g = 1000; rows 2; covariate limit = cycle(-1, 0.5) }
                truth y { coefficients 0; dispersion 1 }
                """
            )
            .Sets()
            .Drawn();
        var rows = drawn["y"].Numbers!.Zip(drawn["limit"].Numbers!).ToList();
        Assert.All(rows, row => Assert.True(row.First >= row.Second));
        foreach (double limit in new[] { -1, 0.5 })
            Expect.Near(Normal.CDF(0, 1, limit), rows.Count(row => row == (limit, limit)) / 1000.0, 0.045);
    }

    [Fact]
    public void Bounds_follow_the_product_limit_estimate_of_the_censoring()
    {
        // Censored at 2 with 4 at risk, and at 4 with 2 at risk: the chances are 1/4, 3/8, and 3/8 for never.
        double[] times = [1, 2, 3, 4, 5],
            sides = [0, 1, 0, 1, 0];
        var random = new RandomSource(1);
        var draws = Enumerable.Range(0, 8000).Select(_ => ObservedBounds.Draw(times, sides, 1, random)).ToList();
        Assert.All(draws, bounds => Assert.Equal((2, 4, double.PositiveInfinity), (bounds[1], bounds[3], bounds[4])));
        Expect.Near(0.25, draws.Average(bounds => bounds[0] == 2 ? 1 : 0), 0.02);
        Expect.Near(0.375, draws.Average(bounds => bounds[0] == 4 ? 1 : 0), 0.02);
        Expect.Near(0.5, draws.Average(bounds => bounds[2] == 4 ? 1 : 0), 0.02);
        Assert.Equal([-2, -2, -2], ObservedBounds.Draw([-2, 0, 3], [-1, 0, 0], -1, random));
    }

    [Fact]
    public void Resampled_levels_keep_each_row_with_its_own_inputs()
    {
        var sample = Sample.Balanced(8, 5, seed: 2);
        sample.With("y", i => Math.Max(0, sample["x"][i]));
        var design = sample.Under("response y ~ x + (1 | g) { dispersion ~ x; left_censored y <= 0 }").Design;
        var drawn = new ClusterResampler(design).Draw(new RandomSource(5)).Responses[0];
        Assert.NotEqual(design.Responses[0].Y, drawn.Y);
        Assert.Equal(drawn.Fixed[1].Values, drawn.Predictors[0].Fixed[1].Values);
        Assert.Equal(drawn.Y.Select(y => y == 0 ? -1.0 : 0), drawn.Covariates[0]);
    }

    [Theory]
    [InlineData("y ~ 1 { left_censored y < 0 }", "does not say at which value")]
    [InlineData("y ~ 1 { left_censored low }", "nothing says where")]
    [InlineData("Surv(y, event) ~ 1 { family weibull }", "nothing says where")]
    public void Censoring_without_a_bound_is_refused(string response, string words) =>
        Assert.Contains(
            words,
            Expect
                .Refuses(
                    () => Studying.PilotOf($"response {response}\n{Design}").Sets(),
                    SimulatedResponseProblems.NoBound
                )
                .Message
        );

    [Fact]
    public void Each_warning_gives_a_clause_that_cures_it()
    {
        var sample = Sample.Balanced(30, 20, seed: 6).With("n", _ => 20);
        var random = sample.Random;
        double[] b = sample.Effects("g", 0.3);
        sample
            .With("spread", i => b[i] + (Math.Exp(0.4 * sample["x"][i]) * random.NextNormal()))
            .With("zeros", i => random.Success(0.7) * random.Count(Math.Exp(1.5 + b[i])))
            .With("wide", i => Binomial.Sample(random, Draws.Logistic(b[i] + (0.6 * random.NextNormal())), 20));
        foreach (
            var (response, block, kind) in new[]
            {
                ("spread", "family gaussian", CheckWarnings.UnequalSpreadKind),
                ("zeros", "family poisson", CheckWarnings.ExcessZerosKind),
                ("wide", "trials n", CheckWarnings.OverdispersedKind),
            }
        )
        {
            IEnumerable<Diagnostic> Warnings(string clauses) =>
                Analysed.Of(sample, $"response {response} ~ x + (1 | g) {{ {clauses} }}").CheckedFit.Warnings;
            string clause = Assert.Single(Warnings(block), warning => warning.Kind == kind).Cure!.Split('`')[1];
            Assert.Empty(Warnings($"{block}; {clause}"));
        }
    }
}
