using CondInf.Runtime.Estimation;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Likelihood;

public class RoughStartTests
{
    [Theory]
    [InlineData("response y ~ x + (1 | a) + (1 | b) { family gaussian }")]
    [InlineData("response flat ~ 0 + x + (1 | a) + (1 | b) { family gaussian }")]
    [InlineData(
        "response y ~ x + (x | a) + (1 | b) { family gaussian }\nresponse flat ~ 1 + (1 | a) { family gaussian }"
    )]
    public void It_leads_to_the_maximum_that_the_conditional_start_does(string model)
    {
        var data = Crossed(noise: 1).Under(model + "\nmethod laplace");
        var problem = data.Problem();
        var rough = RoughStart.For(problem);
        Assert.NotNull(rough);
        var expected = LikelihoodMethod.Run(problem, data.Model.Ir.Method, () =>
            LikelihoodStart.From(problem, StartingRoots.Roots(problem))
        );
        var actual = LikelihoodMethod.Run(problem, data.Model.Ir.Method, () => rough);

        Assert.Null(actual.Optimum.UnconvergedParameter);
        Expect.Near(expected.LogLikelihood!.Value, actual.LogLikelihood!.Value, 1e-6);
        Expect.Close(expected.Responses[0].Fixed, actual.Responses[0].Fixed, 1e-6);
        Expect.Close(expected.Responses[0].Covariance.Diagonal(), actual.Responses[0].Covariance.Diagonal(), 1e-4);
    }

    [Fact]
    public void Data_that_the_levels_explain_entirely_is_left_to_the_conditional_fit() =>
        Expect.Refuses(
            () => Crossed(noise: 0).Fit("response y ~ x + (x | a) + (1 | b) { family gaussian }\nmethod laplace"),
            Model.Diagnostics.FitErrors.NoDispersionKind
        );

    private static Sample Crossed(double noise)
    {
        var sample = new Sample(3000, seed: 8);
        sample
            .With("a", row => row % 210)
            .With("b", _ => Math.Floor(205 * sample.Random.NextDouble()))
            .With("x", _ => sample.Random.NextNormal());
        double[] a = sample.Effects("a", 0.8),
            slope = sample.Effects("a", 0.4),
            b = sample.Effects("b", 0.5);
        return sample
            .With("y", row =>
                3 + a[row] + b[row] + ((1 + slope[row]) * sample["x"][row]) + (noise * sample.Random.NextNormal())
            )
            .With("flat", row => (0.5 * a[row]) + sample["x"][row] + sample.Random.NextNormal());
    }
}
