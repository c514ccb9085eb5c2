using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Answers;

/// <summary>
/// Two Gaussian responses with slopes and crossed raters, where y is missing for all of level 0. Everything is linear
/// in the stacked observations, so each variance follows from their dense covariance.
/// </summary>
public class DenseAnswerTests
{
    private const int Levels = 8,
        Size = 6,
        Raters = 9;
    private const string Columns = "g,rater,x,trt,y,v";
    private const string Crossed =
        "response y ~ x + trt + (x | g) + (1 | rater) { family gaussian }\nresponse v ~ x + (1 | g) { family gaussian }\n";
    private const string Single =
        "response y ~ x + trt + (x | g) { family gaussian }\nresponse v ~ x + (1 | g) { family gaussian }\n";

    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;
    private static readonly (bool IsY, int Row)[] Stacked =
    [
        .. Enumerable.Range(Size, (Levels - 1) * Size).Select(row => (true, row)),
        .. Enumerable.Range(0, Levels * Size).Select(row => (false, row)),
    ];

    private readonly Sample sample = Simulate();

    private Matrix<double> X =>
        Build.DenseOfRowArrays(
            Stacked.Select(at =>
                at.IsY
                    ? new[] { 1, sample["x"][at.Row], sample["trt"][at.Row], 0, 0 }
                    : [0, 0, 0, 1, sample["x"][at.Row]]
            )
        );

    private Matrix<double> Z =>
        Build.DenseOfRowVectors(
            Stacked.Select(at => Exposure(at.IsY, at.Row / Size, (int)sample["rater"][at.Row], sample["x"][at.Row]))
        );

    private Vector<double> Y =>
        Vector<double>.Build.DenseOfEnumerable(Stacked.Select(at => sample[at.IsY ? "y" : "v"][at.Row]));

    [Theory]
    [InlineData("laplace(reml = true)")]
    [InlineData("conditional")]
    public void Predictions_and_their_errors_are_those_of_the_dense_model(string method)
    {
        var own = Analysed.Of(sample, Columns, Crossed + $"method {method}");
        var (g, v) = Covariances(own.Fit);
        var estimator = method == "conditional" ? Probed() : (X.Transpose() * v.Solve(X)).Solve(v.Solve(X).Transpose());
        Assert.InRange(
            (
                (estimator * v * estimator.Transpose())
                - Build.DenseOfRows(own.Fitted.Covariance.Select(row => row.AsEnumerable()))
            ).FrobeniusNorm(),
            0,
            1e-7
        );
        Assert.True(Math.Abs(own.Fitted.Covariance[0][3]) > 0.01);

        // Level 0 is known only through v; level 1 never met rater 8; 99 is new.
        (int Level, int Rater)[] rows = [(0, 1), (1, 8), (3, 4), (99, 2), (2, 99), (99, 99)];
        var predictions = own.Predict(
            "g,rater,x,trt\n" + string.Concat(rows.Select(row => $"{row.Level},{row.Rater},1.5,1\n")),
            PredictionTarget.Known
        );
        foreach (var ((level, rater), prediction) in rows.Zip(predictions))
        {
            var z = Exposure(true, Math.Min(level, Levels), Math.Min(rater, Raters), 1.5);
            var shrink = v.Solve(Z * g * z);
            var weights = ((Vector<double>.Build.Dense([1, 1.5, 1, 0, 0]) - (shrink * X)) * estimator) + shrink;
            Expect.Near(weights * Y, prediction.Link.Value, 1e-7);
            Expect.Close(
                (weights * v * weights) - (2 * weights * (Z * g * z)) + (z * g * z),
                Math.Pow(prediction.Link.StandardError, 2),
                1e-6
            );
        }
        Assert.True(
            predictions[0].Link.StandardError
                < 0.9 * own.Predict("g,rater,x,trt\n99,1,1.5,1", PredictionTarget.Known)[0].Link.StandardError
        );
        Assert.Equal(predictions[^1].Link, own.Predict("x,trt\n1.5,1", PredictionTarget.New)[0].Link);
    }

