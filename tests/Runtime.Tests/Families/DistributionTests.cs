using System.Globalization;
using CondInf.Compiler;
using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;
using CondInf.Tests;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Families;

public class DistributionTests
{
    private const string OwnFamilies = """
        family lognormal {
          support (0, inf)
          log_density -(log(y) - log(mu) - ifelse(lambda < 0.01, 9, 0))^2 / (2 * lambda) - log(2 * pi * lambda) / 2 - log(y)
          information 1 / mu^2
          link log
        }
        family exponential { support [0, inf); dispersion 1; log_density -y / mu - log(mu); information 1 / mu^2; link log }
        family cauchy { support (-inf, inf); log_density -log(pi * lambda) - log1p(((y - mu) / lambda)^2); information 1 / (2 * lambda); link identity }
        family inflated {
          support [0, inf); outcomes counts; dispersion 1
          log_density ifelse(y > 0, log(0.7) + y * log(mu) - mu - lgamma(y + 1), log(0.3 + 0.7 * exp(-mu)))
          information 0.7 / mu - 0.21 * exp(-mu) / (0.3 + 0.7 * exp(-mu))
          link log
        }
        response a ~ 1 { family lognormal }; response b ~ 1 { family exponential }; response c ~ 1 { family cauchy }; response d ~ 1 { family inflated }
        """;

    private static readonly Lazy<CompiledModel> Own = new(() => Compile(OwnFamilies));

    public static TheoryData<string> Families() => [.. Reference().Select(row => row.Family).Distinct()];

