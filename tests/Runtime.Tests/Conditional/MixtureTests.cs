using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>
/// Expectation propagation against the exact restricted likelihood of small models with an outlier. With a Gaussian
/// response of known dispersion the working model is the model.
/// </summary>
public class MixtureTests
{
    private const double Df = 5,
        Noise = 0.25;

    /// <summary>Of a standard deviation. Its standard error in these models is a third of it or more.</summary>
    private const double OneCluster = 0.001,
        SeveralClusters = 0.03;

    private static readonly (double Point, double Weight)[] Grid = BruteForce.Grid(150, 2, reach: 3);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void One_cluster(int seed)
    {
        var sample = Sample.Balanced(15, 2, seed);
        double[] b = sample.Effects("g", 0.8);
        var fit = Fitted(sample.With("y", i => b[i] + (i < 2 ? 4 : 0)), "(1 | g)", "g");
        double[][] levels = [.. Enumerable.Range(0, 15).Select(level => Rows(sample, level * 2, 2))];

        AssertNearMaximum(fit, OneCluster, variances =>
            Kernel(variances[0]) is var prior
                ? Math.Log(
                    Grid.Select((mean, k) => mean.Weight * levels.Select(rows => Simd.Dot(prior[k], rows)).Product())
                        .Sum()
                )
                : 0
        );
        Assert.Equal("0", fit.Clusters[0].OutlierWeights.MaxBy(level => level.Weight).Level);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void Nested_clusters(int seed)
    {
        var sample = Sample.Balanced(24, 2, seed).With("block", i => i / 6);
        double[] block = sample.Effects("block", 1.5),
            plot = sample.Effects("g", 0.8);
        var fit = Fitted(
            sample.With("y", i => block[i] + plot[i] + (i < 2 ? 4 : 0)),
            "(1 | block) + (1 | g)",
            "block",
            "g"
        );
        double[][] plots = [.. Enumerable.Range(0, 24).Select(level => Rows(sample, level * 2, 2))];

        AssertNearMaximum(fit, SeveralClusters, variances =>
        {
            double[][] outer = Kernel(variances[0]),
                inner = Kernel(variances[1]);
            double[][] blocks =
            [
                .. plots
                    .Chunk(3)
                    .Select(own =>
                        inner.Select(prior => own.Select(rows => Simd.Dot(prior, rows)).Product()).ToArray()
                    ),
            ];
            return Math.Log(
                Grid.Select((mean, k) => mean.Weight * blocks.Select(own => Simd.Dot(outer[k], own)).Product()).Sum()
            );
        });
    }

    /// <summary>
    /// Each of 14 subjects meets some of 3 raters. The raters' totals with the mean are integrated on a grid, and each
    /// subject within it.
    /// </summary>
    [Fact]
    public void Crossed_clusters()
    {
        var sample = Sample.Balanced(14, 2, seed: 3).With("rater", i => ((i / 2) + (i % 2)) % 3);
        double[] subject = sample.Effects("g", 0.8);
        var fit = Fitted(
            sample.With("y", i => subject[i] + (1.2 * (sample["rater"][i] - 1)) + (i < 2 ? 4 : 0)),
            "(1 | g) + (1 | rater)",
            "g",
            "rater"
        );
        double[] y = sample["y"],
            totals = [.. Enumerable.Range(0, 61).Select(k => (k - 30) * 0.12)];
        var shifts = BruteForce.Grid(80, 1.5, reach: 4);

        AssertNearMaximum(fit, SeveralClusters, variances =>
        {
            // A subject's two rows: their difference is free of its effect, and their mean has half the noise.
            double[] subjectPrior = [.. Grid.Select(b => b.Weight * BruteForce.Univariate(b.Point, variances[0], Df))];
            double[][] byMean =
            [
                .. Enumerable
                    .Range(0, 14)
                    .Select(j =>
                        Enumerable
                            .Range(0, 121)
                            .Select(sum =>
                                Grid.Select(
                                        (b, k) =>
                                            subjectPrior[k]
                                            * Math.Exp(
                                                -Math.Pow(
                                                    ((y[2 * j] + y[(2 * j) + 1]) / 2) - ((sum - 60) * 0.06) - b.Point,
                                                    2
                                                ) / Noise
                                            )
                                    )
                                    .Sum()
                            )
                            .ToArray()
                    ),
            ];
            double[][] raterPrior =
            [
                .. totals.Select(total =>
                    shifts.Select(mean => BruteForce.Univariate(total - mean.Point, variances[1], Df)).ToArray()
                ),
            ];
            double[,,] pairs = new double[3, 61, 61];
            for (int cell = 0; cell < pairs.Length; cell++)
            {
                int first = cell / (61 * 61),
                    a = cell / 61 % 61,
                    b = cell % 61;
                pairs[first, a, b] = Enumerable
                    .Range(0, 14)
                    .Where(j => j % 3 == first)
                    .Select(j =>
                        byMean[j][a + b]
                        * Math.Exp(-Math.Pow(y[2 * j] - y[(2 * j) + 1] - totals[a] + totals[b], 2) / (4 * Noise))
                    )
                    .Product();
            }
            double sum = 0;
            for (int cell = 0; cell < 61 * 61; cell++)
            {
                int a = cell / 61,
                    b = cell % 61;
                double[] both = [.. shifts.Select((mean, k) => mean.Weight * raterPrior[a][k] * raterPrior[b][k])];
                for (int c = 0; c < 61; c++)
                    sum += pairs[0, a, b] * pairs[1, b, c] * pairs[2, c, a] * Simd.Dot(both, raterPrior[c]);
            }
            return Math.Log(sum);
        });
    }

    private static Fit Fitted(Sample sample, string terms, params string[] clusters)
    {
        double[] means = sample["y"];
        var fit = sample
            .With("y", i => means[i] + (Math.Sqrt(Noise) * sample.Random.NextNormal()))
            .Fit(
                $"response y ~ 1 + {terms} {{ family gaussian; dispersion 0.25 }}\n{string.Concat(clusters.Select(name => $"random {name} ~ student_t(df = 5)\n"))}method conditional"
            );
        Assert.True(fit.Converged);
        return fit;
    }

    /// <summary>The likelihood of some rows at each point of the grid, as their common mean.</summary>
    private static double[] Rows(Sample sample, int first, int count) =>
        [
            .. Grid.Select(mean =>
                Math.Exp(-sample["y"].Skip(first).Take(count).Sum(y => Math.Pow(y - mean.Point, 2)) / (2 * Noise))
            ),
        ];

    /// <summary>The prior of a total given its parent's, between points of the grid.</summary>
    private static double[][] Kernel(double variance) =>
        [
            .. Grid.Select(parent =>
                Grid.Select(total => total.Weight * BruteForce.Univariate(total.Point - parent.Point, variance, Df))
                    .ToArray()
            ),
        ];

    private static void AssertNearMaximum(Fit fit, double share, Func<double[], double> logLikelihood)
    {
        for (int c = 0; c < fit.Clusters.Length; c++)
        {
            double offset = DenseResponse.OffsetOfMaximum(
                step =>
                    logLikelihood([
                        .. fit.Clusters.Select(
                            (cluster, k) => cluster.Covariance[0][0] * Math.Exp(k == c ? 2 * step : 0)
                        ),
                    ]),
                0.02
            );
            Expect.Near(0, offset, share, $"log sd of {fit.Clusters[c].Ir.Name}");
        }
    }
}