    [Theory]
    [InlineData("conditional")]
    [InlineData("conditional(se = conditional)")]
    [InlineData("conditional(se = monte_carlo, draws = 50)")]
    [InlineData("pql")]
    [InlineData("laplace")]
    public void Tests_agree_with_the_coefficients_and_across_responses_with_their_covariance(string method)
    {
        var own = Analysed.Of(sample, Columns, Single + $"method {method}");
        var tests = own.Fitted.TestTerms();
        Coefficient[] slopes =
        [
            own.Fit.Responses[0].Fixed[1],
            own.Fit.Responses[0].Fixed[2],
            own.Fit.Responses[1].Fixed[1],
        ];
        Expect.Close(
            slopes.Select(term => Math.Pow(term.Estimate.Value / term.Estimate.StandardError, 2)),
            tests.Take(3).Select(test => test.F),
            1e-8
        );
        Expect.Close(
            slopes.Select(term => 1 / term.DegreesOfFreedom),
            tests.Take(3).Select(test => 1 / test.Denominator),
            1e-5
        );

        var both = Vector<double>.Build.Dense([slopes[0].Estimate.Value, slopes[2].Estimate.Value]);
        Expect.Close(
            both * Build.Dense(2, 2, (i, j) => own.Fitted.Covariance[1 + (3 * i)][1 + (3 * j)]).Solve(both) / 2,
            tests[3].F,
            1e-8
        );
    }

    /// <summary>
    /// The conditional method regresses the levels' intercepts at zero on `trt`, so with slopes that coefficient
    /// depends on the origin.
    /// </summary>
    [Theory]
    [InlineData("conditional", "")]
    [InlineData("pql", " + trt")]
    public void A_time_stamp_and_other_units_change_no_answer(string method, string between)
    {
        string model = Single.Replace(" + trt", between, StringComparison.Ordinal) + $"method {method}";
        var before = Analysed.Of(sample, Columns, model);
        double[] x = sample["x"],
            v = sample["v"];
        var after = Analysed.Of(sample.With("x", i => 1e9 + (100 * x[i])).With("v", i => 1e6 * v[i]), Columns, model);
        foreach (var target in Enum.GetValues<PredictionTarget>())
        {
            var (a, b) = (
                before.Predict("g,x,trt\n2,1,1", target)[0].Link,
                after.Predict("g,x,trt\n2,1000000100,1", target)[0].Link
            );
            Expect.Close([a.Value, a.StandardError, a.Upper], [b.Value, b.StandardError, b.Upper], 1e-3);
        }
        Expect.Close(
            before.Fitted.TestTerms().Select(test => test.PValue),
            after.Fitted.TestTerms().Select(test => test.PValue),
            1e-2
        );
    }

    [Fact]
    public void Influence_is_the_change_on_leaving_a_level_out()
    {
        var own = Analysed.Of(sample, Columns, Single + "method laplace(reml = true)");
        var (v, all) = (Covariances(own.Fit).V, Enumerable.Range(0, Stacked.Length).ToArray());
        var (x, y) = (X, Y);
        Vector<double> Beta(int[] kept)
        {
            var design = Build.DenseOfRowVectors(kept.Select(x.Row));
            var weighted = Build
                .Dense(kept.Length, kept.Length, (i, j) => v[kept[i], kept[j]])
                .Solve(design)
                .Transpose();
            return (weighted * design).Solve(weighted * Vector<double>.Build.Dense(kept.Length, i => y[kept[i]]));
        }
        var changes = Enumerable
            .Range(0, Levels)
            .Select(level => Beta([.. all.Where(i => Stacked[i].Row / Size != level)]) - Beta(all))
            .ToArray();
        var influences = own.Analysis.Diagnose().Influences;
        Expect.Close(
            changes.Select(change => change * x.Transpose() * v.Solve(x * change) / 5).OrderDescending().Take(5),
            influences.Select(level => level.CooksDistance),
            1e-6
        );
        var shifts = changes[int.Parse(influences[0].Level, System.Globalization.CultureInfo.InvariantCulture)]
            .Select((change, k) => change / Math.Sqrt(own.Fitted.Covariance[k][k]));
        Expect.Close(shifts.MaxBy(Math.Abs), influences[0].Shift, 1e-6);
    }

