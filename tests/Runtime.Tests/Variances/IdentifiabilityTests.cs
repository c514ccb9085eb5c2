using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Variances;

/// <summary>What the design alone says of Σ and λ.</summary>
public class IdentifiabilityTests
{
    private const string Slope = "the variances and correlations of `(Intercept)` and `visit` in `g`";

    /// <summary>Two visits of each level. Only the last level's `late` differs from the others'.</summary>
    private readonly Sample sample = Sample.Balanced(150, 2, seed: 41);

    public IdentifiabilityTests() =>
        sample
            .With("visit", i => 1 + (8 * (i % 2)))
            .With("late", i => i == 299 ? 9.01 : sample["visit"][i])
            .With("triple", i => Math.Min(i, 297) / 2)
            .With("third", i => i >= 298 ? i - 294 : sample["visit"][i])
            .With("copy", i => -sample["g"][i])
            .With("rater", i => i % 7)
            .With("y", _ => sample.Random.NextNormal())
            .With("count", _ => sample.Random.Count(3))
            .With("sick", _ => sample.Random.Success(0.5))
            .With("first", i => i < 150 ? sample["y"][i] : double.NaN)
            .With("second", i => i < 150 ? double.NaN : sample["y"][i]);

    [Theory]
    [InlineData("y ~ (visit | g)", Slope + ", nor the dispersion of `y`")]
    [InlineData("y ~ (visit | g) + (1 | rater) { weights 1e-9 * visit }", Slope + ", nor the dispersion of `y`")]
    [InlineData("exp(y) ~ (visit | g) { family gamma }", Slope + ", nor the dispersion of `exp(y)`")]
    [InlineData("sick ~ (visit | g) { family binomial }", Slope)]
    [InlineData(
        "y ~ (0 + factor(visit) || g)",
        "the variances of `factor(visit)1` and `factor(visit)9` in `g`, nor the dispersion of `y`"
    )]
    [InlineData("count ~ (trt | g) { family poisson }", "the variance and correlations of `trt` in `g`")]
    [InlineData(
        "y ~ (1 | g) + (1 | copy)",
        "the variance of `(Intercept)` in `g`, nor the variance of `(Intercept)` in `copy`"
    )]
    [InlineData(
        "first ~ (1 | g)\nresponse second ~ (1 | g)",
        "the correlation of `first (Intercept)` with `second (Intercept)` in `g`"
    )]
    public void What_is_not_identified_is_named_before_fitting(string model, string parameters) =>
        Assert.StartsWith(
            $"the design does not identify {parameters}:",
            Assert.Single(Warnings(model)).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("y ~ (x | g)")]
    [InlineData("y ~ (late | g)")]
    [InlineData("y ~ (third | triple)")]
    [InlineData("y ~ (visit || g)")]
    [InlineData("y ~ (trt || g)")]
    [InlineData("y ~ (visit | g) { dispersion 1 }")]
    [InlineData("y ~ (visit | g) { weights exp(5 * x) }")]
    [InlineData("y ~ (visit | rater) + (1 | g)")]
    [InlineData("y ~ (exp(5 * x) | g)")]
    [InlineData("count ~ (visit | g) { family poisson }")]
    [InlineData("sick ~ (1 | g) { family binomial }")]
    public void An_identified_design_gets_no_warning(string model) => Assert.Empty(Warnings(model));

    [Theory]
    [InlineData("1e-12 * {0}")]
    [InlineData("1e12 * {0}")]
    [InlineData("1.7e9 + {0}")]
    public void Units_and_origins_change_nothing(string form)
    {
        string Term(string column) => $"I({form.Replace("{0}", column, StringComparison.Ordinal)})";
        Assert.Contains(
            "`(Intercept)` and",
            Assert.Single(Warnings($"y ~ ({Term("visit")} | g)")).Message,
            StringComparison.Ordinal
        );
        Assert.Empty(Warnings($"y ~ ({Term("late")} | g)"));
        Assert.Empty(Warnings($"y ~ ({Term("visit")} || g)"));
    }

