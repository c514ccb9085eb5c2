using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>Unbalanced designs against the dense definitions of every estimate and variance.</summary>
public class DefinitionTests
{
    private readonly Sample sample = new(150, seed: 5);

    public DefinitionTests()
    {
        var random = sample.Random;
        sample
            .With("plot", i => i < 18 ? i : random.Next(18))
            .With("block", i => Math.Floor(Math.Sqrt(sample["plot"][i] * 1.6)))
            .With("site", i => sample["block"][i] < 3 ? 0
                : sample["block"][i] < 5 ? 1
                : 2)
            .With("rater", _ => random.Next(6))
            .With("x", _ => 2 + random.NextNormal())
            .With("trt", i => sample["plot"][i] % 2)
            .With("sum", i => sample["x"][i] + (sample["plot"][i] % 3));
        double[] plot = sample.Effects("plot", 0.3),
            block = sample.Effects("block", 0.6),
            rater = sample.Effects("rater", 0.4),
            slope = sample.Effects("plot", 0.2),
            site = sample.Effects("site", 1);
        sample.With("y", i =>
            random.Count(Math.Exp(3.5 + plot[i] + block[i] + site[i] + rater[i] + ((0.1 + slope[i]) * sample["x"][i])))
        );
    }

    [Theory]
    [InlineData("x + trt + (1 | plot)", new[] { 0 })]
    [InlineData("x + sum + (1 | plot)", new[] { 0 })]
    [InlineData("0 + x + (1 | plot)", new[] { 0 })]
    [InlineData("x + trt + (1 | site) + (1 | block) + (1 | plot)", new[] { 2 })]
    [InlineData("x + trt + (1 | plot) + (1 | rater)", new[] { 0, 1 })]
    [InlineData("x + trt + (1 | block) + (1 | plot) + (1 | rater)", new[] { 1, 2 })]
    [InlineData("x + trt + (1 + x | plot)", new[] { 0 })]
    [InlineData("x * trt + (x || plot) + (1 | rater)", new[] { 0, 1 })]
    public void Coefficients_and_their_variances_follow_the_linear_map(string formula, int[] entering)
    {
        var (fit, dense, eta, weights) = Fitted(formula);
        var toFixed = dense.Maps(DenseResponse.Beside(entering.Select(c => dense.Z[c])), weights).ToFixed;
        var conditional = sample.Fit(
            $"response y ~ {formula} {{ family poisson }}\nmethod conditional(se = conditional)"
        );

        Expect.Close(toFixed * eta, fit.Responses[0].Fixed.Select(term => term.Estimate.Value), 1e-7);
        Expect.Close((toFixed * Marginal(fit, dense, weights) * toFixed.Transpose()).Diagonal(), Variances(fit), 1e-7);
        Expect.Close((toFixed * weights.Inverse() * toFixed.Transpose()).Diagonal(), Variances(conditional), 1e-7);
    }

    [Theory]
    [InlineData("x + trt + (1 | block) + (1 | plot) + (1 | rater)")]
    [InlineData("x + (1 + x | plot) + (1 | block)")]
    [InlineData("x + (1 | plot) + (1 + x | block)")]
    public void Sigma_and_the_shrunken_predictions_are_those_of_the_working_model(string formula)
    {
        var (fit, dense, eta, weights) = Fitted(formula);
        var marginal = Marginal(fit, dense, weights);
        var inverse = marginal.Inverse();
        var projection =
            inverse
            - (inverse * dense.X * (dense.X.Transpose() * inverse * dense.X).Inverse() * dense.X.Transpose() * inverse);
        foreach (var (cluster, z) in fit.Clusters.Zip(dense.Z))
        {
            var g = DenseResponse.G(cluster);
            Expect.Near(
                0,
                DenseResponse.OffsetOfMaximum(step =>
                    DenseResponse.Restricted(eta, dense.X, marginal + (step * z * g * z.Transpose()))
                ),
                2e-5,
                cluster.Ir.Name
            );
            Expect.Close(
                g * z.Transpose() * projection * eta,
                cluster.Predictions.Value.SelectMany(level => level.Shrunken),
                1e-5
            );
            Expect.Close(
                (g - (g * z.Transpose() * projection * z * g)).Diagonal(),
                cluster.Predictions.Value.SelectMany(level => level.ShrunkenVariance),
                1e-6
            );
        }
    }

