using CondInf.Runtime.Answers;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Tests.Answers;

/// <summary>
/// Averages and intervals for new observations, against sums over a fine grid of η with textbook distribution
/// functions.
/// </summary>
public class PredictiveTests
{
    private const string Row = "g,x,n\n3,0.5,40";

    [Theory]
    [InlineData("poisson", 0.5)]
    [InlineData("poisson", 6)]
    [InlineData("binomial; trials n", -1)]
    [InlineData("gamma", 1)]
    [InlineData("gamma; link inverse", 0)]
    public void A_prediction_interval_ends_at_the_quantiles_of_a_new_observation(string family, double intercept)
    {
        bool isShare = family[0] == 'b',
            isGamma = family[0] == 'g',
            isInverse = family.EndsWith("inverse", StringComparison.Ordinal);
        var own = Fit(family, (random, eta) => isShare ? Binomial.Sample(random, Draws.Logistic(intercept + eta), 40)
            : isGamma ? random.GammaValue(isInverse ? 1 / (4 + eta) : Math.Exp(intercept + eta), 0.1)
            : random.Count(Math.Exp(intercept + eta)));
        double shape = 1 / own.Fit.Responses[0].Dispersion.Estimate.Value;
        foreach (var target in (PredictionTarget[])[PredictionTarget.Known, PredictionTarget.New])
        {
            var prediction = own.Predict(Row, target, withIntervals: true)[0];
            double spread = (prediction.Link.Upper - prediction.Link.Value) / Tails.Normal95;
            double Cdf(double y) => Mean(prediction.Link.Value, spread, eta => y < 0 ? 0
                    : isShare ? Binomial.CDF(Draws.Logistic(eta), 40, Math.Round(40 * y))
                    : isGamma ? Gamma.CDF(shape, shape * (isInverse ? eta : Math.Exp(-eta)), y)
                    : Poisson.CDF(Math.Exp(eta), y));
            foreach (var (end, probability) in new[] { (prediction.Lower, 0.025), (prediction.Upper, 0.975) })
            {
                Assert.InRange(Cdf(end), probability - 3e-5, isGamma ? probability + 3e-5 : 1);
                Assert.InRange(
                    Cdf(
                        end
                            - (
                                isShare ? 1 / 40.0
                                : isGamma ? 0
                                : 1
                            )
                    ),
                    0,
                    probability + 3e-5
                );
            }
        }
    }

    [Fact]
    public void An_interval_for_amounts_may_start_at_their_exact_zeros()
    {
        var own = Fit("tweedie(power = 1.4)", (random, eta) => random.TweedieValue(Math.Exp(eta), 1.5, 1.4));
        var (prediction, random) = (
            own.Predict(Row, PredictionTarget.New, withIntervals: true)[0],
            new RandomSource(2)
        );
        double spread = (prediction.Link.Upper - prediction.Link.Value) / Tails.Normal95,
            dispersion = own.Fit.Responses[0].Dispersion.Estimate.Value;
        Assert.Equal(0, prediction.Lower);
        Expect.Near(
            0.025,
            Enumerable
                .Range(0, 40_000)
                .Average(_ =>
                    random.TweedieValue(
                        Math.Exp(prediction.Link.Value + (spread * random.NextNormal())),
                        dispersion,
                        1.4
                    ) > prediction.Upper
                        ? 1
                        : 0
                ),
            0.003
        );
    }

