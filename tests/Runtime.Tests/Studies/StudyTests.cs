using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;
using static CondInf.Runtime.Tests.Studies.Studying;

namespace CondInf.Runtime.Tests.Studies;

public class StudyTests
{
    private const string TwoArms = """
        response y ~ arm + (1 | g)
        design { levels g = 12; rows 5; covariate arm = cycle(0, 1) per g }
        truth y { coefficients (1, 1); dispersion 1 }
        truth g { sd 0.8 }
        method conditional
        """;

    [Fact]
    public void Each_figure_follows_its_definition()
    {
        IntervalEstimate[] estimates =
        [
            new(1, 0.5, -1, 3),
            new(2, 1.5, 1, 3),
            new(3, 1, 2.5, 4),
            IntervalEstimate.Bare(6),
            IntervalEstimate.Bare(double.NaN),
        ];
        var own = Performance.Of(new(new(ParameterKind.Coefficient, "y", "x"), 2), estimates);
        double sd = Math.Sqrt(14.0 / 3),
            rmse = Math.Sqrt(4.5);
        Expect.Close(
            [1, sd / 2, sd, rmse, Math.Sqrt(59) / 2 / (2 * rmse), 1, 0.5, 0.25, 0.5],
            [
                own.Bias.Value,
                own.Bias.Error,
                own.Deviation.Value,
                own.Rmse.Value,
                own.Rmse.Error,
                own.MeanError.Value,
                own.Coverage.Value,
                own.Coverage.Error,
                own.Power.Value,
            ],
            1e-12
        );
        Assert.Equal((4, 1), (own.Values.Length, own.WithoutInterval));
    }

    /// <summary>
    /// It is the t test of the 12 level means, whose power R's power.t.test(6, 1, sqrt(0.84), strict = TRUE) gives.
    /// </summary>
    [Fact]
    public void A_balanced_trial_has_the_precision_and_the_power_of_its_t_test()
    {
        var arm = StudyOf(TwoArms, 800).Summary().Fits[0].Of("y arm");
        Expect.Near(0, arm.Bias.Value, 4 * arm.Bias.Error, "bias");
        Expect.Near(Math.Sqrt(0.84 / 3), arm.Deviation.Value, 4 * arm.Deviation.Error, "sd");
        Expect.Close(Math.Sqrt(0.84 / 3 / 1600), arm.Deviation.Error, 0.2, "error of the sd");
        Expect.Near(0.95, arm.Coverage.Value, 4 * arm.Coverage.Error, "coverage");
        Expect.Near(0.401, arm.Power.Value, 4 * arm.Power.Error, "power");
    }

    [Fact]
    public void A_model_that_ignores_the_clusters_covers_as_little_as_theory_says()
    {
        var naive = StudyOf(TwoArms, 400, "response y ~ arm { dispersion 1.64 }")
            .Summary()
            .Fits[0]
            .Of("y arm")
            .Coverage;
        Expect.Near((2 * Normal.CDF(0, 1, 1.96 * Math.Sqrt(1.64 / 4.2))) - 1, naive.Value, 4 * naive.Error, "coverage");
    }

    [Fact]
    public void Another_function_of_the_response_has_estimates_but_no_true_values()
    {
        var other = StudyOf(TwoArms, 30, "response I(2 * y) ~ arm").Summary().Fits[0].Of("I(2 * y) arm");
        Assert.True(double.IsNaN(other.Truth) && double.IsNaN(other.Coverage.Value));
        Expect.Near(2, other.Mean.Value, 4 * other.Mean.Error, "mean");
    }

    [Fact]
    public void A_namesake_on_another_scale_has_no_true_value()
    {
        const string Binary =
            "response y ~ 1 + (1 | g) { trials n }; design { levels g = 20; rows 3; covariate n = 30 }; truth y { coefficients 0.5 }; truth g { sd 0.5 }";
        var plans = StudyOf(
            Binary,
            2,
            "response y ~ 1 + (1 | g) { trials n; link probit }",
            "response y ~ 1 + (1 | g) { trials n }"
        )
            .Plan.Scenarios[0]
            .Fits;
        Assert.Equal([double.NaN, 1, double.NaN, double.NaN], plans[0].Parameters.Select(known => known.Truth));
        Assert.Equal([0.5, 1, 0.5, 0.25], plans[1].Parameters.Select(known => known.Truth));
    }

