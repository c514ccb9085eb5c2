using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Likelihood;

public class QuadratureTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(50)]
    [InlineData(200)]
    public void A_rule_gives_the_normal_moments(int nodes)
    {
        var grid = HermiteGrid.Of(nodes, 1);
        for (int power = 0, moment = 1; power < Math.Min(2 * nodes, 14); moment *= power + 1, power += 2)
            Expect.Close(
                moment,
                grid.Points.Values.Zip(grid.LogWeights, (z, weight) =>
                        Math.Exp(weight - (z * z / 2)) * Math.Pow(z, power)
                    )
                    .Sum(),
                1e-11
            );
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(5)]
    public void Two_responses_agree_with_brute_force(double df)
    {
        const int Levels = 25,
            Size = 4;
        var sample = Sample.Balanced(Levels, Size, seed: 11);
        double[] shared = sample.Effects("g", 0.7),
            own = sample.Effects("g", 1.5),
            x = sample["x"];
        sample
            .With("count", i => sample.Random.Count(Math.Exp(0.5 + (0.3 * x[i]) + shared[i])))
            .With("binary", i => sample.Random.Success(Draws.Logistic(shared[i] + own[i])));
        var fit = sample.Fit(
            $"response count ~ x + (1 | g) {{ family poisson }}\nresponse binary ~ 1 + (1 | g) {{ family binomial }}\nrandom g ~ {BruteForce.Distribution(df)}\nmethod quadrature(nodes = 21)"
        );
        var grid = BruteForce.Grid(110, 0.7);

        double[] means = new double[Levels];
        double LogLikelihood(double[] p)
        {
            double determinant = (p[3] * p[5]) - (p[4] * p[4]);
            double[][] prior =
            [
                .. grid.Select(a =>
                    grid.Select(b =>
                            a.Weight
                            * b.Weight
                            * BruteForce.Density(
                                (
                                    (p[5] * a.Point * a.Point)
                                    - (2 * p[4] * a.Point * b.Point)
                                    + (p[3] * b.Point * b.Point)
                                ) / determinant,
                                2,
                                df
                            )
                            / Math.Sqrt(determinant)
                        )
                        .ToArray()
                ),
            ];
            return Enumerable
                .Range(0, Levels)
                .Sum(level =>
                {
                    var rows = Enumerable.Range(level * Size, Size);
                    double[] binary =
                    [
                        .. grid.Select(b =>
                            rows.Select(i => BruteForce.BinaryMass(sample["binary"][i], p[2] + b.Point)).Product()
                        ),
                    ];
                    double[] joint =
                    [
                        .. grid.Select(
                            (a, k) =>
                                rows.Select(i =>
                                        BruteForce.PoissonMass(sample["count"][i], p[0] + (p[1] * x[i]) + a.Point)
                                    )
                                    .Product() * Simd.Dot(prior[k], binary)
                        ),
                    ];
                    means[level] = joint.Zip(grid, (mass, a) => mass * a.Point).Sum() / joint.Sum();
                    return Math.Log(joint.Sum());
                });
        }

        var sigma = fit.Clusters[0].Covariance;
        AssertMaximum(
            fit,
            LogLikelihood,
            [
                .. fit.Responses.SelectMany(response => response.Fixed).Select(term => term.Estimate.Value),
                sigma[0][0],
                sigma[0][1],
                sigma[1][1],
            ]
        );
        Assert.All(fit.Clusters[0].Predictions.Value.Index(), level =>
            Expect.Near(means[level.Index], level.Item.Shrunken[0], 1e-4)
        );
    }

    [Theory]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData(5, double.PositiveInfinity)]
    [InlineData(double.PositiveInfinity, 5)]
    [InlineData(5, 6)]
    public void Two_nested_levels_agree_with_brute_force(double outerDf, double innerDf)
    {
        const int Blocks = 6,
            Plots = 3,
            Size = 3;
        var sample = Sample.Balanced(Blocks * Plots, Size, seed: 12).With("block", i => i / (Plots * Size));
        double[] block = sample.Effects("block", 0.9),
            plot = sample.Effects("g", 0.7),
            x = sample["x"];
        sample.With("y", i => sample.Random.Count(Math.Exp(0.7 + (0.3 * x[i]) + block[i] + plot[i])));
        var fit = sample.Fit(
            $"response y ~ x + (1 | block) + (1 | g) {{ family poisson }}\nrandom block ~ {BruteForce.Distribution(outerDf)}\nrandom g ~ {BruteForce.Distribution(innerDf)}\nmethod quadrature(nodes = 21)"
        );

        // The inner integral runs over the total effect, on which alone the rows depend.
        var grid = BruteForce.Grid(160, 1.5, reach: 3);
        double[] means = new double[Blocks];
        double LogLikelihood(double[] p)
        {
            double[][] inner =
            [
                .. grid.Select(outer =>
                    grid.Select(total => total.Weight * BruteForce.Univariate(total.Point - outer.Point, p[3], innerDf))
                        .ToArray()
                ),
            ];
            return Enumerable
                .Range(0, Blocks)
                .Sum(b =>
                {
                    double[][] plots =
                    [
                        .. Enumerable
                            .Range(b * Plots, Plots)
                            .Select(j =>
                                grid.Select(total =>
                                        Enumerable
                                            .Range(j * Size, Size)
                                            .Select(i =>
                                                BruteForce.PoissonMass(
                                                    sample["y"][i],
                                                    p[0] + (p[1] * x[i]) + total.Point
                                                )
                                            )
                                            .Product()
                                    )
                                    .ToArray()
                            ),
                    ];
                    double[] joint =
                    [
                        .. grid.Select(
                            (outer, k) =>
                                outer.Weight
                                * BruteForce.Univariate(outer.Point, p[2], outerDf)
                                * plots.Select(rows => Simd.Dot(inner[k], rows)).Product()
                        ),
                    ];
                    means[b] = joint.Zip(grid, (mass, outer) => mass * outer.Point).Sum() / joint.Sum();
                    return Math.Log(joint.Sum());
                });
        }

        AssertMaximum(
            fit,
            LogLikelihood,
            [
                .. fit.Responses[0].Fixed.Select(term => term.Estimate.Value),
                .. fit.Clusters.Select(cluster => cluster.Covariance[0][0]),
            ]
        );
        Assert.All(fit.Clusters[0].Predictions.Value.Index(), level =>
            Expect.Near(means[level.Index], level.Item.Shrunken[0], 1e-3)
        );
    }

    [Fact]
    public void Added_nodes_stop_where_more_would_change_nothing()
    {
        const string Model =
            "response severe ~ treatment * time + (1 | patientID) { family binomial }\nmethod quadrature";
        Fit chosen = Expect.Example("toenail", Model).Fit(),
            many = Expect.Example("toenail", Model + "(nodes = 150)").Fit();
        Assert.InRange(chosen.Method.Nodes!.Value, 21, 65);
        Expect.Near(many.Likelihood!.LogLikelihood, chosen.Likelihood!.LogLikelihood, 0.005);
        Assert.All(many.Responses[0].Fixed.Zip(chosen.Responses[0].Fixed), pair =>
            Expect.Near(
                pair.First.Estimate.Value,
                pair.Second.Estimate.Value,
                0.005 * pair.First.Estimate.StandardError
            )
        );
    }

    /// <summary>It ends with an evaluation at the estimates.</summary>
    private static void AssertMaximum(Fit fit, Func<double[], double> logLikelihood, double[] estimates)
    {
        Assert.True(fit.Converged);
        for (int i = 0; i < estimates.Length; i++)
            Expect.Near(
                0,
                DenseResponse.OffsetOfMaximum(step =>
                    logLikelihood([.. estimates.Select((value, j) => j == i ? value + step : value)])
                ),
                2e-3,
                $"parameter {i}"
            );
        Expect.Near(logLikelihood(estimates), fit.Likelihood!.LogLikelihood, 1e-3, "log likelihood");
    }
}
