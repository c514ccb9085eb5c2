using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace CondInf.Runtime.Tests.Answers;

public class CheckTests(ITestOutputHelper output)
{
    private const string Pair =
        "response count ~ x + (1 | g) { family poisson }\nresponse y ~ x + (1 | g) { family gaussian }\n";

    private static readonly DiagnosticKind[] Kinds =
    [
        CheckWarnings.OverdispersedKind,
        CheckWarnings.ExcessZerosKind,
        CheckWarnings.CorrelatedRowsKind,
    ];

    /// <summary>Small levels with small counts are where residuals at fitted values mislead most.</summary>
    [Theory]
    [InlineData(30, 10, 1.5, 0.5, "conditional")]
    [InlineData(100, 2, -0.5, 1.2, "laplace")]
    public void On_a_correct_model_the_tests_keep_their_level(
        int levels,
        int size,
        double intercept,
        double deviation,
        string method
    )
    {
        int sets = 20 * Analysed.Effort,
            warned = 0;
        List<ModelCheck> checks = [];
        List<double> residuals = [];
        for (int seed = 0; seed < sets; seed++)
        {
            var analysis = Analysed.Of(
                Simulate(levels, size, intercept, deviation, seed, null),
                Pair + $"method {method}"
            );
            checks.AddRange(analysis.Diagnose().Checks);
            residuals.AddRange(analysis.Residuals().First().Quantile);
            warned += analysis.CheckedFit.Warnings.Count(warning => Kinds.Contains(warning.Kind));
        }
        var rejections = checks
            .GroupBy(check => check.Kind)
            .Select(same => same.Count(check => check.PValue < 0.05))
            .ToArray();
        output.WriteLine(
            $"{levels} levels of {size}: {string.Join(", ", rejections)} rejections and {warned} warnings in {sets}"
        );
        Assert.Equal(size > 2 ? 5 : 4, rejections.Length);
        Assert.All(
            rejections.Zip(checks.CountBy(check => check.Kind), (count, all) => (count, tests: all.Value)),
            own => Assert.True(1 - Binomial.CDF(0.05, own.tests, own.count - 1) > 0.005, $"{own.count} of {own.tests}")
        );
        Assert.InRange(warned, 0, sets / 200);
        Expect.Near(0, residuals.Average(), 0.03);
        Expect.Near(1, residuals.Average(z => z * z), 0.05);
    }

    [Theory]
    [InlineData(CheckKind.Overdispersion)]
    [InlineData(CheckKind.ExcessZeros)]
    [InlineData(CheckKind.RowCorrelation)]
    internal void On_a_wrong_model_they_fire(CheckKind fault)
    {
        int sets = 5 * Analysed.Effort,
            rejected = 0,
            warned = 0;
        for (int seed = 0; seed < sets; seed++)
        {
            var analysis = Analysed.Of(Simulate(30, 10, 1.5, 0.5, seed, fault), Pair + "method conditional");
            rejected += analysis.Diagnose().Checks.Count(check => check.Kind == fault && check.PValue < 0.05);
            warned += analysis.CheckedFit.Warnings.Count(warning => warning.Kind == Kinds[(int)fault]);
        }
        output.WriteLine($"{fault}: {rejected} rejections and {warned} warnings in {sets}");
        Assert.InRange(rejected, 0.9 * sets, sets);
        Assert.InRange(warned, 0.8 * sets, sets);
    }

    [Fact]
    public void The_platelet_count_is_no_poisson_and_the_cure_works()
    {
        static IEnumerable<Diagnostic> Warnings(string family)
        {
            var (model, design) = Expect.Example("pbcseq", $"response platelet ~ day + (1 | id) {{ family {family} }}");
            return Fitter.Analyse(model, design).CheckedFit.Warnings.Where(warning => Kinds.Contains(warning.Kind));
        }
        Assert.Equal("use `family negative_binomial`", Assert.Single(Warnings("poisson")).Cure);
        Assert.Empty(Warnings("negative_binomial"));
    }

    [Fact]
    public void Rows_that_count_several_times_are_not_taken_for_overdispersed()
    {
        var analysis = Analysed.Of(
            Simulate(30, 10, 1.5, 0.5, 1, null).With("times", _ => 5),
            "response count ~ x + (1 | g) { family poisson; weights times }"
        );
        Assert.Empty(analysis.CheckedFit.Warnings);
        Assert.Equal(AnswerProblems.LeftEmptyKind, Assert.Single(analysis.Diagnose().Warnings).Kind);
    }

    [Theory]
    [InlineData(12, 5, 1e-12)]
    [InlineData(40_000, 12_150, 2e-3)]
    public void The_tail_of_equal_chances_is_binomial(int trials, int count, double tolerance) =>
        Expect.Near(
            1 - Binomial.CDF(0.3, trials, count - 1),
            ResidualTests.AtLeast(count, [.. Enumerable.Repeat(0.3, trials)]),
            tolerance
        );

    /// <summary>The faults are counts with θ = 3, a further 15% of zeros, and a correlation of 0.4.</summary>
    private static Sample Simulate(int levels, int size, double intercept, double deviation, int seed, CheckKind? fault)
    {
        var sample = Sample.Balanced(levels, size, seed);
        RandomSource random = sample.Random;
        double[] shared = sample.Effects("g", 1),
            own = sample.Effects("g", 0.7);
        double Mean(int i) => Math.Exp(intercept + (0.3 * sample["x"][i]) + (deviation * shared[i]));
        sample.With("count", i =>
            fault == CheckKind.ExcessZeros && random.NextDouble() < 0.15
                ? 0
                : random.Count(fault == CheckKind.Overdispersion ? random.GammaValue(Mean(i), 1 / 3.0) : Mean(i))
        );
        return sample.With("y", i =>
            (0.7 * shared[i])
            + own[i]
            + random.NextNormal()
            + (fault == CheckKind.RowCorrelation ? 0.44 * (sample["count"][i] - Mean(i)) / Math.Sqrt(Mean(i)) : 0)
        );
    }
}