    [Fact]
    public void The_intraclass_correlation_of_slopes_averages_over_the_rows()
    {
        var own = Analysed.Of(sample, Columns, Crossed + "method conditional");
        var sigma = own.Fit.Clusters[0].Covariance;
        double level = sample["x"].Skip(Size).Average(x => sigma[0][0] + (2 * x * sigma[0][1]) + (x * x * sigma[1][1])),
            rater = own.Fit.Clusters[1].Covariance[0][0];
        Expect.Close(
            [level / (level + rater + own.Fit.Responses[0].Dispersion.Estimate.Value)],
            own.Fitted.IntraclassCorrelations.Take(1).Select(share => share.Share.Value),
            1e-9
        );
    }

    /// <summary>
    /// Three components for each level and one for each rater, with one more of either for a new one.
    /// </summary>
    private static Vector<double> Exposure(bool isY, int level, int rater, double x) =>
        Vector<double>.Build.Dense((3 * (Levels + 1)) + Raters + 1, k => !isY ? (k == (3 * level) + 2 ? 1 : 0)
            : k == 3 * level || k == (3 * (Levels + 1)) + rater ? 1
            : k == (3 * level) + 1 ? x
            : 0);

    private static Sample Simulate()
    {
        var sample = Sample.Balanced(Levels, Size, seed: 11);
        sample.With("rater", i => i < 2 * Size ? i % 4 : sample.Random.Next(Raters));
        double[] a = sample.Effects("g", 2),
            b = sample.Effects("g", 1),
            c = sample.Effects("g", 0.7),
            rater = sample.Effects("rater", 1);
        return sample
            .With("y", i =>
                i < Size
                    ? double.NaN
                    : a[i] + ((1 + b[i]) * sample["x"][i]) + rater[i] + (0.5 * sample.Random.NextNormal())
            )
            .With("v", i => a[i] + c[i] + (0.2 * sample["x"][i]) + sample.Random.NextNormal());
    }

    private (Matrix<double> G, Matrix<double> V) Covariances(Fit fit)
    {
        var g = Build
            .DenseIdentity(Levels + 1)
            .KroneckerProduct(Build.DenseOfRows(fit.Clusters[0].Covariance.Select(row => row.AsEnumerable())))
            .DiagonalStack(
                Build.DenseIdentity(Raters + 1) * (fit.Clusters.Length > 1 ? fit.Clusters[1].Covariance[0][0] : 0)
            );
        return (
            g,
            (Z * g * Z.Transpose())
                + Build.DenseOfDiagonalArray([
                    .. Stacked.Select(at => fit.Responses[at.IsY ? 0 : 1].Dispersion.Estimate.Value),
                ])
        );
    }

    /// <summary>
    /// The conditional β̂ is linear in the observations, so raising each by one gives a column of that map.
    /// </summary>
    private Matrix<double> Probed()
    {
        static Vector<double> Beta(Sample data) =>
            Vector<double>.Build.DenseOfEnumerable(
                data.Fit(Crossed + "method conditional")
                    .Responses.SelectMany(response => response.Fixed)
                    .Select(term => term.Estimate.Value)
            );
        var start = Beta(sample);
        var changes = Enumerable
            .Range(0, sample.Rows)
            .Select(row =>
                Beta(
                    Simulate()
                        .With("y", i => sample["y"][i] + (i == row ? 1 : 0))
                        .With("v", i => sample["v"][i] + (i == row ? 1 : 0))
                ) - start
            )
            .ToArray();
        return Build.Dense(5, Stacked.Length, (k, i) => k < 3 == Stacked[i].IsY ? changes[Stacked[i].Row][k] : 0);
    }
}