    [Fact]
    public void Failed_replicates_are_counted_by_their_cause()
    {
        // All four rows fall in one category in an eighth of the replicates.
        var summary = StudyOf(
                "response y ~ arm { dispersion 1 }; design { rows 4; covariate arm = sample(\"a\", \"b\") }; truth y { coefficients (0, 1) }",
                400
            )
            .Summary();
        var failure = Assert.Single(summary.Fits[0].Failures);
        Assert.Equal(400, failure.Count + summary.Fits[0].Fitted);
        Expect.Near(50, failure.Count, 4 * Math.Sqrt(400 * 7.0 / 64), "failures");
        Assert.Contains(summary.Warnings, warning => warning.Code == StudyProblems.FailedFits.Code);
    }

    [Theory]
    [InlineData("response z ~ arm", "CIM5507")]
    [InlineData("response y ~ age", "CIM3001")]
    public void A_fit_that_could_never_work_stops_the_study_before_it_starts(string fitted, string code) =>
        Assert.Equal(code, Assert.Throws<DiagnosticException>(() => StudyOf(TwoArms, 10, fitted)).Diagnostics[0].Code);

    /// <summary>Without noise Σ̂ is a sample covariance, whose variance is (σ₁²σ₂² + σ₁₂²) / n.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(-0.7)]
    public void A_covariance_has_the_standard_error_of_normal_theory(double rho)
    {
        const double N = 200;
        static IntervalEstimate Deviation(double value) =>
            new(value, value / Math.Sqrt(2 * N), value * 0.9, value * 1.1);
        var estimate = CovarianceEstimate.Of(
            6 * rho,
            new(rho, (1 - (rho * rho)) / Math.Sqrt(N), rho - 0.1, rho + 0.1),
            Deviation(2),
            Deviation(3)
        );
        Expect.Close(6 * Math.Sqrt((1 + (rho * rho)) / N), estimate.StandardError, 1e-12);
    }

    [Fact]
    public void The_interval_of_a_covariance_holds_its_level_with_few_levels()
    {
        var coverage = StudyOf(
                """
                response a ~ 1 + (1 | g) { dispersion 0.01 }; response b ~ 1 + (1 | g) { dispersion 0.01 }; method conditional
                design { levels g = 15; rows 2 }; truth a { coefficients 0 }; truth b { coefficients 0 }; truth g { sd (1, 2); correlation 0.5 }
                """,
                400
            )
            .Summary()
            .Fits[0]
            .Of("g cov(a, b)")
            .Coverage;
        Expect.Near(0.95, coverage.Value, 3 * Math.Sqrt(0.95 * 0.05 / 400), "coverage");
    }

    [Fact]
    public void A_cancelled_run_saves_what_it_has_and_the_next_does_only_the_rest()
    {
        var job = StudyOf(TwoArms, 30);
        var whole = new Runner(2, (_, _) => { }, _ => { }).Run(job, Shard.Whole, [], CancellationToken.None);
        var marked = whole.Replicates[4] with { Fits = [new(new("CIM0000", "done earlier", ""), null, [], [])] };
        StudyResults? saved = null;
        var stopped = new Runner(2, (_, _) => { }, results => saved = results).Run(
            job,
            Shard.Whole,
            [marked],
            new CancellationToken(canceled: true)
        );
        Assert.False(stopped.IsFinished());

        var resumed = new Runner(1, (_, _) => { }, _ => { }).Run(
            job,
            Shard.Whole,
            saved!.Replicates,
            CancellationToken.None
        );
        Assert.Same(marked, resumed.Replicates[4]);
        Assert.Equal(
            whole.Replicates.RemoveAt(4).SelectMany(replicate => replicate.Fits[0].Figures),
            resumed.Replicates.SelectMany(replicate => replicate.Fits[0].Figures)
        );
    }

    [Fact]
    public void A_replicate_does_not_depend_on_how_many_there_are() =>
        Assert.Equal(
            StudyOf(TwoArms, 3).Summary().Fits[0].Of("y arm").Values,
            StudyOf(TwoArms, 9).Summary().Fits[0].Of("y arm").Values.Take(3)
        );
}
