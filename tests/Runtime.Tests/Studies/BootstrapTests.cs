using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static CondInf.Runtime.Tests.Studies.Studying;

namespace CondInf.Runtime.Tests.Studies;

public class BootstrapTests
{
    private const string Sleep = "response Reaction ~ Days + (1 | Subject); method conditional";

    /// <summary>
    /// In a balanced design the slope is normal, and the dispersion a χ² with 161 degrees of freedom.
    /// </summary>
    [Fact]
    public void The_parametric_bootstrap_gives_the_exact_distributions()
    {
        var fit = Bootstrap.Parametric(PilotOf(Sleep, "sleepstudy"), Request(600)).Summary().Fits[0];
        var (slope, dispersion) = (fit.Of("Reaction Days"), fit.Of("Reaction dispersion"));
        double error = Math.Sqrt(dispersion.Truth / (18 * 82.5));
        Expect.Near(error, slope.Deviation.Value, 4 * slope.Deviation.Error, "se");
        var (slopes, dispersions) = (BootstrapInterval.Percentile(slope), BootstrapInterval.Percentile(dispersion));
        foreach (
            double tail in (double[])
                [
                    Normal.CDF(slope.Truth, error, slopes.Lower),
                    1 - Normal.CDF(slope.Truth, error, slopes.Upper),
                    ChiSquared.CDF(161, 161 * dispersions.Lower / dispersion.Truth),
                    1 - ChiSquared.CDF(161, 161 * dispersions.Upper / dispersion.Truth),
                ]
        )
        {
            Expect.Near(0.025, tail, 3 * Math.Sqrt(0.025 * 0.975 / 600), "tail");
        }
    }

    /// <summary>
    /// The slope is the mean of the subjects' own slopes, so its bootstrap variance is known. It is twice the model's
    /// standard error.
    /// </summary>
    [Fact]
    public void The_cluster_bootstrap_sees_the_slopes_that_the_model_leaves_out()
    {
        var pilot = PilotOf(Sleep, "sleepstudy");
        double[] slopes =
        [
            .. pilot
                .Data!.Columns["Reaction"]
                .Numbers!.Chunk(10)
                .Select(subject => subject.Select((y, day) => y * (day - 4.5)).Sum() / 82.5),
        ];
        var summary = Bootstrap.OfClusters(pilot, Request(600)).Summary();
        var slope = summary.Fits[0].Of("Reaction Days").Deviation;
        Expect.Near(slopes.PopulationStandardDeviation() / Math.Sqrt(18), slope.Value, 4 * slope.Error, "se");
        Assert.Contains(summary.Warnings, warning =>
            warning.Message.Contains("only 18 levels", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_level_drawn_twice_is_two_levels_and_so_are_those_inside_it()
    {
        var pilot = PilotOf("response Y ~ N + (1 | B:V) + (1 | B)", "oats");
        var drawn = new ClusterResampler(DesignBuilder.Build(pilot.Model.Ir, pilot.Data!)).Draw(new RandomSource(1));
        Assert.True(drawn.Responses[0].SourceRows.Distinct().Count() < 72);
        Assert.Equal([18, 6], drawn.Clusters.Select(cluster => cluster.Levels.Count));
        Assert.All(drawn.Responses[0].Random[0].Levels.CountBy(level => level), plot => Assert.Equal(4, plot.Value));
    }

    [Fact]
    public void Crossed_clusters_are_not_resampled() =>
        Expect.Refuses(
            () =>
                Bootstrap.OfClusters(
                    PilotOf("response diameter ~ (1 | plate) + (1 | sample)", "penicillin"),
                    Request(10)
                ),
            StudyProblems.CannotResample
        );

    [Fact]
    public void Every_estimated_parameter_gets_an_interval()
    {
        var pilot = PilotOf(
            "response y1 ~ x + (1 | unit); response y2 ~ x + (1 | unit) { family negative_binomial }; random unit ~ student_t; method conditional",
            "pair_heavy"
        );
        var kinds = Bootstrap
            .Parametric(pilot, Request(2))
            .Plan.Scenarios[0]
            .Fits[0]
            .Parameters.Select(known => known.Parameter.Kind);
        Assert.Equal(Enum.GetValues<ParameterKind>().Except([ParameterKind.Residual]), kinds.Distinct());
    }

    /// <summary>
    /// R: x = (1:50)^2; quantile(x, p, type = 6), at 0.025 and 0.975, and at pnorm(2 * qnorm(0.44) + qnorm(p)).
    /// </summary>
    [Fact]
    public void The_ends_are_the_quantiles_of_R()
    {
        var replicates = Performance.Of(
            new(new(ParameterKind.Coefficient, "y", "x"), 500),
            Enumerable.Range(1, 50).Select(i => IntervalEstimate.Bare(i * i))
        );
        var (plain, corrected) = (
            BootstrapInterval.Percentile(replicates),
            BootstrapInterval.BiasCorrected(replicates)
        );
        Expect.Close(
            [1.825, 2472.775, 1, 2354.298004],
            [plain.Lower, plain.Upper, corrected.Lower, corrected.Upper],
            1e-8
        );
    }
}
