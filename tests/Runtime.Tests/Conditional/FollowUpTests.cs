using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>Rows that end at an event must not pass for covariates that follow the components.</summary>
public class FollowUpTests
{
    private const string Model = "response Surv(time, died) ~ x + (1 | g)";

    [Theory]
    [InlineData(200, 3)]
    [InlineData(40, 20)]
    public void The_periods_at_risk_are_no_sign_of_confounding(int levels, int subjects)
    {
        var fit = Subjects(levels, subjects, confounding: 0).Fit(Model);
        Assert.InRange(fit.Responses[0].WithinTest!.PValue, 0.01, 1);
        Assert.Empty(fit.Warnings);
        Expect.Recovers(-1.5, fit.Responses[0].Fixed[0].Estimate, 0.2, "the first period");
    }

    [Fact]
    public void Confounding_among_few_subjects_is_found_and_left_pooled()
    {
        var sample = Subjects(60, 10, confounding: 1.2);
        var fit = sample.Fit(Model);
        Assert.NotEqual(MethodKind.Conditional, fit.Method.Kind);
        Expect.Warns(fit, FitWarnings.ConfoundedKind);
        Assert.Contains(sample.Fit(Model + "\nmethod conditional(corrected = true)").Warnings, warning =>
            warning.Message.Contains("so few subjects", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Confounding_among_many_subjects_gives_the_effect_within_levels()
    {
        var fit = Subjects(25, 40, confounding: 2).Fit(Model);
        Assert.Equal(MethodKind.Conditional, fit.Method.Kind);
        Expect.Recovers(0.5, fit.Responses[0].Fixed[^1].Estimate, 0.1, "x");
    }

    [Fact]
    public void Visits_that_end_at_the_event_are_not_tested()
    {
        var sample = Sample.Balanced(150, 5, seed: 4).With("visit", i => i % 5);
        double[] b = sample.Effects("g", 1);
        double[] times =
        [
            .. Enumerable.Range(0, 150).Select(g => -4 * Math.Log(sample.Random.NextDouble()) * Math.Exp(-b[5 * g])),
        ];
        sample
            .With("time", i => i % 5 == 0 ? times[i / 5] : double.NaN)
            .With("y", i => i % 5 <= times[i / 5] ? b[i] + (0.3 * (i % 5)) + sample.Random.NextNormal() : double.NaN);
        const string Marker = "response y ~ visit + (1 | g)";
        Assert.InRange(sample.Fit(Marker).Responses[0].WithinTest!.PValue, 0, 0.01);
        var joint = sample.Fit(Marker + "\nresponse Surv(time, time > 0) ~ (1 | g) { family exponential }");
        Assert.DoesNotContain(joint.Warnings, warning => warning.Kind == FitWarnings.ConfoundedKind);
        Expect.Recovers(0.3, joint.Responses[0].Fixed[1].Estimate, 0.1, "visit");
    }

    private static Sample Subjects(int levels, int subjects, double confounding)
    {
        var sample = Sample.Balanced(levels, subjects, seed: 1);
        double[] b = sample.Effects("g", 0.7);
        sample.With("x", i => sample.Random.NextNormal() + (confounding * b[i]));
        sample.With("end", i =>
            Math.Ceiling(-Math.Log(sample.Random.NextDouble()) * Math.Exp(1.5 - (0.5 * sample["x"][i]) - b[i]))
        );
        return sample.With("time", i => Math.Min(6, sample["end"][i])).With("died", i => sample["end"][i] <= 6 ? 1 : 0);
    }
}
