using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Variances;

/// <summary>A double bar leaves out every correlation. structures.R prints the reference values.</summary>
public class DoubleBarTests
{
    [Theory]
    [InlineData("oats", "Y ~ N + V + (0 + V || B)", -301.6965518, 10)]
    [InlineData("oats", "Y ~ N + V + (V || B)", -298.3319088, 10)]
    [InlineData("sleepstudy", "Reaction ~ Days + (poly(Days, 2) || Subject)", -874.5715752, 6)]
    public void A_double_bar_is_glmmTMBs_diag(string data, string formula, double logLikelihood, int parameters)
    {
        var fit = Expect.Example(data, $"response {formula}\nmethod laplace").Fit();
        Expect.Near(logLikelihood, fit.Likelihood!.LogLikelihood, 1e-4);
        Assert.Equal(parameters, fit.Likelihood.Parameters);
        Assert.All(fit.Clusters[0].Correlations.SelectMany(row => row), Assert.Null);
    }

    [Fact]
    public void The_columns_of_a_double_bar_pair_up_between_responses()
    {
        var cluster = Expect
            .Example("oats", "response Y ~ (V || B)\nresponse log(Y) ~ (V || B)")
            .Problem()
            .Components.Clusters[0];
        Assert.Equal(
            [
                [0, 3],
                [1, 4],
                [2, 5],
            ],
            cluster.Blocks
        );
    }

    [Theory]
    [InlineData("(factor(f) || g)")]
    [InlineData("(1 | g) + (0 + factor(f) || g)")]
    public void New_rows_are_coded_as_the_fit_coded_its_own(string random)
    {
        var sample = Sample.Balanced(20, 9, seed: 42).With("f", i => i % 3).With("cell", i => (i / 9 * 3) + (i % 3));
        double[] level = sample.Effects("g", 1);
        double[] cell = sample.Effects("cell", 1);
        sample.With("y", i => level[i] + cell[i] + (0.5 * sample.Random.NextNormal()));
        var analysed = Analysed.Of(sample, "g,f,y", $"response y ~ {random}\nmethod laplace");
        var solution = analysed.Analysis.Solution;
        Expect.Close(
            solution.Eta(0, solution.Reported)[..3],
            analysed.Predict("g,f\n0,0\n0,1\n0,2", PredictionTarget.Known).Select(row => row.Link.Value),
            1e-8
        );
    }
}
