using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Simulation;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Statistics;
using static CondInf.Runtime.Tests.Studies.Studying;

namespace CondInf.Runtime.Tests.Studies;

public class SimulatorTests
{
    private const string Small =
        "design { levels g = 6; rows 4; covariate x = normal; covariate w = cycle(1, 2.5); covariate n = 5 }\ntruth g { sd 0.5 }\n";

    /// <summary>The means and variances are those of the table in docs/families.md, at η = 0.4.</summary>
    [Theory]
    [InlineData("family gaussian; weights m", "dispersion 2", 0.4, 0.5)]
    [InlineData("family poisson", "", 1.4918247, 1.4918247)]
    [InlineData("family negative_binomial", "theta 2", 1.4918247, 2.6045952)]
    [InlineData("family binomial; trials m", "", 2.3947506, 0.9610430)]
    [InlineData("family binomial; weights m", "", 0.5986877, 0.0600652)]
    [InlineData("family gamma", "dispersion 0.3", 1.4918247, 0.6676623)]
    [InlineData("family inverse_gaussian", "dispersion 0.1", 1.4918247, 0.3320117)]
    [InlineData("family tweedie", "dispersion 1.2; power 1.5", 1.4918247, 2.1865426)]
    [InlineData("family beta", "dispersion 0.25", 0.5986877, 0.0480521)]
    [InlineData("family simplex", "dispersion 0.01", 0.5986877, 0.0001387)]
    [InlineData("family von_mises; unit degrees", "dispersion 0.001", 43.602819, 3.2844)]
    public void Every_family_has_its_mean_and_variance(string family, string truth, double mean, double variance)
    {
        double[] y = PilotOf(
                $"response y ~ 1 {{ {family} }}; design {{ rows 8000; covariate m = 4 }}; truth y {{ coefficients 0.4; {truth} }}"
            )
            .Sets()
            .Drawn()["y"]
            .Numbers!;
        Expect.Near(mean, y.Mean(), 4 * Math.Sqrt(variance / y.Length), "mean");
        Expect.Near(
            variance,
            y.Variance(),
            4 * y.Select(value => Math.Pow(value - mean, 2)).StandardDeviation() / Math.Sqrt(y.Length),
            "variance"
        );
    }

    /// <summary>
    /// With next to no noise, a response is its component. A scale mixture has the kurtosis 3 E[s²] / E[s]².
    /// </summary>
    [Theory]
    [InlineData("normal", "", 3)]
    [InlineData("student_t", "df 12", 3.75)]
    [InlineData("laplace", "", 6)]
    [InlineData("contaminated_normal(fraction = 0.2)", "inflation 6", 6)]
    public void Components_have_their_covariance_and_their_tails(string distribution, string truth, double kurtosis)
    {
        var drawn = PilotOf(
                $$"""
                response a ~ 0 + (1 | g) { dispersion 1e-12 }; response b ~ 0 + (0 + two | g) { dispersion 1e-12 }; random g ~ {{distribution}}
                design { levels g = 20000; covariate two = 2 }; truth g { sd (1, 3); correlation -0.6; {{truth}} }
                """
            )
            .Sets()
            .Drawn();
        var (a, b) = (drawn["a"].Numbers!, drawn["b"].Numbers!);
        foreach (
            var (expected, values) in new[]
            {
                (1, a.Select(x => x * x)),
                (36, b.Select(x => x * x)),
                (-3.6, a.Zip(b, (x, y) => x * y)),
                (kurtosis, a.Select(x => x * x * x * x)),
            }
        )
            Expect.Near(expected, values.Mean(), 4 * values.StandardDeviation() / Math.Sqrt(a.Length), distribution);
    }

    [Fact]
    public void A_design_crosses_and_nests_its_levels()
    {
        var simulator = PilotOf(
                """
                response log(y + 1) ~ arm + time + offset(dose) { dispersion 1e-20 }
                design {
                  levels block = 2; levels plot = 2 in block; levels rater = 2; rows (1, 2)
                  covariate time = cycle(0:2); covariate arm = cycle("b", "a") per plot; covariate dose = uniform(2, 3) per rater
                }
                truth log(y + 1) { coefficients c(armb = 1, time = 0.5, `(Intercept)` = -1) }
                """
            )
            .Sets();
        var drawn = simulator.Drawn();
        Assert.Equal(["block", "plot", "rater", "time", "arm", "dose", "y"], drawn.Keys);
        Assert.Equal([1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2], drawn["block"].Numbers!);
        Assert.Equal([1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4], drawn["plot"].Numbers!);
        Assert.Equal([1, 2, 2, 1, 2, 2, 1, 2, 2, 1, 2, 2], drawn["rater"].Numbers!);
        double[] dose = drawn["dose"].Numbers!;
        Assert.Equal(2, dose.Distinct().Count(value => value is > 2 and < 3));
        Expect.Close(
            dose.Select((offset, row) => Math.Exp(-1 + (row / 3 % 2 == 0 ? 1 : 0) + (0.5 * (row % 3)) + offset) - 1),
            drawn["y"].Numbers!,
            1e-8
        );
        Assert.NotEqual(dose, simulator.Drawn(2)["dose"].Numbers!);
        Assert.Equal(dose, simulator.Drawn()["dose"].Numbers!);
    }

