using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>Known parameters come back from simulated data, within four standard errors.</summary>
public class RecoveryTests
{
    private static readonly Dictionary<
        string,
        (double Intercept, double Dispersion, double? Shape, Func<RandomSource, double, double> Draw)
    > Families = new()
    {
        ["gaussian"] = (2, 0.25, null, (random, eta) => eta + (0.5 * random.NextNormal())),
        ["gaussian; link log"] = (2, 0.25, null, (random, eta) => Math.Exp(eta) + (0.5 * random.NextNormal())),
        ["poisson"] = (2, 1, null, (random, eta) => random.Count(Math.Exp(eta))),
        ["poisson; link sqrt"] = (4, 1, null, (random, eta) => random.Count(eta * eta)),
        ["poisson; link identity"] = (3, 1, null, (random, eta) => random.Count(eta)),
        ["binomial; trials n"] = (0.3, 1, null, (random, eta) => Binomial.Sample(random, Draws.Logistic(eta), 20)),
        ["binomial; trials n; link probit"] = (0.3, 1, null, (random, eta) =>
            Binomial.Sample(random, Normal.CDF(0, 1, eta), 20)
        ),
        ["binomial; trials n; link cloglog"] = (-0.5, 1, null, (random, eta) =>
            Binomial.Sample(random, 1 - Math.Exp(-Math.Exp(eta)), 20)
        ),
        ["gamma"] = (1, 0.2, null, (random, eta) => random.GammaValue(Math.Exp(eta), 0.2)),
        ["gamma; link inverse"] = (3, 0.05, null, (random, eta) => random.GammaValue(1 / eta, 0.05)),
        ["inverse_gaussian"] = (0.5, 0.1, null, (random, eta) => InverseGaussian.Sample(random, Math.Exp(eta), 10)),
        ["negative_binomial"] = (2, 1, 4, (random, eta) => random.Count(random.GammaValue(Math.Exp(eta), 0.25))),
        ["tweedie"] = (1, 1.2, 1.4, (random, eta) => random.TweedieValue(Math.Exp(eta), 1.2, 1.4)),
        ["beta"] = (0.3, 0.05, null, (random, eta) =>
            Beta.Sample(random, 20 * Draws.Logistic(eta), 20 * Draws.Logistic(-eta))
        ),
        ["simplex"] = (0.3, 0.8, null, (random, eta) => Simplex(random, Draws.Logistic(eta), 0.8)),
        ["von_mises"] = (0.6, 0.2, null, (random, eta) => VonMises(random, eta)),
        ["von_mises; unit degrees"] = (0.6, 0.2, null, (random, eta) =>
            (double.RadiansToDegrees(VonMises(random, eta)) + 360) % 360
        ),
    };

    private static readonly Dictionary<string, (double[] Parameters, Func<RandomSource, double> Scale)> Distributions =
        new()
        {
            ["normal"] = ([], _ => 1),
            ["student_t(df = 6)"] = ([], random => 4 / ChiSquared.Sample(random, 6)),
            ["student_t"] = ([6], random => 4 / ChiSquared.Sample(random, 6)),
            ["laplace"] = ([], random => -Math.Log(random.NextDouble())),
            ["contaminated_normal"] = ([0.1, 12], random => (random.NextDouble() < 0.1 ? 12 : 1) / 2.1),
            ["own\ndistribution own { log_density 2 * log(s) - s }"] = ([], random => Gamma.Sample(random, 3, 3)),
        };

    public static TheoryData<string> FamilyNames => [.. Families.Keys];

    public static TheoryData<string> DistributionNames => [.. Distributions.Keys];

    [Theory]
    [MemberData(nameof(FamilyNames))]
    public void Every_family(string family)
    {
        var (intercept, dispersion, shape, draw) = Families[family];
        var sample = Sample.Balanced(60, 50, seed: 21).With("n", _ => 20);
        double[] b = sample.Effects("g", 0.4);
        sample.With("y", i => draw(sample.Random, intercept + (0.2 * sample["x"][i]) + b[i]));

        foreach (string method in new[] { "conditional", "pql", "laplace" })
        {
            var fit = sample.Fit($"response y ~ x + (1 | g) {{ family {family} }}\nmethod {method}");
            var response = fit.Responses[0];
            Assert.True(fit.Converged, method);
            Expect.Recovers(intercept, response.Fixed[0].Estimate, 0.08, $"{method} intercept");
            Expect.Recovers(0.2, response.Fixed[1].Estimate, 0.04, $"{method} slope");
            Expect.Recovers(0.4, fit.Clusters[0].StandardDeviations[0], 0.06, $"{method} sd");
            if (response.Dispersion.IsEstimated)
                Expect.Recovers(dispersion, response.Dispersion.Estimate, 0.04 * dispersion, $"{method} dispersion");
            if (shape is { } truth)
                Expect.Recovers(truth, response.Shape!.Estimate, 0.06 * truth, $"{method} shape");
        }
    }