    [Fact]
    public void The_model_still_fits_and_keeps_the_warning()
    {
        var fit = Expect
            .Example(
                "sleepstudy",
                "where Days %in% c(1, 9)\nresponse Reaction ~ Days + (Days | Subject)\nmethod laplace(reml = true)"
            )
            .Fit();
        Assert.Contains(
            "the dispersion of `Reaction`",
            Expect.Warns(fit, IdentificationProblems.UnidentifiedKind),
            StringComparison.Ordinal
        );
        Assert.True(fit.Converged);
    }

    [Fact]
    public void The_verdict_is_that_of_the_rank_of_the_whole_Jacobian()
    {
        string[] models =
        [
            "(t | g)",
            "(t || g) + (1 | h)",
            "(0 + factor(t) | g) + (1 | h)\nrandom g ~ normal(covariance = ar1)",
            "(1 | g) + (0 + factor(t) || g)",
            "(0 + factor(t) | g)\nrandom g ~ normal(covariance = exchangeable)",
            "(poly(t, 2) | g) + (0 + t | h)",
        ];
        List<bool> verdicts = [];
        for (int seed = 0; seed < 60; seed++)
        {
            var small = new Sample(8 + (seed / 6), seed);
            small
                .With("g", i => i < 6 ? i / 3 : small.Random.Next(7))
                .With("t", i => i < 3 ? i : small.Random.Next(3))
                .With("t", i => seed % 4 < 2 ? small["t"][i] : i % 3)
                .With("g", i => seed % 4 < 3 ? small["g"][i] : i / 2)
                .With("h", i => seed % 5 == 0 ? small["g"][i] : i % 4)
                .With("y", _ => small.Random.NextNormal());
            var problem = small.Under("response y ~ " + models[seed % models.Length]).Problem();
            verdicts.Add(problem.Warnings.Any(warning => warning.Kind == IdentificationProblems.UnidentifiedKind));
            Assert.True(IsRankDeficient(problem, small.Random) == verdicts[^1], $"seed {seed}");
        }
        Assert.InRange(verdicts.Count(isFlat => isFlat), 5, 55);
    }

    /// <summary>By differences of the whole of V, in the user's columns.</summary>
    private static bool IsRankDeficient(Problem problem, RandomSource random)
    {
        var dense = DenseResponse.Of(problem.Design);
        var identity = Matrix<double>.Build.DenseIdentity(dense.Y.Count);
        Matrix<double> V(double[] x) => problem.Components.Clusters.Aggregate(x[^1] * identity, (sum, cluster) =>
            {
                var sigma = Matrix<double>.Build.DenseOfRowMajor(
                    cluster.Terms.Length,
                    cluster.Terms.Length,
                    cluster.UserLambda(x).Gram().Values
                );
                var z = dense.Z[cluster.Index];
                return sum
                    + (z * Matrix<double>.Build.DenseIdentity(cluster.Levels).KroneckerProduct(sigma) * z.Transpose());
            });
        double[] point =
        [
            .. Enumerable.Range(0, problem.Components.Parameters + 1).Select(_ => 0.5 + (0.5 * random.NextDouble())),
        ];
        double[] Moved(int p, double step) => [.. point.Select((value, k) => k == p ? value + step : value)];
        var jacobian = Matrix<double>.Build.DenseOfColumnArrays(
            point.Select((_, p) => (V(Moved(p, 1e-5)) - V(Moved(p, -1e-5))).ToColumnMajorArray())
        );
        var singular = jacobian.Svd(computeVectors: false).S;
        return singular.Minimum() < 1e-7 * singular.Maximum();
    }

    private Diagnostic[] Warnings(string model)
    {
        var (compiled, design) = sample.Under($"response {model}\nmethod conditional");
        return
        [
            .. Fitter.Check(compiled, design).Where(warning => warning.Kind == IdentificationProblems.UnidentifiedKind),
        ];
    }
}
