using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Statistics;
using static CondInf.Runtime.Tests.Studies.Studying;

namespace CondInf.Runtime.Tests.Correlated;

public sealed class DrawingTests
{
    /// <summary>Rows 11 and 12 of a series lie in different pieces.</summary>
    [Theory]
    [InlineData("ar1", "rho -0.8", 10, 13, -0.512)]
    [InlineData("exponential", "range 4", 10, 14, 0.367879)]
    public void A_series_has_its_true_correlation_and_variance(
        string kind,
        string truth,
        int first,
        int second,
        double expected
    )
    {
        double[] y = PilotOf(
                $$"""
                response y ~ 0 { correlation {{kind}}(t | g) }; truth y { dispersion 4; {{truth}} }
                design { levels g = 2000; rows 15; covariate t = cycle({{string.Join(", ", Enumerable.Range(0, 15))}}) }
                """
            )
            .Sets()
            .Drawn()["y"]
            .Numbers!;
        IEnumerable<double> At(int time) => y.Where((_, row) => row % 15 == time);
        Expect.Near(expected, Correlation.Pearson(At(first), At(second)), 0.06);
        Expect.Close(4, At(second).Variance(), 0.1);
    }

    [Fact]
    public void Repeated_measures_are_drawn_with_the_covariance_of_their_fit()
    {
        var pilot = PilotOf(
            """
            response distance ~ factor(age) { correlation unstructured(age | Subject); dispersion ~ factor(age) }
            design { levels Subject = 3000; rows 4; covariate age = cycle(8, 10, 12, 14) }
            """,
            "orthodont"
        );
        double[] drawn = pilot.Sets().Drawn()["distance"].Numbers!;
        double[] seen = pilot.Data!.Columns["distance"].Numbers!;
        static double Covariance(double[] y, int first, int second) =>
            y.Where((_, row) => row % 4 == first).Covariance(y.Where((_, row) => row % 4 == second));
        foreach (var (first, second) in new[] { (1, 1), (2, 2), (0, 3), (2, 3) })
            Expect.Close(Covariance(seen, first, second), Covariance(drawn, first, second), 0.1);
    }

    /// <summary>Cov(y, n) = ρ σ sd E[n] by Stein's lemma, and E[n] = exp(1 + sd² / 2).</summary>
    [Fact]
    public void A_count_takes_part_through_its_row_component()
    {
        var drawn = PilotOf(
                """
                response y ~ 1; response n ~ 1 { family poisson }; correlate y, n; design { rows 8000 }
                truth y { coefficients 0; dispersion 4; correlations 0.6 }; truth n { coefficients 1; row_sd 0.5 }
                """
            )
            .Sets()
            .Drawn();
        Expect.Close(Math.Exp(1.125), drawn["n"].Numbers!.Mean(), 0.03);
        Expect.Close(0.6 * Math.Exp(1.125), drawn["y"].Numbers!.Covariance(drawn["n"].Numbers!), 0.1);
    }

    [Theory]
    [InlineData("")]
    [InlineData("correlations (0.5, 0.5)")]
    [InlineData("correlations (0.9, 0.9, -0.9)")]
    public void A_truth_that_is_missing_or_impossible_is_refused(string truth) =>
        Expect.Refuses(
            () =>
                PilotOf(
                        $$"""
                        response y ~ 0 { correlation unstructured(t | g) }; truth y { dispersion 1; {{truth}} }
                        design { levels g = 9; rows 3; covariate t = cycle(1, 2, 3) }
                        """
                    )
                    .Sets()
                    .Drawn(),
            truth == "" ? StudyProblems.NoTruth : StudyProblems.TruthMismatch
        );

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_bootstraps_spread_about_the_estimate(bool isParametric)
    {
        var pilot = PilotOf(
            "response follicles ~ sin(2 * pi * Time) + (1 | Mare) { correlation ar1(visit | Mare) }",
            "ovary"
        );
        var job = isParametric ? Bootstrap.Parametric(pilot, Request(16)) : Bootstrap.OfClusters(pilot, Request(16));
        var rho = job.Summary().Fits[0].Of("follicles rho");
        Expect.Near(0.6168, rho.Truth, 1e-4);
        Expect.Near(rho.Truth, rho.Values.Mean(), 0.05);
        Assert.InRange(rho.Deviation.Value, 0.025, 0.11);
    }
}
