using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

/// <summary>The families that rest on series, by brute force and at the ends of their parameters.</summary>
public class CountFamilyTests
{
    [Theory]
    [InlineData("nbinom1", 0.01, 30)]
    [InlineData("nbinom1", 40, 8)]
    [InlineData("nbinom1", 3, 1e-7)]
    [InlineData("com_poisson", 1e-6, 0.5)]
    [InlineData("com_poisson", 0.7, 0.002)]
    [InlineData("com_poisson", 4, 0.01)]
    [InlineData("com_poisson", 9.3, 0.001)]
    [InlineData("com_poisson", 12, 4e5)]
    [InlineData("com_poisson", 30, 20)]
    [InlineData("com_poisson", 250, 3)]
    [InlineData("com_poisson", 1500, 0.3)]
    public void Counts_sum_to_one_with_their_mean_and_information(string family, double mean, double dispersion) =>
        AssertMoments(KernelOf(family, "log"), [.. Enumerable.Range(0, 2000)], Math.Log(mean), mean, 1, dispersion, 0);

    [Theory]
    [InlineData(1, 0.3, 2)]
    [InlineData(12, 0.02, 0.05)]
    [InlineData(300, 0.5, 0.01)]
    [InlineData(1500, 0.9, 40)]
    [InlineData(1500, 0.4, 4e6)]
    public void Shares_sum_to_one_with_their_mean_and_information(int trials, double mean, double precision) =>
        AssertMoments(
            KernelOf("beta_binomial", "logit"),
            [.. Enumerable.Range(0, trials + 1).Select(k => (double)k / trials)],
            Math.Log(mean / (1 - mean)),
            mean,
            trials,
            1,
            precision
        );

    [Theory]
    [InlineData("nbinom1", "poisson", "log", 7, 1, 1e-12, 0)]
    [InlineData("com_poisson", "poisson", "log", 7, 1, 1, 0)]
    [InlineData("beta_binomial", "binomial", "logit", 0.25, 8, 1, 1e12)]
    [InlineData("student_t", "gaussian", "identity", 2.5, 1, 1, 1e12)]
    [InlineData("weibull", "exponential", "log", 2.5, 3, 1, 1)]
    public void A_family_becomes_the_simpler_one_at_its_limit(
        string family,
        string simpler,
        string link,
        double y,
        double weight,
        double dispersion,
        double shape
    )
    {
        foreach (double eta in new[] { -3, 0.4, 2 })
        {
            var own = Outputs.Of(KernelOf(family, link), y, eta, weight, dispersion, shape);
            var limit = Outputs.Of(KernelOf(simpler, link), y, eta, weight, 1, 0);
            Near.Equal(limit.LogDensity, own.LogDensity, 1e-9);
            foreach (string name in new[] { "score", "curvature", "information", "curvature by eta" })
                Near.Equal(limit[name], own[name], 1e-8, 1e-8, name);
        }
    }

    [Theory]
    [InlineData("nbinom1", "log")]
    [InlineData("com_poisson", "log")]
    [InlineData("beta_binomial", "logit")]
    public void Far_quadrature_nodes_give_finite_outputs(string family, string link)
    {
        var far = new Outputs(KernelOf(family, link), [0, 1, 0, 1], [-150, -150, 60, 60], [4, 4, 4, 4], 0.7, 2);
        foreach (string name in new[] { "value", "score", "curvature", "information", "curvature by eta" })
            Assert.All(Enumerable.Range(0, 4), row => Assert.True(double.IsFinite(far[name, row]), $"{name} {row}"));
    }

    private static void AssertMoments(
        Kernel kernel,
        double[] y,
        double eta,
        double mean,
        double weight,
        double dispersion,
        double shape
    )
    {
        double[] Same(double value) => Array.ConvertAll(y, _ => value);
        double[] value = Same(0),
            score = Same(0);
        kernel.Score(new(y, Same(eta), Same(weight), dispersion, shape), value, score);
        double Expected(Func<int, double> term) => y.Select((_, i) => Math.Exp(value[i]) * term(i)).Sum();
        Near.Equal(1, Expected(_ => 1), 1e-10);
        Near.Equal(mean, Expected(i => y[i]), 1e-9);
        double information = Outputs.Of(kernel, y[0], eta, weight, dispersion, shape)["information"];
        Near.Equal(Expected(i => score[i] * score[i]), information, 1e-8);
    }
}
