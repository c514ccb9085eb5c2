using System.Text.Json;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Answers;

/// <summary>
/// Means and tests of fixed factors that are nested, against the values of emmeans that nested.R prints. One level of
/// `N` is not fed, and three are; `step` repeats a label in the two groups.
/// </summary>
public class NestedFactorTests
{
    [Theory]
    [InlineData("fed / N")]
    [InlineData("fed + fed:N")]
    [InlineData("fed + N")]
    [InlineData("N + fed")]
    [InlineData("fed / step")]
    [InlineData("I(fed) + factor(N)")]
    public void Every_way_to_write_a_nesting_gives_the_same_answers(string formula)
    {
        var fit = Oats(formula);
        var answer = fit.Means(new MeansRequest(["fed"], [], []));
        Assert.Empty(answer.Warnings);
        Expect.Close([85.58898, 7.559822, 112.74804, 6.406404], Figures(answer.Items[0]), 1e-4);
        TermTest[] tests = [.. fit.TestTerms().OrderBy(test => test.Numerator)];
        Assert.Equal([(1, false), (2, false)], tests.Select(test => (test.Numerator, test.IsPartial)));
        Expect.Close([29.040, 56.19, 9.280, 56.06], tests.SelectMany(test => new[] { test.F, test.Denominator }), 1e-3);
    }

    [Fact]
    public void A_crossed_factor_gives_each_parent_the_same_weight()
    {
        var fit = Oats("V * (fed / N)");
        Expect.Close(
            [99.460526, 7.5702279, 103.253631, 7.3311597, 93.334950, 7.9599688],
            Figures(fit.Means(new MeansRequest(["V"], [], [])).Items[0]),
            1e-4
        );
        var tests = fit.TestTerms().ToDictionary(test => test.Term);
        foreach (
            var (term, df, f) in new[]
            {
                ("V", 2, 1.142),
                ("fed", 1, 27.616),
                ("V:fed", 2, 0.019),
                ("fed:N", 2, 8.986),
                ("V:fed:N", 4, 0.155),
            }
        )
        {
            Assert.Equal(df, tests[term].Numerator);
            Expect.Near(f, tests[term].F, 1e-3, term);
        }
    }

    [Fact]
    public void A_child_is_shown_and_compared_with_its_parent()
    {
        var fit = Oats("fed / step");
        var means = fit.Means(new MeansRequest(["step"], [], [])).Items[0];
        Assert.Equal(["step", "fed"], means.Variables.ToArray());
        Expect.Close([85.58898, 100.63302, 114.22222, 123.38889], means.Means.Select(mean => mean.Link.Value), 1e-5);

        var within = fit.Means(new MeansRequest(["step"], ["fed"], [])).Items[0];
        Assert.Equal(["yes", "yes", "yes"], within.Contrasts.Select(pair => pair.Second.By[0]));

        var chosen = fit.Means(new MeansRequest(["fed"], [], [("step", ["0.4cwt", "0.6cwt"])])).Items[0];
        Expect.Close((114.22222 + 123.38889) / 2, Assert.Single(chosen.Means).Link.Value, 1e-5);
    }

    [Fact]
    public void Confounded_factors_get_no_means()
    {
        Assert.All(Oats("fed + same").Means(new MeansRequest(["fed"], [], [])).Items[0].Means, mean =>
            Assert.True(double.IsNaN(mean.Link.Value))
        );
    }

    [Fact]
    public void A_saved_state_holds_the_nesting_only_if_there_is_one()
    {
        string nested = JsonSerializer.Serialize(Oats("fed + N").State, StateJson.Options);
        var nest = Assert.Single(
            JsonSerializer.Deserialize<SavedState>(nested, StateJson.Options)!.Responses[0].Coding.Nests!
        );
        Assert.Equal(("N", "fed", 4), (nest.Factor, Assert.Single(nest.Parents), nest.Cells.Length));
        Assert.DoesNotContain(
            "\"nests\"",
            JsonSerializer.Serialize(Oats("V * N").State, StateJson.Options),
            StringComparison.Ordinal
        );
    }

    private static IEnumerable<double> Figures(MarginalMeans means) =>
        means.Means.SelectMany(mean => new[] { mean.Link.Value, mean.Link.StandardError });

    private static FittedModel Oats(string formula) =>
        Analysed
            .Example(
                "oats",
                $"""
                where Y > 65
                let fed = ifelse(N == "0.0cwt", "no", "yes")
                let same = N != "0.0cwt"
                let step = ifelse(fed == "no", "0.2cwt", N)
                response Y ~ {formula} + (1 | B)
                method laplace(reml = true)
                """
            )
            .Fitted;
}
