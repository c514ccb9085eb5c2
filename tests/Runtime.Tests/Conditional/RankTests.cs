using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Conditional;

/// <summary>Covariates that are constant within levels are found even after one that is nearly so.</summary>
public class RankTests
{
    [Theory]
    [InlineData(2000)]
    [InlineData(5000)]
    [InlineData(20_000)]
    [InlineData(50_000)]
    public void A_slope_does_not_depend_on_how_much_of_its_covariate_lies_between_levels(double between)
    {
        var sample = Sample.Balanced(40, 30, seed: (int)between);
        double[] level = sample.Effects("g", 0.5),
            age = sample.Effects("g", 1);
        sample
            .With("age", row => age[row])
            .With("y", row => level[row] + (0.2 * sample["x"][row]) + sample.Random.NextNormal());
        double[] Within(string terms)
        {
            var fit = sample.Fit(
                FormattableString.Invariant(
                    $"let v = x + {between}\nlet w = x + {between} * age\nresponse y ~ {terms} + (1 | g)\nmethod conditional"
                )
            );
            var slope = fit.Responses[0].Fixed.Single(term => term.Term is "x" or "v" or "w").Estimate;
            return
            [
                slope.Value,
                slope.StandardError,
                fit.Responses[0].Dispersion.Estimate.Value,
                fit.Clusters[0].Covariance[0][0],
            ];
        }

        Expect.Close(Within("x + factor(trt)"), Within("0 + v + factor(trt)"), 1e-5);
        Expect.Close(Within("x + age"), Within("w + age"), 1e-5);
    }
}
