using CondInf.Model.Diagnostics;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Likelihood;

/// <summary>
/// Expectation propagation against quadrature and brute force, and the checks of one integral by another.
/// </summary>
public class PropagationTests
{
    private const string Binary = "response binary ~ x + trt + (1 | g) { family binomial }\n";

    private static readonly Sample Data = Simulate();

    [Theory]
    [InlineData(Binary)]
    [InlineData(Binary + "random g ~ student_t(df = 8)")]
    [InlineData("response binary ~ x + (1 | g) { family binomial; link cloglog }\nrandom g ~ laplace")]
    [InlineData("response count ~ x + (x | g) { family poisson }")]
    [InlineData("response count ~ x + (1 | g) { family negative_binomial }")]
    [InlineData("response size ~ x + (1 | g) { family gamma }")]
    [InlineData("response share ~ x + (1 | g) { family beta }")]
    [InlineData(Binary + "response normal ~ x + (1 | g)")]
    public void One_site_for_each_level_is_exact(string model)
    {
        var exact = Data.Fit(model + "\nmethod quadrature");
        var fit = Data.Fit(model + "\nmethod ep");
        Expect.Near(exact.Likelihood!.LogLikelihood, fit.Likelihood!.LogLikelihood, 0.01);
        Expect.Close(Deviations(exact), Deviations(fit), 2e-3);
        foreach (var (expected, actual) in exact.Responses[0].Fixed.Zip(fit.Responses[0].Fixed))
        {
            Expect.Near(expected.Estimate.Value, actual.Estimate.Value, 0.01 * expected.Estimate.StandardError);
            Expect.Close(expected.Estimate.StandardError, actual.Estimate.StandardError, 0.01);
        }
    }

    [Theory]
    [InlineData(Binary + "response count ~ x + (1 | g) { family poisson }")]
    [InlineData("response binary ~ x + (1 | block) + (1 | g) { family binomial }")]
    public void Several_sites_are_within_a_hundredth_of_quadrature(string model) =>
        Expect.Close(
            Deviations(Data.Fit(model + "\nmethod quadrature")),
            Deviations(Data.Fit(model + "\nmethod ep")),
            0.01
        );

    [Fact]
    public void Neither_threads_nor_the_order_of_the_rows_change_a_crossed_fit()
    {
        const string Model = "response binary ~ x + (1 | g) + (1 | rater) { family binomial }\nmethod ep";
        var sample = Simulate(levels: 300);
        var fit = sample.Fit(Model);
        Assert.Equal(fit.Figures(), sample.Under(Model).Fit(threads: 3).Figures());
        Expect.Close(
            Deviations(fit),
            Deviations(sample.Reordered([.. Enumerable.Range(0, sample.Rows).Reverse()]).Fit(Model)),
            1e-4
        );
    }

    [Fact]
    public void A_step_that_Hermite_rules_miss_is_resolved_by_the_default_and_named_by_quadrature()
    {
        const string Model = "response y ~ 1 + (1 | g) { family binomial }\n";
        var sample = Sample
            .Balanced(80, 3, seed: 1)
            .With("y", i => i == 0 ? 1
                : i / 3 % 3 == 1 ? 1
                : 0);
        var fit = sample.Fit(Model);
        Assert.Equal(MethodKind.Ep, fit.Method.Kind);
        Expect.Warns(fit, IntegralProblems.FewChangesKind);

        // Steps of a tenth in η, across sixteen standard deviations.
        double LogLikelihood(double intercept, double sd)
        {
            var integrals = new double[4];
            for (double b = -8 * sd; b < 8 * sd; b += 0.1)
            {
                double p = Draws.Logistic(intercept + b);
                for (int ones = 0; ones < integrals.Length; ones++)
                    integrals[ones] +=
                        0.1
                        * Math.Exp(-b * b / (2 * sd * sd))
                        / (sd * Math.Sqrt(Math.Tau))
                        * Math.Pow(p, ones)
                        * Math.Pow(1 - p, 3 - ones);
            }
            return sample["y"].Chunk(3).Sum(level => Math.Log(integrals[(int)level.Sum()]));
        }
        double estimate = fit.Responses[0].Fixed[0].Estimate.Value;
        double deviation = Deviations(fit)[0];
        Expect.Near(LogLikelihood(estimate, deviation), fit.Likelihood!.LogLikelihood, 2e-3);
        Expect.Near(
            0,
            DenseResponse.OffsetOfMaximum(
                shift => LogLikelihood(estimate * Math.Exp(shift), deviation * Math.Exp(shift)),
                0.05
            ),
            0.02
        );

        Assert.NotEmpty(sample.Fit(Model + "method quadrature").Warnings);
        Expect.Warns(sample.Fit(Model + "method quadrature(nodes = 1)"), FitWarnings.RoughApproximationKind);
        Expect.Refuses(() => sample.With("y", i => i / 3 % 2).Fit(Model), FitErrors.InfiniteVarianceKind);
    }

