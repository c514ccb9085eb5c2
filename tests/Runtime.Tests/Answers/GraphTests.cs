using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;
using Xunit.Abstractions;

namespace CondInf.Runtime.Tests.Answers;

public class GraphTests(ITestOutputHelper output)
{
    private const string Cycle = "random g ~ normal(covariance = graph(y0 -- y1 -- y2 -- y3, y3 -- y0))\n";

    [Fact]
    public void Any_graph_has_its_zeros_and_exact_derivatives()
    {
        var random = new RandomSource(1);
        for (int trial = 0; trial < 40; trial++)
        {
            int terms = 2 + random.Next(6);
            var coins = Matrix.Of(terms, terms, (_, _) => random.NextDouble()).Symmetrised();
            var structure = new SparsePrecision(terms, (i, j) => coins[i, j] < 0.5);
            double[] theta =
            [
                .. Enumerable
                    .Range(0, structure.Parameters)
                    .Select(p => p < terms ? 0.5 + random.NextDouble() : 0.5 * random.NextNormal()),
            ];
            var precision = structure.Factor(theta).Gram().Inverse();
            for (int i = 0; i < terms; i++)
                Assert.All(Enumerable.Range(0, i), j =>
                    Assert.Equal(coins[i, j] < 0.5, Math.Abs(precision[i, j]) > 1e-9)
                );
            for (int p = 0; p < theta.Length; p++)
            {
                Matrix At(double step) =>
                    structure.Factor([.. theta.Select((value, k) => k == p ? value + step : value)]);
                Assert.All(((5e4 * (At(1e-5) - At(-1e-5))) - structure.Derivative(theta, p)).Values, gap =>
                    Expect.Near(0, gap, 1e-7)
                );
            }
        }
    }

    /// <summary>
    /// Where the levels are measured almost exactly, the fit is Dempster's covariance selection, which is the one Σ
    /// that has the graph's zeros in its inverse and the sample's covariances on the edges.
    /// </summary>
    [Theory]
    [InlineData("conditional")]
    [InlineData("pql")]
    [InlineData("laplace")]
    public void A_cycle_is_fitted_by_covariance_selection(string method)
    {
        var sample = Chain(4, 40, 3, seed: 2, noise: 0.01);
        Matrix full = Sigma(sample.Fit(Responses(4) + $"method {method}")),
            cycle = Sigma(sample.Fit(Responses(4) + Cycle + $"method {method}"));
        for (int i = 0; i < 4; i++)
        {
            Expect.Near(full[i, i], cycle[i, i], 1e-3);
            Expect.Near(full[i, (i + 1) % 4], cycle[i, (i + 1) % 4], 1e-3);
            Expect.Near(0, cycle.Inverse()[i, (i + 2) % 4], 1e-10);
        }
        Assert.True(Math.Abs(full[0, 2] - cycle[0, 2]) > 0.005);
    }

    [Fact]
    public void A_change_of_units_only_rescales_the_covariance()
    {
        var sample = Chain(4, 60, 5, seed: 3);
        string model = Responses(4).Replace("y1 ~ x + (1", "y1 ~ x + (x", StringComparison.Ordinal) + Cycle;
        double[] slopes = sample.Effects("g", 0.7),
            y1 = sample["y1"],
            y2 = sample["y2"],
            x = sample["x"];
        var before = Sigma(sample.With("y1", i => y1[i] + (slopes[i] * x[i])).Fit(model));
        var after = Sigma(sample.With("y2", i => 1e4 * y2[i]).With("x", i => (100 * x[i]) + 2000).Fit(model));
        var change = Matrix.Identity(5);
        (change[1, 2], change[2, 2], change[3, 3]) = (-20, 0.01, 1e4);
        Expect.Close(change.Sandwich(before).Values, after.Values, 1e-3);
    }

    [Fact]
    public void Responses_that_no_path_joins_have_no_correlation()
    {
        var cluster = Chain(3, 30, 4, seed: 4)
            .Fit(Responses(3) + "random g ~ normal(covariance = graph(y0 -- y1))")
            .Clusters[0];
        Assert.Equal(
            (false, true, 0),
            (cluster.Correlations[0][1] is null, cluster.Correlations[0][2] is null, cluster.Covariance[1][2])
        );
    }

    [Fact]
    public void A_perfect_correlation_is_a_result()
    {
        var sample = Chain(3, 30, 4, seed: 5);
        double[] y0 = sample["y0"];
        var fit = sample
            .With("y1", i => y0[i] + (0.1 * sample.Random.NextNormal()))
            .Fit(Responses(3) + "random g ~ normal(covariance = graph(y0 -- y1 -- y2))");
        Assert.True(fit.Converged);
        Expect.Warns(fit, FitWarnings.SingularCovarianceKind);
        Expect.Near(1, fit.Clusters[0].Correlations[0][1]!.Value, 1e-6);
    }

