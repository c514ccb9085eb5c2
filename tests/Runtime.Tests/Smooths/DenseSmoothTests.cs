using CondInf.Runtime.Answers;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Smooths;

/// <summary>
/// With a knot at every value, a smooth is Reinsch's smoothing spline: a height for each value, under the penalty
/// Q R⁻¹ Q'. That shares no basis with the code under test.
/// </summary>
public class DenseSmoothTests
{
    private const int Levels = 9,
        Size = 7;
    private static readonly double[] Values = [0, 0.5, 1.5, 2, 3.5, 4, 6];
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    private readonly Sample sample = Simulate();

    [Fact]
    public void The_fit_and_its_predictions_are_those_of_the_dense_model()
    {
        // The first response only moves the smooth's place among the coefficients.
        var own = Analysed.Of(
            sample,
            "g,h,t,x,y,v",
            "response v ~ s(x, k = 4) + (1 | h)\nresponse y ~ x + s(t, k = 7) + (1 | g)\nmethod laplace(reml = true)"
        );
        var response = own.Fit.Responses[1];
        double noise = response.Dispersion.Estimate.Value;
        double between = own.Fit.Clusters[1].Covariance[0][0];
        var design = Build.DenseOfRowVectors(
            Enumerable
                .Range(0, sample.Rows)
                .Select(row => Row(sample["t"][row], sample["x"][row], (int)sample["g"][row]))
        );
        var y = Vector<double>.Build.DenseOfArray(sample["y"]);
        var products = design.TransposeThisAndMultiply(design) / noise;
        var score = design.TransposeThisAndMultiply(y) / noise;
        Matrix<double> Equations(double weight) =>
            products
            + (weight * Penalty())
                .DiagonalStack(Build.Dense(1, 1))
                .DiagonalStack(Build.DenseIdentity(Levels) / between);
        double Restricted(double logWeight) =>
            ((Values.Length - 2) * logWeight)
            - Equations(Math.Exp(logWeight)).Cholesky().DeterminantLn
            + (score * Equations(Math.Exp(logWeight)).Solve(score));
        double best = Math.Exp(
            MathNet.Numerics.RootFinding.Brent.FindRoot(at => Restricted(at + 1e-3) - Restricted(at - 1e-3), -6, 6)
        );

        var covariance = Equations(best).Inverse();
        var estimates = covariance * score;
        Expect.Near(
            (covariance * products).Diagonal().Take(Values.Length).Sum() - 1,
            response.Smooths[0].Test.Freedom,
            1e-3,
            "edf"
        );
        Assert.InRange(response.Smooths[0].Test.Freedom, 2, 5.9);

        foreach (var target in Enum.GetValues<PredictionTarget>())
        {
            var found = own.Predict("t,x,g\n0.5,1,2\n6,-1,5\n", target, response: 1);
            foreach (var (prediction, (t, x, level)) in found.Zip([(0.5, 1, 2), (6, -1, 5)]))
            {
                var row = Row(t, x, target == PredictionTarget.Known ? level : -1);
                double variance = (row * covariance * row) + (target == PredictionTarget.New ? between : 0);
                Expect.Near(row * estimates, prediction.Link.Value, 1e-4, $"{target}");
                Expect.Close(Math.Sqrt(variance), prediction.Link.StandardError, 1e-3, $"{target} se");
            }
        }

        var means = own.Fitted.Means(new MeansRequest(["t"], [], [("t", ["0", "2"])], Response: "y")).Items[0];
        var difference = Row(0, 0, -1) - Row(2, 0, -1);
        Expect.Near(difference * estimates, means.Contrasts[0].Difference.Value, 1e-4, "contrast");
        Expect.Close(
            Math.Sqrt(difference * covariance * difference),
            means.Contrasts[0].Difference.StandardError,
            1e-3
        );

        var centred =
            Row(6, 0, -1) - (design.ColumnSums() / sample.Rows).MapIndexed((k, mean) => k < Values.Length ? mean : 0);
        Expect.Near(centred * estimates, response.Smooths[0].Points[^1].Estimate.Value, 1e-4, "band");
        Expect.Close(
            Math.Sqrt(centred * covariance * centred),
            response.Smooths[0].Points[^1].Estimate.StandardError,
            1e-3
        );

        int slope = Values.Length;
        Expect.Close(
            estimates[slope] * estimates[slope] / covariance[slope, slope],
            own.Fitted.TestTerms().Single().F,
            1e-3
        );
        Expect.Close(covariance[slope, slope], own.Fitted.Covariance[3][3], 1e-3);
        Expect.Close(between / (between + noise), own.Fitted.IntraclassCorrelations[^1].Share.Value, 1e-6);
    }

    [Theory]
    [InlineData(1.3, 4, double.PositiveInfinity)]
    [InlineData(2.5, 7, double.PositiveInfinity)]
    [InlineData(5.8, 15, 12)]
    public void The_tail_of_a_fractional_rank_is_that_of_draws(double rank, double statistic, double denominator)
    {
        const int Draws = 200_000;
        var random = new RandomSource(seed: 3);
        double part = rank % 1;
        int above = 0;
        for (int draw = 0; draw < Draws; draw++)
        {
            var (a, b) = (random.NextNormal(), random.NextNormal());
            double sum =
                (a * a)
                + (part * b * b)
                + (Math.Sqrt(2 * part * (1 - part)) * a * b)
                + (rank < 2 ? 0 : ChiSquared.Sample(random, (int)rank - 1));
            above +=
                sum
                > statistic
                    * (double.IsFinite(denominator) ? Gamma.Sample(random, denominator / 2, denominator / 2) : 1)
                    ? 1
                    : 0;
        }
        Expect.Near((double)above / Draws, FractionalWald.Tail(statistic, rank, denominator), 0.002);
    }

    private static Sample Simulate()
    {
        var sample = Sample.Balanced(Levels, Size, seed: 5);
        double[] effects = sample.With("h", row => row % 6).Effects("g", 0.8);
        return sample
            .With("t", _ => Values[sample.Random.Next(Values.Length)])
            .With("y", row =>
                Math.Sin(sample["t"][row]) + sample["x"][row] + effects[row] + (0.5 * sample.Random.NextNormal())
            )
            .With("v", row =>
                Math.Abs(sample["x"][row]) + (0.3 * sample["h"][row]) + (0.5 * sample.Random.NextNormal())
            );
    }

    private static Vector<double> Row(double t, double x, int level) =>
        Vector<double>.Build.DenseOfEnumerable([
            .. Values.Select(value => value == t ? 1.0 : 0),
            x,
            .. Enumerable.Range(0, Levels).Select(g => g == level ? 1.0 : 0),
        ]);

    private static Matrix<double> Penalty()
    {
        int inner = Values.Length - 2;
        var (q, r) = (Build.Dense(Values.Length, inner), Build.Dense(inner, inner));
        for (int j = 0; j < inner; j++)
        {
            var (left, right) = (Values[j + 1] - Values[j], Values[j + 2] - Values[j + 1]);
            (q[j, j], q[j + 1, j], q[j + 2, j]) = (1 / left, (-1 / left) - (1 / right), 1 / right);
            r[j, j] = (left + right) / 3;
            if (j > 0)
                r[j, j - 1] = r[j - 1, j] = left / 6;
        }
        return q * r.Solve(q.Transpose());
    }
}