    [Fact]
    public void A_parent_is_the_mean_of_its_children_and_each_child_keeps_the_rest()
    {
        var (fit, dense, eta, weights) = Fitted("x + trt + (1 | site) + (1 | block) + (1 | plot) + (1 | rater)");
        var toEffects = dense.Maps(DenseResponse.Beside(dense.Z[2], dense.Z[3]), weights).ToEffects;
        Matrix<double> Allocation(int child) =>
            (dense.Z[child].Transpose() * dense.Z[child - 1]).Map(rows => (double)Math.Sign(rows));
        Matrix<double> Means(int child, Matrix<double> totals) => Allocation(child).PseudoInverse() * totals;
        Matrix<double> plots = toEffects.SubMatrix(0, 18, 0, sample.Rows),
            blocks = Means(2, plots),
            sites = Means(1, blocks);
        Matrix<double>[] maps =
        [
            sites,
            blocks - (Allocation(1) * sites),
            plots - (Allocation(2) * blocks),
            toEffects.SubMatrix(18, 6, 0, sample.Rows),
        ];

        foreach (var (cluster, map) in fit.Clusters.Zip(maps))
        {
            foreach (var (j, level) in cluster.Predictions.Value.Index())
            {
                Expect.Near(map.Row(j) * eta, level.Unshrunken[0], 1e-8, $"{cluster.Ir.Name} {level.Label}");
                Expect.Near(
                    map.Row(j) * weights.Inverse() * map.Row(j),
                    level.UnshrunkenVariance[0],
                    1e-10,
                    $"variance of {cluster.Ir.Name} {level.Label}"
                );
            }
        }
    }

    [Fact]
    public void Separate_variances_take_the_crossed_clusters_as_fixed()
    {
        var (fit, dense, eta, weights) = Fitted("x + (1 | block) + (1 | plot) + (1 | rater)", "(variance = separate)");
        foreach (var (random, other) in new[] { (new[] { 0, 1 }, 2), ([2], 1) })
        {
            var columns = DenseResponse.Beside(dense.X.SubMatrix(0, sample.Rows, 1, 1), dense.Z[other]);
            Matrix<double> Share(int c) => dense.Z[c] * DenseResponse.G(fit.Clusters[c]) * dense.Z[c].Transpose();
            var marginal = random.Aggregate(weights.Inverse(), (sum, c) => sum + Share(c));
            Assert.All(random, c =>
                Expect.Near(
                    0,
                    DenseResponse.OffsetOfMaximum(step =>
                        DenseResponse.Restricted(eta, columns, marginal + (step * Share(c)))
                    ),
                    2e-5
                )
            );
        }
    }

    [Fact]
    public void The_monte_carlo_variance_is_the_unconditional_one_for_a_gaussian_response()
    {
        const string Model = "response log1p(y) ~ x + trt + (1 | block) + (1 | plot) { family gaussian }\n";
        Expect.Close(
            Variances(sample.Fit(Model + "method conditional")),
            Variances(sample.Fit(Model + "method conditional(se = monte_carlo, draws = 20000)")),
            4 * Math.Sqrt(2.0 / 20000)
        );
    }

    [Fact]
    public void Hausmans_statistic_contrasts_the_within_and_the_pooled_slope()
    {
        var (fit, dense, eta, weights) = Fitted("x + trt + (1 | plot)");
        var within = dense.Maps(dense.Z[0], weights).ToFixed.Row(1);
        var inverse = Marginal(fit, dense, weights).Inverse();
        var pooledCovariance = (dense.X.Transpose() * inverse * dense.X).Inverse();
        double difference = (within * eta) - (pooledCovariance * dense.X.Transpose() * inverse * eta)[1];

        Assert.Equal(1, fit.Responses[0].Hausman!.DegreesOfFreedom);
        Expect.Close(
            difference * difference / ((within * weights.Inverse() * within) - pooledCovariance[1, 1]),
            fit.Responses[0].Hausman!.Statistic,
            1e-5
        );
    }

    private static IEnumerable<double> Variances(Fit fit) =>
        fit.Responses[0].Fixed.Select(term => Math.Pow(term.Estimate.StandardError, 2));

    private static Matrix<double> Marginal(Fit fit, DenseResponse dense, Matrix<double> weights) =>
        fit
            .Clusters.Zip(dense.Z)
            .Aggregate(weights.Inverse(), (sum, cluster) =>
                sum + (cluster.Second * DenseResponse.G(cluster.First) * cluster.Second.Transpose())
            );

    private (Fit Fit, DenseResponse Dense, Vector<double> Eta, Matrix<double> Weights) Fitted(
        string formula,
        string options = ""
    )
    {
        var model = sample.Under($"response y ~ {formula} {{ family poisson }}\nmethod conditional{options}");
        var dense = DenseResponse.Of(model.Design);
        var (eta, weights) = dense.PoissonRoot(DenseResponse.Beside([dense.X, .. dense.Z]));
        var fit = model.Fit();
        Assert.True(fit.Converged);
        return (fit, dense, eta, weights);
    }
}