    [Fact]
    public void A_graph_is_tested_against_one_that_contains_it()
    {
        var sample = Chain(3, 40, 4, seed: 6);
        NamedModel Named(string edges)
        {
            var (model, design) = sample.Under(Responses(3) + $"random g ~ normal(covariance = graph({edges}))");
            return new(edges, model, design);
        }
        Assert.Equal(
            1,
            Assert
                .Single(
                    new Comparer(Fitter.Refit)
                        .Models([Named("y0 -- y1"), Named("y0 -- y1 -- y2")], null)
                        .LikelihoodRatios
                )
                .Test.DegreesOfFreedom
        );
        Assert.Empty(
            new Comparer(Fitter.Refit).Models([Named("y0 -- y2"), Named("y0 -- y1 -- y2")], null).LikelihoodRatios
        );
    }

    [Theory]
    [InlineData("graph(y0 -- y7)", "CIM4310")]
    [InlineData("graph(y0 -- y0)", "CIM1105")]
    [InlineData("graph(y0 - y1)", "CIM1105")]
    [InlineData("graph", "CIM1105")]
    public void A_faulty_graph_is_refused(string graph, string code) =>
        Assert.Equal(
            code,
            Assert
                .Throws<DiagnosticException>(() =>
                    Chain(2, 10, 3, seed: 1).Fit(Responses(2) + $"random g ~ normal(covariance = {graph})")
                )
                .Diagnostics[0]
                .Code
        );

    /// <summary>With exact components the standard error of Fisher's z is that of a sample of them.</summary>
    [Fact]
    public void Partial_correlations_are_those_of_the_textbook()
    {
        var analysis = Analysed.Of(Chain(3, 101, 3, seed: 7, noise: 0.01), Responses(3) + "method laplace");
        double Plain(int i, int j) => analysis.Fit.Clusters[0].Correlations[i][j]!.Value;
        var edge = analysis.Graph(null).Edges[0];
        Expect.Close(
            (Plain(0, 1) - (Plain(0, 2) * Plain(1, 2)))
                / Math.Sqrt((1 - Math.Pow(Plain(0, 2), 2)) * (1 - Math.Pow(Plain(1, 2), 2))),
            edge.Estimate.Value,
            1e-9
        );
        Expect.Close(1.96 / Math.Sqrt(101), Math.Atanh(edge.Estimate.Upper) - Math.Atanh(edge.Estimate.Value), 2e-3);
    }

    [Theory]
    [InlineData(300, true, 3)]
    [InlineData(2000, false, 1)]
    public void Selection_finds_a_chain_of_six(int levels, bool extended, int sets)
    {
        sets *= Analysed.Effort;
        var chain = Enumerable.Range(0, 5).Select(r => ($"y{r}", $"y{r + 1}"));
        int found = Enumerable
            .Range(1, sets)
            .Count(seed =>
                Analysed
                    .Of(Chain(6, levels, 5, seed), Responses(6) + "method conditional")
                    .SelectGraph(null, extended)
                    .Edges.SequenceEqual(chain)
            );
        output.WriteLine($"{levels} levels: the chain in {found} of {sets}");
        Assert.InRange(found, 0.9 * sets, sets);
    }

    [Fact]
    public void The_criterion_of_a_selection_is_that_of_the_fits()
    {
        var full = Analysed.Of(Chain(3, 80, 4, seed: 8), Responses(3) + "method laplace");
        var selection = full.SelectGraph("g");
        Assert.Equal([("y0", "y1"), ("y1", "y2")], selection.Edges.AsEnumerable());
        Expect.Near(
            (2 * (full.Fit.Likelihood!.LogLikelihood - selection.Selected.Fit.Likelihood!.LogLikelihood))
                - Math.Log(80),
            selection.Steps[^1].Criterion,
            1e-6
        );
    }

    private static Matrix Sigma(Fit fit)
    {
        Assert.True(fit.Converged);
        var rows = fit.Clusters[0].Covariance;
        return Matrix.Of(rows.Length, rows.Length, (i, j) => rows[i][j]);
    }

    private static string Responses(int count) =>
        string.Concat(Enumerable.Range(0, count).Select(r => $"response y{r} ~ x + (1 | g) {{ family gaussian }}\n"));

    /// <summary>Components of unit variance, with a correlation of 0.5 between neighbours.</summary>
    private static Sample Chain(int responses, int levels, int size, int seed, double noise = 1)
    {
        var sample = Sample.Balanced(levels, size, seed);
        double[] b = sample.Effects("g", 1);
        for (int r = 0; r < responses; r++)
        {
            sample.With($"y{r}", i => b[i] + (0.3 * sample["x"][i]) + (noise * sample.Random.NextNormal()));
            b = Simd.Axpy(0.5, b, sample.Effects("g", Math.Sqrt(0.75)));
        }
        return sample;
    }
}