    [Fact]
    public void The_population_average_integrates_over_the_components()
    {
        var shares = Fit("binomial; trials n", (random, eta) =>
            Binomial.Sample(random, Draws.Logistic((3 * eta) - 2), 40)
        );
        double centre = shares.Predict(Row, PredictionTarget.Typical)[0].Link.Value,
            variance = shares.Fit.Clusters[0].Covariance[0][0];
        Expect.Near(
            Mean(centre, Math.Sqrt(variance), Draws.Logistic),
            shares.Predict(Row, PredictionTarget.Average)[0].Mean.Value,
            1e-6
        );
        Expect.Close(
            variance / (variance + (Math.PI * Math.PI / 3)),
            shares.Fitted.IntraclassCorrelations[0].Share.Value,
            1e-9
        );

        // For the log link it is η + σ²/2, and the conditional method's two estimates are independent.
        var counts = Fit("poisson", (random, eta) => random.Count(Math.Exp(4 + (2 * eta))), "method conditional");
        var (typical, average, deviation) = (
            counts.Predict(Row, PredictionTarget.Typical)[0].Link,
            counts.Predict(Row, PredictionTarget.Average)[0].Link,
            counts.Fit.Clusters[0].StandardDeviations[0]
        );
        Expect.Close(
            [
                typical.Value + (deviation.Value * deviation.Value / 2),
                double.Hypot(typical.StandardError, deviation.Value * deviation.StandardError),
            ],
            [average.Value, average.StandardError],
            1e-6
        );
    }

    [Fact]
    public void Heavy_tails_shape_the_interval_of_a_new_level_and_leave_a_count_no_average()
    {
        var own = Fit(
            "poisson",
            (random, eta) => random.Count(Math.Exp(3 + eta)),
            "random g ~ student_t(df = 5)\nmethod conditional"
        );
        var (fresh, typical) = (
            own.Predict(Row, PredictionTarget.New)[0].Link,
            own.Predict(Row, PredictionTarget.Typical)[0].Link
        );
        double scale = Math.Sqrt(own.Fit.Clusters[0].Covariance[0][0] * 3 / 5);
        Expect.Near(
            0.975,
            Mean(fresh.Upper - fresh.Value, typical.StandardError, reach => StudentT.CDF(0, scale, 5, reach)),
            0.005
        );
        Assert.True(double.IsNaN(own.Predict(Row, PredictionTarget.Average)[0].Mean.Value));
    }

    [Fact]
    public void Without_clusters_the_interval_is_that_of_least_squares()
    {
        var sample = Sample.Balanced(2, 4, seed: 1);
        var own = Analysed.Of(
            sample.With("y", i => sample["x"][i] + sample.Random.NextNormal()),
            "x,y",
            "response y ~ x { family gaussian }"
        );
        var prediction = own.Predict(Row, PredictionTarget.Known, withIntervals: true)[0];
        double spread = Math.Sqrt(
            own.Fit.Responses[0].Dispersion.Estimate.Value + Math.Pow(prediction.Link.StandardError, 2)
        );
        Expect.Close(StudentT.InvCDF(0, spread, 6, 0.975), prediction.Upper - prediction.Mean.Value, 1e-5);
    }

    /// <summary>The range of two values is √2 |t|.</summary>
    [Theory]
    [InlineData(1.3)]
    [InlineData(7)]
    [InlineData(900)]
    [InlineData(double.PositiveInfinity)]
    public void The_studentised_range_of_two_means_is_a_t(double freedom) =>
        Assert.All([0.3, 2, 5.5], t =>
            Expect.Close(Tails.TwoSided(t, freedom), Multiplicity.RangeAbove(Math.Sqrt(2) * t, 2, freedom), 1e-6)
        );

    private static double Mean(double centre, double spread, Func<double, double> function) =>
        Enumerable.Range(-240, 481).Sum(k => Normal.PDF(0, 1, k / 40.0) * function(centre + (spread * k / 40)) / 40);

    private static Analysed Fit(string family, Func<RandomSource, double, double> draw, string rest = "")
    {
        var sample = Sample.Balanced(40, 6, seed: 5).With("n", _ => 40);
        double[] b = sample.Effects("g", 0.5);
        return Analysed.Of(
            sample.With("y", i => draw(sample.Random, b[i] + (0.2 * sample["x"][i]))),
            "g,x,n,y",
            $"response y ~ x + (1 | g) {{ family {family} }}\n{rest}"
        );
    }
}