    [Theory]
    [MemberData(nameof(DistributionNames))]
    public void Every_distribution(string distribution)
    {
        var (parameters, scale) = Distributions[distribution];
        var sample = Sample.Balanced(800, 3, seed: 22);
        var random = sample.Random;
        var b = sample.ByLevel("g", () =>
            (Spread: Math.Sqrt(scale(random)), First: random.NextNormal(), Second: random.NextNormal())
        );
        sample
            .With("a", i => (b[i].Spread * b[i].First) + (0.5 * random.NextNormal()))
            .With("b", i =>
                random.Count(Math.Exp(4 + (0.4 * b[i].Spread * ((0.6 * b[i].First) + (0.8 * b[i].Second)))))
            );
        var fit = sample.Fit(
            $"response a ~ 1 + (1 | g) {{ family gaussian }}\nresponse b ~ 1 + (1 | g) {{ family poisson }}\nmethod conditional\nrandom g ~ {distribution}"
        );

        var cluster = fit.Clusters[0];
        Assert.True(fit.Converged);
        Expect.Recovers(1, cluster.StandardDeviations[0], 0.06, "first sd");
        Expect.Recovers(0.4, cluster.StandardDeviations[1], 0.025, "second sd");
        Expect.Recovers(0.6, cluster.Correlations[0][1]!, 0.04, "correlation");
        Assert.Equal(parameters.Length, cluster.MixtureParameters.Count(parameter => parameter.IsEstimated));
        foreach (var (truth, parameter) in parameters.Zip(cluster.MixtureParameters))
            Expect.Recovers(truth, parameter.Estimate, 0.3 * truth, parameter.Name);
    }

    [Theory]
    [InlineData("unstructured", "conditional")]
    [InlineData("diagonal", "conditional")]
    [InlineData("exchangeable", "conditional")]
    [InlineData("ar1", "conditional")]
    [InlineData("factors(2)", "conditional")]
    [InlineData("ar1", "pql")]
    [InlineData("exchangeable", "laplace")]
    public void Every_structure_on_twelve_responses(string structure, string method)
    {
        double Correlation(int i, int j) =>
            i == j
                ? 1
                : structure switch
                {
                    "diagonal" => 0,
                    "exchangeable" => 0.4,
                    "factors(2)" => 0.36 + (0.5 * Math.Cos(i) * 0.5 * Math.Cos(j)),
                    _ => Math.Pow(-0.6, Math.Abs(i - j)),
                };
        var sample = Sample.Balanced(150, 4, seed: 25);
        var factor = Matrix.Of(12, 12, Correlation).Cholesky().Transposed();
        double[][] b = sample.ByLevel("g", () =>
            factor * [.. Enumerable.Range(0, 12).Select(_ => sample.Random.NextNormal())]
        );
        double Deviation(int r) => r % 2 == 0 ? Math.Pow(10, r - 4) : 0.5;
        for (int r = 0; r < 12; r++)
            sample.With($"y{r}", i =>
                r % 2 == 0
                    ? Deviation(r) * (b[i][r] + sample.Random.NextNormal())
                    : sample.Random.Count(Math.Exp(3.5 + (Deviation(r) * b[i][r])))
            );
        var fit = sample.Fit(
            string.Concat(
                Enumerable
                    .Range(0, 12)
                    .Select(r => $"response y{r} ~ x + (1 | g) {{ family {(r % 2 == 0 ? "gaussian" : "poisson")} }}\n")
            ) + $"random g ~ normal(covariance = {structure})\nmethod {method}"
        );

        Assert.True(fit.Converged);
        Assert.Empty(fit.Warnings);
        for (int i = 0; i < 12; i++)
        {
            Expect.Recovers(Deviation(i), fit.Clusters[0].StandardDeviations[i], 0.1 * Deviation(i), $"sd {i}");
            for (int j = 0; j < i && structure != "diagonal"; j++)
                Expect.Recovers(Correlation(i, j), fit.Clusters[0].Correlations[i][j]!, 0.11, $"correlation {i}, {j}");
        }
    }

    [Fact]
    public void Discrete_survival_beside_a_marker()
    {
        var sample = Sample.Balanced(40, 60, seed: 24);
        double[] frailty = sample.Effects("g", 0.5),
            own = sample.Effects("g", 0.5),
            baseline = [-2, -1.5, -1.8, -1];
        sample
            .With("period", i =>
                Enumerable
                    .Range(1, 5)
                    .First(t =>
                        t == 5
                        || sample.Random.Success(
                            1 - Math.Exp(-Math.Exp(baseline[t - 1] + (0.4 * sample["x"][i]) + frailty[i]))
                        ) == 1
                    )
            )
            .With("time", i => Math.Min(4, sample["period"][i]))
            .With("event", i => sample["period"][i] < 5 ? 1 : 0)
            .With("mark", i => frailty[i] + own[i] + sample.Random.NextNormal());
        Fit fit = sample.Fit(
            "response Surv(time, event) ~ x + (1 | g) { family binomial }\nresponse mark ~ 1 + (1 | g) { family gaussian }\nmethod conditional"
        );

        foreach (var (truth, term) in baseline.Append(0.4).Zip(fit.Responses[0].Fixed))
            Expect.Recovers(truth, term.Estimate, 0.13, term.Term);
        Expect.Recovers(0.5, fit.Clusters[0].StandardDeviations[0], 0.08, "frailty");
        Expect.Recovers(Math.Sqrt(0.5), fit.Clusters[0].Correlations[0][1]!, 0.13, "correlation");
    }

    private static double VonMises(RandomSource random, double eta) =>
        random.Rejection(-Math.PI, Math.PI, y => Math.Exp(5 * (Math.Cos(y - (2 * Math.Atan(eta))) - 1)), 1);

    private static double Simplex(RandomSource random, double mean, double dispersion)
    {
        double Density(double y) =>
            Math.Exp(-Math.Pow((y - mean) / (mean * (1 - mean)), 2) / (2 * dispersion * y * (1 - y)))
            / Math.Pow(y * (1 - y), 1.5);
        return random.Rejection(0, 1, Density, 2 * Density(mean));
    }
}
