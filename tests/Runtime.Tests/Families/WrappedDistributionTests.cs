using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Studies;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Families;

/// <summary>A row's whole distribution under each wrapper, against formulas written out by hand.</summary>
public class WrappedDistributionTests
{
    private const double Eta = 0.7,
        Logit = -0.4;

    private static readonly double Mu = Math.Exp(Eta),
        Zeros = Draws.Logistic(Logit);

    private static readonly Dictionary<string, Law> Laws = new()
    {
        ["~ 1 { family poisson; zero_inflation ~ 1 }"] = Whole([Logit], 1, k =>
            (k == 0 ? Zeros : 0) + ((1 - Zeros) * Poisson.PMF(Mu, k))
        ),
        ["~ 1 { family nbinom1; dispersion ~ 1; hurdle ~ 1 }"] = Whole([0, Logit], 1, k =>
            k == 0 ? Zeros : (1 - Zeros) * NegativeBinomial.PMF(Mu, 0.5, k) / (1 - Math.Pow(0.5, Mu))
        ),
        ["~ 1 { family binomial; trials n; truncated [1, inf) }"] = Whole([], 5, k =>
            k == 0 ? 0 : Binomial.PMF(Draws.Logistic(Eta), 5, k) / (1 - Math.Pow(Draws.Logistic(-Eta), 5))
        ),
        ["~ 1 { family ordinal; link probit }"] = Whole([0, 0], 1, k => k switch
            {
                1 => Phi(-1 - Eta),
                2 => Phi(0.5 - Eta) - Phi(-1 - Eta),
                3 => Phi(Eta - 0.5),
                _ => 0,
            }),
        ["~ 1 { truncated (1, 3); left_censored a }"] = new(
            [-1],
            y => (Phi(2 * (Math.Clamp(y, 1, 3) - Eta)) - Phi(0.6)) / (Phi(4.6) - Phi(0.6)),
            Eta + (0.5 * (Normal.PDF(0, 1, 0.6) - Normal.PDF(0, 1, 4.6)) / (Phi(4.6) - Phi(0.6)))
        ),
        ["~ 1 { zero_inflation ~ 1 }"] = new(
            [Logit],
            y => (y < 0 ? 0 : Zeros) + ((1 - Zeros) * Phi(2 * (y - Eta))),
            (1 - Zeros) * Eta
        ),
        ["~ 1 { family lognormal; hurdle ~ 1 }"] = new(
            [Logit],
            y => y < 0 ? 0 : Zeros + ((1 - Zeros) * LogNormal.CDF(Eta, 0.5, y)),
            (1 - Zeros) * Math.Exp(Eta + 0.125)
        ),
        ["~ 1 { family weibull(shape = 2) }"] = new(
            [],
            y => Weibull.CDF(2, Mu, Math.Max(y, 0)),
            Mu * SpecialFunctions.Gamma(1.5)
        ),
        ["= a * x^b { family gamma; a ~ 1 start 1; b ~ 1 start 1 }"] = new(
            [2, 3],
            y => Gamma.CDF(4, 4 / (9 * Eta), Math.Max(y, 0)),
            9 * Eta
        ),
    };

    public static TheoryData<string> Responses => [.. Laws.Keys];

    [Theory]
    [MemberData(nameof(Responses))]
    public void The_distribution_function_quantiles_draws_and_mean_agree_with_the_formula(string response)
    {
        var (inputs, cdf, mean, weight) = Laws[response];
        var model = Studying.Compile($"response y {response}");
        var ir = model.Ir.Responses[0];
        var law = new ResponseDistribution(ir, model.Kernels[ir.Link.KernelKey], ir.Dispersion ?? 0.25, 2, [-1, 0.5]);

        foreach (double y in new[] { -0.5, 0, 0.4, 1, 2, 2.5, 7 })
        {
            // Another row between two calls must leave no trace.
            law.Cdf(y, Eta, weight, inputs.Map(value => value + 0.3));
            var found = law.Cdf(y, Eta, weight, inputs);
            Expect.Near(cdf(y), found.AtOrBelow, 1e-8, $"at {y}");
            Expect.Near(cdf(y - 1e-9), found.Below, 1e-8, $"below {y}");
        }
        foreach (double p in new[] { 0.01, 0.3, 0.6, 0.99 })
        {
            double y = law.Quantile(p, Eta, weight, inputs);
            Assert.InRange(p, cdf(y - 1e-9) - 1e-7, cdf(y) + 1e-7);
        }
        Expect.Close(mean, law.Mean(Eta, weight, inputs), 1e-8, "mean");
        Expect.Close(mean, law.Expect(y => y, Eta, weight, inputs), 1e-7, "integrated mean");
        for (int seed = 0; seed < 30; seed++)
            Expect.Near(
                law.Quantile(new RandomSource(seed).NextDouble(), Eta, weight, inputs),
                law.Draw(new RandomSource(seed), Eta, weight, inputs),
                1e-12
            );
    }

    private static double Phi(double z) => Normal.CDF(0, 1, z);

    private static Law Whole(double[] inputs, int trials, Func<int, double> probability)
    {
        var counts = Enumerable.Range(0, 100);
        return new(
            inputs,
            y => counts.Where(k => (double)k / trials <= y).Sum(probability),
            counts.Sum(k => k * probability(k)) / trials,
            trials
        );
    }

    private sealed record Law(double[] Inputs, Func<double, double> Cdf, double Mean, double Weight = 1);
}