    [Fact]
    public void A_fit_supplies_what_the_truth_leaves_out_and_missing_values_stay_missing()
    {
        var pilot = PilotOf(
            "response written ~ gender + (1 | school); response course ~ gender + (1 | school); truth course { coefficients c(genderM = 0) }",
            "gcsemv"
        );
        var (simulator, fit) = (new Simulator(pilot, pilot.Model.Ir.Simulation!.Scenarios[0]), pilot.Fit()!);
        Assert.Equal(
            [fit.Responses[1].Fixed[0].Estimate.Value, 0],
            simulator.Truth.Responses[1].Coefficients.ToArray()
        );
        Assert.Equal(fit.Clusters[0].Covariance[0][1], simulator.Truth.Clusters[0].Covariance[1][0]);
        Assert.Equal(
            pilot.Data!.Columns["course"].Numbers!.Select(double.IsNaN),
            pilot.Sets().Drawn()["course"].Numbers!.Select(double.IsNaN)
        );
    }

    [Fact]
    public void A_response_that_is_also_a_covariate_stays_as_observed_there()
    {
        var pilot = PilotOf("response written ~ 1 + (1 | school); response course ~ written + (1 | school)", "gcsemv");
        var (simulator, drawn) = (pilot.Sets(), pilot.Sets().Drawn());
        Assert.Equal(pilot.Data!.Columns["written"].Numbers, drawn["written"].Numbers);
        Assert.NotEqual(drawn["written"].Numbers, drawn["written.simulated"].Numbers);
        Assert.Contains(
            "`written.simulated`",
            Assert.Single(simulator.Warnings, warning => warning.Kind == StudyProblems.NotReadBack).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("verbagg", "where id <= 25; response r2 ~ Anger { family binomial }")]
    [InlineData("verbagg", "where id <= 25; factor r2 reference \"Y\"; response r2 ~ Anger { family binomial }")]
    [InlineData("verbagg", "where id <= 25; let yes = r2 == \"Y\"; response yes ~ Anger { family binomial }")]
    [InlineData("cbpp", "response cbind(incidence, size - incidence) ~ period")]
    [InlineData("cbpp", "response cbind(incidence, size) ~ period")]
    [InlineData("sleepstudy", "let t = log10(Reaction); response sqrt(Days) ~ 1; response t ~ 1")]
    [InlineData("rats", "response Surv(ceiling(time / 80), status) ~ rx")]
    public void Any_left_side_is_read_back_as_it_was_drawn(string data, string model)
    {
        var job = Bootstrap.Parametric(PilotOf(model, data), Request(40));
        var fit = Assert.Single(job.Summary().Fits);
        Assert.Equal(40, fit.Fitted);
        Assert.All(fit.Parameters, own => Expect.Near(0, own.Bias.Value, 4 * own.Bias.Error, own.Parameter.Label()));
        Assert.All(fit.Parameters, own =>
            Expect.Close(own.MeanError.Value, own.Deviation.Value, 0.45, own.Parameter.Label())
        );
    }

    [Fact]
    public void Drawn_survival_keeps_the_censoring_of_the_data()
    {
        var pilot = PilotOf("response Surv(time, status) ~ rx", "rats");
        var (simulator, time, status) = (
            pilot.Sets(),
            pilot.Data!.Columns["time"].Numbers!,
            pilot.Data.Columns["status"].Numbers!
        );
        double[] events =
        [
            .. Enumerable
                .Range(1, 30)
                .Select(replicate =>
                {
                    var drawn = simulator.Drawn(replicate);
                    Assert.DoesNotContain(Enumerable.Range(0, time.Length), row =>
                        status[row] == 0 && drawn["time"].Numbers![row] > time[row]
                    );
                    return drawn["status"].Numbers!.Where(double.IsFinite).Sum();
                }),
        ];
        Expect.Near(status.Sum(), events.Mean(), 4 * events.StandardDeviation() / Math.Sqrt(events.Length), "events");
    }

    [Theory]
    [InlineData("response y ~ x + (1 | g); truth y { coefficients (1, 2) }", "CIM5502", "the dispersion")]
    [InlineData(
        "response y ~ x + (1 | g); truth y { coefficients c(x = 2); dispersion 1 }",
        "CIM5502",
        "`(Intercept)`"
    )]
    [InlineData(
        "response y ~ x + (1 | g); truth y { coefficients (1, 2, 3); dispersion 1 }",
        "CIM5503",
        "2 coefficients, not 3"
    )]
    [InlineData(
        "response y ~ 1 + (1 | g); truth y { coefficients c(`(Intercept)` = 1, z = 2); dispersion 1 }",
        "CIM5503",
        "no coefficient `z`"
    )]
    [InlineData("response y ~ 1 + (x | g); truth y { coefficients 1; dispersion 1 }", "CIM5503", "2 terms, not 1")]
    [InlineData("response y ~ z + (1 | g)", "CIM3001", "no column `z` in the design")]
    [InlineData("response y ~ 1 + (1 | g) { family poisson; weights w }", "CIM5504", "weights")]
    [InlineData("response cbind(s, f) ~ 1 + (1 | g)", "CIM5504", "trials")]
    [InlineData("response Surv(t, e) ~ x + (1 | g)", "CIM5504", "censoring")]
    [InlineData("response y ~ 1 + (1 | g); response log(y) ~ 1", "CIM5504", "both")]
    [InlineData(
        "response y ~ 1 + (1 | g) { family poisson; link identity }; truth y { coefficients -9 }",
        "CIM5505",
        "the design, row 1"
    )]
    public void What_cannot_be_drawn_is_refused(string model, string code, string words)
    {
        var error = Assert.Single(
            Assert.Throws<DiagnosticException>(() => PilotOf(Small + model).Sets().Drawn()).Diagnostics
        );
        Assert.Equal(code, error.Code);
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }
}
