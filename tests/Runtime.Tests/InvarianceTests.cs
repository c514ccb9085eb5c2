using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests;

/// <summary>Changes to the data that must change no result.</summary>
public class InvarianceTests
{
    private const string Joint = """
        response y ~ x + trt + (x | g) + (1 | rater) { family gaussian }
        response count ~ x + (1 | g) + (1 | block) { family poisson }

        """;

    public static TheoryData<string, int> Cases =>
        new()
        {
            { Joint + "method conditional", 1 },
            { Joint + "method conditional", 2 },
            { Joint + "random g ~ student_t(df = 6)\nmethod conditional", 3 },
            { Joint + "method pql", 4 },
            { Joint + "method laplace", 5 },
            {
                "response y ~ x + (1 | block) { family gaussian }\nresponse count ~ x + (1 | g) + (1 | block) { family poisson }\nmethod quadrature(nodes = 5)",
                6
            },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Row_order_and_labels(string model, int seed)
    {
        var sample = Simulate(seed);
        int[] order = [.. Enumerable.Range(0, sample.Rows).OrderBy(_ => sample.Random.NextDouble())];
        var shuffled = sample.Reordered(order);
        double[] g = shuffled["g"],
            rater = shuffled["rater"];
        AssertSame(
            sample.Fit(model).Figures(),
            shuffled.With("g", i => g[i] * 7 % 101).With("rater", i => -rater[i]).Fit(model).Figures()
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_units_of_a_covariate_and_a_response(string model, int seed)
    {
        var sample = Simulate(seed);
        double[] x = sample["x"],
            y = sample["y"];
        var plain = sample.Fit(model);
        foreach (var (xUnit, yUnit) in new[] { (1e9, 1e-9), (1e-9, 1e9) })
        {
            var scaled = sample.With("x", i => x[i] * xUnit).With("y", i => y[i] * yUnit).Fit(model);
            AssertSame(Dimensionless(plain), Dimensionless(scaled));
            Expect.Close(
                plain.Responses[0].Fixed[1].Estimate.Value * yUnit / xUnit,
                scaled.Responses[0].Fixed[1].Estimate.Value,
                1e-4
            );
        }
    }

    [Theory]
    [InlineData("conditional", 2000)]
    [InlineData("conditional", 1e9)]
    [InlineData("pql", 1e9)]
    [InlineData("laplace", 2000)]
    [InlineData("laplace", 1e9)]
    [InlineData("quadrature(nodes = 3)", 1e9)]
    public void The_origin_of_a_covariate_and_a_response(string method, double origin)
    {
        string model =
            $"response y ~ x * trt + (x | g) {{ family gaussian }}\nresponse count ~ x + (1 | g) {{ family poisson }}\nmethod {method}";
        var sample = Simulate(seed: 7, deficient: false);
        double[] x = sample["x"],
            y = sample["y"];
        double[] Slopes(Fit fit) =>
            [
                .. fit
                    .Responses.SelectMany(response => response.Fixed)
                    .Where(term => term.Term.StartsWith('x'))
                    .SelectMany(term => new[] { term.Estimate.Value, term.Estimate.StandardError }),
                fit.Clusters[0].Covariance[1][1],
                fit.Clusters[0].Covariance[1][2],
                fit.Converged ? 1 : 0,
                fit.Clusters[0].IsSingular ? 1 : 0,
            ];
        AssertSame(
            Slopes(sample.Fit(model)),
            Slopes(sample.With("x", i => x[i] + origin).With("y", i => y[i] + origin).Fit(model))
        );
    }

    [Theory]
    [InlineData("(1 | g) + (1 | rater)", "conditional")]
    [InlineData("(1 | g) + (1 | rater)", "laplace")]
    [InlineData("(1 | g)", "quadrature(nodes = 3)")]
    public void The_number_of_threads(string terms, string method)
    {
        var sample = Sample.Balanced(500, 60, seed: 8);
        double[] b = sample.Effects("g", 0.5);
        var model = sample
            .With("rater", _ => sample.Random.Next(30))
            .With("y", i => sample.Random.Count(Math.Exp(b[i] + (0.01 * sample["rater"][i]))))
            .Under($"response y ~ x + {terms} {{ family poisson }}\nmethod {method}");
        Assert.Equal(model.Fit(threads: 1).Figures(), model.Fit(threads: 3).Figures());
    }

    [Theory]
    [InlineData("conditional")]
    [InlineData("laplace")]
    public void Trials_are_their_binary_rows(string method)
    {
        var rows = Sample.Balanced(15, 40, seed: 9).With("x", i => i / 10 % 4);
        double[] b = rows.Effects("g", 0.7);
        rows.With("y", i => rows.Random.Success(Draws.Logistic(b[i] + (0.2 * rows["x"][i]))));
        var groups = rows.Reordered([.. Enumerable.Range(0, 60).Select(i => 10 * i)])
            .With("y", i => rows["y"].Skip(10 * i).Take(10).Sum())
            .With("n", _ => 10);
        AssertSame(
            rows.Fit($"response y ~ x + (1 | g) {{ family binomial }}\nmethod {method}").Figures(),
            groups.Fit($"response y ~ x + (1 | g) {{ family binomial; trials n }}\nmethod {method}").Figures()
        );
    }

    private static void AssertSame(double[] expected, double[] actual) => Expect.Close(expected, actual, 5e-4);

    private static double[] Dimensionless(Fit fit) =>
        [
            .. fit
                .Responses.SelectMany(response => response.Fixed)
                .Select(term => term.Estimate.Value / term.Estimate.StandardError),
            .. fit
                .Clusters.SelectMany(cluster => cluster.Correlations)
                .SelectMany(row => row)
                .OfType<IntervalEstimate>()
                .Select(correlation => correlation.Value),
            fit.Converged ? 1 : 0,
            fit.Warnings.Length,
        ];

    /// <param name="deficient">Gives some levels one row, too few for a slope.</param>
    private static Sample Simulate(int seed, bool deficient = true)
    {
        var sample = new Sample(400, seed);
        var random = sample.Random;
        sample
            .With("g", i => i < 3 && deficient ? 36 + i : random.Next(36))
            .With("block", i => sample["g"][i] % 8)
            .With("rater", _ => random.Next(7))
            .With("trt", i => sample["g"][i] % 2)
            .With("x", _ => 1 + random.NextNormal());
        double[] shared = sample.Effects("g", 0.5),
            own = sample.Effects("g", 0.8),
            slope = sample.Effects("g", 0.7),
            block = sample.Effects("block", 0.8),
            rater = sample.Effects("rater", 1),
            x = sample["x"];
        return sample
            .With("y", i =>
                i % 11 == 10
                    ? double.NaN
                    : shared[i] + own[i] + rater[i] + block[i] + ((1 + slope[i]) * x[i]) + (0.5 * random.NextNormal())
            )
            .With("count", i => random.Count(Math.Exp(3 + shared[i] + block[i] + (0.2 * x[i]))));
    }
}