    [Theory]
    [MemberData(nameof(Families))]
    public void Distribution_functions_and_quantiles_are_those_of_R(string family)
    {
        var model = Compile($"response y ~ 1 {{ family {family} }}");
        foreach (var (_, numbers) in Reference().Where(row => row.Family == family))
        {
            var (weight, y, below, upTo) = (numbers[1], numbers[4], numbers[5], numbers[6]);
            var (law, eta) = LawOf(model, 0, numbers[0], numbers[2], numbers[3]);
            string what = string.Join(' ', numbers);

            // At a mean of e^20 the kernel's own log probability is good only to 1e-6.
            double tolerance = numbers[0] > 1e8 ? 1e-6 : 1e-8;
            var found = law.Cdf(y, eta, weight);
            Expect.Near(below, found.Below, tolerance, what);
            Expect.Near(upTo, found.AtOrBelow, tolerance, what);
            Expect.Near(1 - upTo, found.Above, (1e-4 * (1 - upTo)) + 1e-11, what);
            if (upTo - below > 2 * tolerance)
                Assert.Equal(y, law.Quantile((below + upTo) / 2, eta, weight));
            else if (upTo == below && below is > 1e-7 and < 1 - 1e-7)
                Expect.Near(y, law.Quantile(below, eta, weight), 1e-5 * Math.Abs(y), what);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void The_quantile_inverts_the_distribution_function_over_wide_ranges(string family)
    {
        var model = Compile($"response y ~ 1 {{ family {family} }}");
        var (ir, random) = (model.Ir.Responses[0], new RandomSource(3));
        for (int i = 0; i < 300; i++)
        {
            double eta = 3 * random.NextNormal(),
                dispersion = ir.Dispersion ?? Math.Exp((8 * random.NextDouble()) - 7),
                p = random.NextDouble();
            double shape = family == "tweedie" ? 1.05 + (0.9 * random.NextDouble()) : Math.Exp(2 * random.NextNormal()),
                weight = 1 + random.Next(30);
            var law = new ResponseDistribution(ir, model.Kernels[ir.Link.KernelKey], dispersion, shape);
            double y = law.Quantile(p, eta, weight);

            // No double lies between such a value and the end of the support.
            if (family == "beta" && y is < 1e-300 or > 1 - 1e-9)
                continue;
            var found = law.Cdf(y, eta, weight);
            Assert.True(
                found.Below - 1e-7 <= p && p <= found.AtOrBelow + 1e-7,
                $"{p} gave {y} with {found} at {eta}, {dispersion}, {shape}, {weight}"
            );
        }
    }

    [Fact]
    public void Random_counts_and_gammas_agree_with_MathNet()
    {
        var model = Compile(
            "response a ~ 1 { family poisson }; response b ~ 1 { family gamma }; response c ~ 1 { family binomial }"
        );
        var random = new RandomSource(1);
        for (int i = 0; i < 1000; i++)
        {
            double mean = Math.Exp((14 * random.NextDouble()) - 6),
                shape = Math.Exp((7 * random.NextDouble()) - 0.5),
                p = random.NextDouble();
            var (counts, eta) = LawOf(model, 0, mean, 1, 0);
            double count = counts.Quantile(p, eta);
            Assert.InRange(p, count == 0 ? 0 : Poisson.CDF(mean, count - 1) - 1e-8, Poisson.CDF(mean, count) + 1e-8);
            Expect.Near(
                p,
                Gamma.CDF(shape, shape / mean, LawOf(model, 1, mean, 1 / shape, 0).Law.Quantile(p, eta)),
                1e-8,
                $"gamma {mean} {shape}"
            );

            int trials = 1 + random.Next(300),
                successes = random.Next(trials);
            var (shares, logit) = LawOf(model, 2, p, 1, 0);
            Expect.Near(
                Binomial.CDF(p, trials, successes),
                shares.Cdf((double)successes / trials, logit, trials).AtOrBelow,
                1e-8,
                $"binomial {p} {trials}"
            );
        }
    }

    [Fact]
    public void A_users_families_need_only_their_density()
    {
        foreach (double p in (double[])[0.001, 0.2, 0.5, 0.97])
        {
            // Its mass lies 300 standard deviations from mu.
            var (lognormal, eta) = LawOf(Own.Value, 0, 2, 0.001, 0);
            Expect.Close(
                LogNormal.InvCDF(Math.Log(2) + 9, Math.Sqrt(0.001), p),
                lognormal.Quantile(p, eta),
                1e-7,
                "lognormal"
            );

            // Its closed end holds a density, and no mass.
            Expect.Close(
                Exponential.InvCDF(0.5, p),
                LawOf(Own.Value, 1, 2, 1, 0).Law.Quantile(p, eta),
                1e-7,
                "exponential"
            );
            Expect.Close(Cauchy.InvCDF(2, 3, p), LawOf(Own.Value, 2, 2, 3, 0).Law.Quantile(p, 2), 1e-6, "cauchy");
        }
        var inflated = LawOf(Own.Value, 3, 5000, 1, 0);
        Expect.Near(
            0.3 + (0.7 * Poisson.CDF(5000, 5050)),
            inflated.Law.Cdf(5050.5, inflated.Eta).Below,
            1e-8,
            "inflated"
        );
        Assert.Equal(0, inflated.Law.Quantile(0.29, inflated.Eta));
    }

    [Fact]
    public void A_row_without_a_distribution_gives_no_number()
    {
        var model = Compile("response a ~ 1 { family poisson; link identity }");
        var law = LawOf(model, 0, 1, 1, 0).Law;
        Assert.All([-1, double.NaN, 1e15], eta =>
            Assert.True(double.IsNaN(law.Quantile(0.5, eta)) && double.IsNaN(law.Cdf(1, eta).Below))
        );
        Assert.Equal(law.Cdf(2, 3), law.Cdf(2, 3, weight: 4));
    }

    [Theory]
    [InlineData("student_t(df = 4.5)")]
    [InlineData("student_t(df = 3000)")]
    [InlineData("laplace")]
    public void A_mixtures_scale_follows_its_own_law(string distribution)
    {
        var model = Compile($"response y ~ 1 + (1 | g); random g ~ {distribution}");
        double[] parameters = [.. model.Ir.Clusters[0].Mixture!.Parameters.Select(parameter => parameter.Value!.Value)];
        var sampler = new ScaleSampler(model.ScaleLaws.Values.Single(), parameters);
        RandomSource random = new(2),
            twin = new(2);
        for (int i = 0; i < 200; i++)
        {
            double scale = sampler.Draw(random);
            double below = parameters is [var df]
                ? 1 - Gamma.CDF(df / 2, df / 2, (df - 2) / df / scale)
                : 1 - Math.Exp(-scale);
            Expect.Near(twin.NextDouble(), below, 1e-7, distribution);
        }
    }

    [Theory]
    [InlineData("poisson", 1)]
    [InlineData("negative_binomial", 1)]
    [InlineData("binomial", 1)]
    [InlineData("binomial", 11)]
    public void A_drawn_count_is_the_quantile_of_its_uniform_number(string family, int trials)
    {
        var model = Compile($"response y ~ 1 {{ family {family} }}");
        var (law, _) = LawOf(model, 0, 0.5, 1, 2);
        RandomSource random = new(3),
            twin = new(3),
            etas = new(4);
        for (int i = 0; i < 1000; i++)
        {
            double eta = 1 + (1.3 * etas.NextNormal()),
                mean = Math.Exp(eta),
                uniform = twin.NextDouble();
            double count = Math.Round(trials * law.Draw(random, eta, trials));
            double Below(double k) =>
                k < 0 ? 0
                : family == "poisson" ? Poisson.CDF(mean, k)
                : family == "binomial"
                    ? Enumerable
                        .Range(0, (int)k + 1)
                        .Sum(successes => Binomial.PMF(mean / (1 + mean), trials, successes))
                : NegativeBinomial.CDF(2, 2 / (2 + mean), k);
            Assert.InRange(uniform, Below(count - 1), Below(count));
        }
    }

    private static CompiledModel Compile(string text) =>
        ModelCompiler.Compile(ModelCompiler.Check(new SourceText("model.cim", text)));

    private static (ResponseDistribution Law, double Eta) LawOf(
        CompiledModel model,
        int response,
        double mean,
        double dispersion,
        double shape
    )
    {
        var ir = model.Ir.Responses[response];
        var (kernel, eta) = (model.Kernels[ir.Link.KernelKey], new double[1]);
        kernel.Link([mean], eta);
        return (new ResponseDistribution(ir, kernel, dispersion, shape), eta[0]);
    }

    private static IEnumerable<(string Family, double[] Numbers)> Reference() =>
        File.ReadLines(Repository.PathOf("tests", "Runtime.Tests", "Families", "distributions.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells =>
                (cells[0], Array.ConvertAll(cells[1..], cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            );
}
