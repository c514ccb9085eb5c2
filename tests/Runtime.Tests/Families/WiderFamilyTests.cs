using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Families;

/// <summary>Overdispersed counts, heavy tails and times, fitted to data from samplers of their own.</summary>
public class WiderFamilyTests
{
    private static readonly Dictionary<
        string,
        (double Intercept, double Dispersion, double? Shape, Func<RandomSource, double, double> Draw)
    > Families = new()
    {
        ["nbinom1"] = (1.5, 2, null, (random, eta) => random.Count(Gamma.Sample(random, Math.Exp(eta) / 2, 0.5))),
        ["com_poisson"] = (1.5, 0.4, null, (random, eta) => ComPoisson(random, Math.Exp(eta), 2.5)),
        ["beta_binomial; trials n"] = (0.3, 1, 6, (random, eta) =>
            Binomial.Sample(random, Beta.Sample(random, 6 * Draws.Logistic(eta), 6 * Draws.Logistic(-eta)), 20)
        ),
        ["student_t"] = (200, 0.25, 3, (random, eta) => StudentT.Sample(random, eta, 0.5, 3)),
        ["lognormal"] = (2, 0.25, null, (random, eta) => LogNormal.Sample(random, eta, 0.5)),
        ["weibull"] = (2, 1, 1.7, (random, eta) => Weibull.Sample(random, 1.7, Math.Exp(eta))),
        ["exponential"] = (2, 1, null, (random, eta) => Exponential.Sample(random, Math.Exp(-eta))),
    };

    public static TheoryData<string> Names => [.. Families.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Known_parameters_come_back(string family)
    {
        var (intercept, dispersion, shape, _) = Families[family];
        var sample = Simulated(
            family,
            30,
            family switch
            {
                "com_poisson" => 8,
                "student_t" => 60,
                _ => 20,
            }
        );
        foreach (string method in new[] { "auto", "conditional", "laplace" })
        {
            var fit = sample.Fit($"response y ~ x + (1 | g) {{ family {family} }}\nmethod {method}");
            var response = fit.Responses[0];
            Assert.True(fit.Converged, method);
            Expect.Recovers(intercept, response.Fixed[0].Estimate, 0.11, $"{method} intercept");
            Expect.Recovers(0.2, response.Fixed[1].Estimate, 0.05, $"{method} slope");
            Expect.Recovers(0.4, fit.Clusters[0].StandardDeviations[0], 0.09, $"{method} sd");
            if (response.Dispersion.IsEstimated)
                Expect.Recovers(dispersion, response.Dispersion.Estimate, 0.15 * dispersion, $"{method} dispersion");
            if (shape is { } truth)
                Expect.Recovers(truth, response.Shape!.Estimate, 0.2 * truth, $"{method} shape");
        }
    }

    [Theory]
    [InlineData("nbinom1")]
    [InlineData("student_t")]
    [InlineData("lognormal")]
    [InlineData("weibull")]
    public void A_weight_of_two_repeats_its_row(string family)
    {
        var sample = Simulated(family, 10, 8).With("w", i => i < 30 ? 2 : 1);
        var weighted = sample.Fit($"response y ~ x + (1 | g) {{ family {family}; weights w }}\nmethod laplace");
        var repeated = sample
            .Reordered([.. Enumerable.Range(0, 80), .. Enumerable.Range(0, 30)])
            .Fit($"response y ~ x + (1 | g) {{ family {family} }}\nmethod laplace");
        Expect.Close(repeated.Figures(), weighted.Figures(), 2e-3);
    }

    [Fact]
    public void A_lognormal_response_has_the_intraclass_correlation_of_its_logarithm()
    {
        var sample = Simulated("lognormal", 10, 8);
        double Correlation(string response)
        {
            var analysis = Answers.Analysed.Of(sample, $"response {response}\nmethod laplace");
            return Runtime.Answers.Intraclass.Of(analysis.Solution, analysis.Fit).Single().Share.Value;
        }
        Expect.Close(Correlation("log(y) ~ x + (1 | g)"), Correlation("y ~ x + (1 | g) { family lognormal }"), 1e-3);
    }

    [Theory]
    [InlineData("nbinom1", "poisson")]
    [InlineData("beta_binomial; trials n", "binomial; trials n")]
    public void Without_overdispersion_the_fit_is_the_simpler_one_and_says_so(string family, string simpler)
    {
        var sample = Sample.Balanced(12, 10, seed: 4).With("n", _ => 20);
        double[] b = sample.Effects("g", 2);
        sample.With("y", i => Math.Round(10 + b[i] + sample["x"][i] + sample.Random.NextNormal()));
        foreach (string method in new[] { "auto", "conditional", "laplace" })
        {
            var fit = sample.Fit($"response y ~ x + (1 | g) {{ family {family} }}\nmethod {method}");
            var limit = sample.Fit($"response y ~ x + (1 | g) {{ family {simpler} }}\nmethod {method}");
            Assert.True(fit.Converged, method);
            Assert.Contains("the end of its range", Expect.Warns(fit, FitWarnings.AtLimitKind));
            Expect.Close(limit.Figures()[..4], fit.Figures()[..4], 5e-3);
            Expect.Close(
                limit.Clusters[0].StandardDeviations[0].Upper,
                fit.Clusters[0].StandardDeviations[0].Upper,
                0.02
            );
        }
    }

    [Theory]
    [InlineData("y ~ x { family beta_binomial; trials n; weights n }", "not the same as repeating")]
    [InlineData("y ~ x { family beta_binomial }", "several trials")]
    [InlineData("y ~ x + (1 | g) { family nbinom1 }\nmethod pql", "the dispersion of the family `nbinom1`")]
    [InlineData("y ~ x + (x | g) { family student_t }\nmethod conditional", "one outlier would decide")]
    public void What_would_be_misread_is_refused(string model, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<DiagnosticException>(() => Simulated("nbinom1", 5, 4).Fit($"response {model}"))
                .Diagnostics[0]
                .Message
        );

    private static Sample Simulated(string family, int levels, int size)
    {
        var (intercept, _, _, draw) = Families[family];
        var sample = Sample.Balanced(levels, size, seed: 21).With("n", _ => 20);
        double[] b = sample.Effects("g", 0.4);
        return sample.With("y", i => draw(sample.Random, intercept + (0.2 * sample["x"][i]) + b[i]));
    }

    /// <summary>The rate that gives the mean is found by bisection.</summary>
    private static double ComPoisson(RandomSource random, double mean, double nu)
    {
        double[] weights = [];
        for (double rate = 0, step = 8; step > 1e-4; step /= 2)
        {
            weights = Generate.LinearRangeMap(0, 1, 45, k =>
                Math.Exp((k * rate) - (nu * SpecialFunctions.FactorialLn((int)k)))
            );
            rate += weights.Select((weight, k) => weight * (k - mean)).Sum() > 0 ? -step : step;
        }
        return Categorical.Sample(random, weights);
    }
}