    [Fact]
    public void Laplace_warns_where_it_is_rough_and_only_there()
    {
        Expect.Warns(
            Expect
                .Example("toenail", "response severe ~ time + (1 | patientID) { family binomial }\nmethod laplace")
                .Fit(),
            FitWarnings.RoughApproximationKind
        );
        Assert.Empty(Data.Fit("response size ~ x + (1 | g) { family gamma }\nmethod laplace").Warnings);
    }

    [Fact]
    public void Many_skewed_sites_in_one_level_are_named() =>
        Expect.Warns(
            Expect
                .Example(
                    "toenail",
                    "response severe ~ treatment * time + (1 | patientID) + (1 | visit) { family binomial }\nmethod ep"
                )
                .Fit(),
            FitWarnings.RoughApproximationKind
        );

    [Fact]
    public void A_cluster_without_variance_does_not_cut_the_sites()
    {
        const string Model = "response severe ~ time + (1 | patientID)";
        var alone = Expect.Example("toenail", Model + " { family binomial }\nmethod ep").Fit();
        // The parity of the time's third decimal is as good as random.
        var sample = Expect
            .Example(
                "toenail",
                "let noise = floor(time * 1000) - 2 * floor(time * 500)\nresponse severe ~ time + (1 | patientID) + (1 | noise) { family binomial }\nmethod ep"
            )
            .Fit();
        Assert.Equal(0, Deviations(sample)[1]);
        Expect.Close(Deviations(alone)[0], Deviations(sample)[0], 1e-3);
    }

    [Fact]
    public void A_sample_of_the_levels_gives_the_estimates_of_all_and_nearly_their_errors()
    {
        var sample = Sample.Balanced(24_000, 4, seed: 4);
        double[] b = sample.Effects("g", 0.4);
        var model = sample
            .With("y", i => sample.Random.Count(Math.Exp(1 + (0.1 * sample["x"][i]) + b[i])))
            .Under("response y ~ x + (1 | g) { family poisson }\nmethod ep");
        var problem = model.Problem();
        var whole = model.Fit();
        var sampled = FitSummary.Of(problem, SampledFit.Try(problem, levels: 3000)!.Fit.Summarise(problem));
        IEnumerable<IntervalEstimate> All(Fit fit) =>
            fit.Responses[0].Fixed.Select(term => term.Estimate).Concat(fit.Clusters[0].StandardDeviations);
        foreach (var (expected, actual) in All(whole).Zip(All(sampled)))
        {
            Expect.Near(expected.Value, actual.Value, 0.02 * expected.StandardError);
            Expect.Close(expected.StandardError, actual.StandardError, 0.03);
        }

        // One level holds most of what is known of x.
        var odd = sample
            .With("x", i => i < 4 ? 300 * (i % 2) : Math.Sin(i))
            .Under("response y ~ x + (1 | g) { family poisson }");
        Assert.Null(SampledFit.Try(odd.Problem(), levels: 3000));
    }

    private static double[] Deviations(Fit fit) =>
        [.. fit.Clusters.SelectMany(cluster => cluster.StandardDeviations).Select(sd => sd.Value)];

    private static Sample Simulate(int levels = 60)
    {
        var sample = Sample.Balanced(levels, 4, seed: 11);
        var random = sample.Random;
        sample.With("block", i => i / 16).With("rater", _ => random.Next(12));
        double[] g = sample.Effects("g", 1),
            own = sample.Effects("g", 0.7),
            block = sample.Effects("block", 1),
            slope = sample.Effects("g", 0.5),
            rater = sample.Effects("rater", 0.7);
        double Eta(int i) => (0.4 * sample["x"][i]) + g[i];
        return sample
            .With("binary", i => random.Success(Draws.Logistic(Eta(i) + own[i] + block[i] + rater[i])))
            .With("count", i => random.Count(Math.Exp(Eta(i) + (slope[i] * sample["x"][i]))))
            .With("size", i => random.GammaValue(Math.Exp(Eta(i)), 0.3))
            .With("share", i => Draws.Logistic(Eta(i) + (0.5 * random.NextNormal())))
            .With("normal", i => Eta(i) + random.NextNormal());
    }
}
