using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Likelihood;

/// <summary>Every analytic gradient against central differences of its own value, away from the optimum.</summary>
public class GradientTests
{
    private const string Three = """
        response normal ~ x + (1 | g) { family gaussian }
        response count ~ x + (1 | g) { family poisson }
        response size ~ trt + (1 | g) { family gamma }

        """;

    private const string Nested = """
        response binary ~ x + (1 | block) + (1 | g) { family binomial }
        response normal ~ 1 + (1 | block) { family gaussian }
        response count ~ x { family poisson }

        """;

    private static readonly Sample Data = Simulate();

    public static TheoryData<string, int> Likelihoods =>
        new()
        {
            { Three, 1 },
            { Three + "random g ~ normal(covariance = diagonal)", 1 },
            { Three + "random g ~ normal(covariance = exchangeable)", 1 },
            { Three + "random g ~ normal(covariance = ar1)", 2 },
            { Three + "random g ~ normal(covariance = factors(1))", 1 },
            {
                "response count ~ x + (x | g) + (1 | block) + (1 | rater) { family negative_binomial }\nresponse binary ~ x + (1 | rater) { family binomial; link cloglog }",
                1
            },
            { "response rain ~ x + (x || g) { family tweedie; weights weight }", 1 },
            { "response share ~ x + (1 | g) { family beta }\nresponse angle ~ x + (1 | g) { family von_mises }", 1 },
            {
                "response share ~ x + (1 | g) { family simplex }\nresponse size ~ x + (1 | g) { family inverse_gaussian }",
                3
            },
            { "response rain ~ x + (1 | g) { family tweedie }\nresponse share ~ x + (1 | g) { family beta }", 3 },
            { "response binary ~ x + (x | g) { family binomial; link probit }", 4 },
            { "response binary ~ x + (1 | g) { family binomial }\nrandom g ~ student_t", 1 },
            { "response count ~ x + (x | g) { family poisson }\nrandom g ~ contaminated_normal", 3 },
            { "response size ~ x + (1 | g) { family gamma }\nrandom g ~ laplace", 5 },
            { Nested, 3 },
            { "response count ~ x + (1 | block) + (x | g) { family negative_binomial }", 2 },
            {
                "response count ~ x + (1 | block) + (1 | g) { family poisson }\nrandom block ~ student_t\nrandom g ~ student_t",
                3
            },
        };

    [Theory]
    [MemberData(nameof(Likelihoods))]
    public void The_likelihoods_gradient_is_exact(string model, int nodes)
    {
        var problem = Data.Under(model).Problem();
        var likelihood = new MarginalLikelihood(problem, LikelihoodStart.From(problem, StartingRoots.Roots(problem)));
        if (nodes > 1 || problem.Components.HasMixture)
            likelihood.Integrator = new AdaptiveQuadrature(
                problem,
                likelihood.Laplace.Equations,
                likelihood.Layout,
                likelihood.Laplace,
                nodes
            );
        Check(likelihood, likelihood.Start.X);
    }

    [Theory]
    [InlineData(Three)]
    [InlineData(Three + "random g ~ normal(covariance = ar1)")]
    [InlineData(Three + "random g ~ normal(covariance = factors(1))")]
    [InlineData(
        "response normal ~ x + (x | g) + (1 | block) + (x || rater) { family gaussian }\nresponse count ~ x + (1 | rater) + (1 | g) { family poisson }"
    )]
    public void The_restricted_likelihoods_gradient_is_exact(string model)
    {
        var problem = Data.Under(model).Problem();
        var objective = new RemlCriterion(
            problem,
            problem.Equations(withFixed: true),
            [.. StartingRoots.Roots(problem).Select(root => root.Model)]
        );
        Check(objective, objective.Start());
    }

    [Theory]
    [InlineData(Three)]
    [InlineData(Nested)]
    [InlineData("response count ~ x + (x | g) + (1 | block) + (1 | rater) { family negative_binomial }")]
    [InlineData("response rain ~ x + (x || g) { family tweedie; weights weight }")]
    [InlineData("response share ~ x + (1 | g) { family beta }\nresponse angle ~ x + (1 | g) { family von_mises }")]
    [InlineData(
        "response binary ~ x + (0 + factor(rater) | g) { family binomial }\nrandom g ~ normal(covariance = exchangeable)"
    )]
    [InlineData(
        "response binary ~ x + (1 | g) { family binomial }\nresponse normal ~ x + (1 | g)\nrandom g ~ contaminated_normal"
    )]
    public void The_gradient_of_ep_is_that_of_its_value_to_the_error_of_the_sites_rules(string model)
    {
        var problem = Data.Under(model).Problem();
        var likelihood = new MarginalLikelihood(problem, LikelihoodStart.From(problem, StartingRoots.Roots(problem)));
        likelihood.Integrator = likelihood.Propagation(new());
        Check(likelihood, likelihood.Start.X, tolerance: 3e-3);
    }

    [Theory]
    [InlineData("response binary ~ x + weight + (1 | g) { family binomial; link probit }")]
    [InlineData("response size ~ x + weight + (1 | g) + (1 | rater) { family gamma }")]
    [InlineData("response count ~ weight + (x | g) + (1 | block) { family negative_binomial }")]
    public void The_modified_profiles_gradient_is_exact(string model)
    {
        var identification = new Identification(Data.Under(model).Problem().Responses[0]);
        var root = StageOne.Conditional(identification, adjustedDispersion: true);
        double[] coefficients = identification.WithoutAbsorbed(root.Model.Centre);
        double[] start =
        [
            .. identification.WithinLevels.Select(c => identification.System.Rows.Fixed.Of(coefficients)[c]),
        ];
        var profile = new ModifiedProfile(identification, root, coefficients, 30 * Matrix.Identity(start.Length));
        profile.ModifyAbout(start);
        Check(profile, start);
    }

    internal static void Check(Objective objective, double[] start, double tolerance = 1e-5)
    {
        var random = new RandomSource(3);
        double[] units =
        [
            .. objective.ApproximateHessian(start).Diagonal().Select(curvature => 1 / Math.Sqrt(curvature)),
        ];
        double[] x = [.. start.Select((value, i) => value + (0.3 * units[i] * random.NextNormal()))],
            gradient = objective.Evaluate(x).Gradient;
        for (int i = 0; i < x.Length; i++)
        {
            double Value(double steps) =>
                objective
                    .Evaluate([.. x.Select((value, j) => j == i ? value + (steps * 0.005 * units[i]) : value)])
                    .Value;
            Expect.Near(
                ((8 * (Value(1) - Value(-1))) - (Value(2) - Value(-2))) / (12 * 0.005),
                gradient[i] * units[i],
                tolerance,
                $"parameter {i}"
            );
        }
    }

    private static Sample Simulate()
    {
        var sample = Sample.Balanced(12, 8, seed: 7);
        var random = sample.Random;
        sample.With("block", i => i / 24).With("rater", _ => random.Next(5)).With("weight", i => 1 + (i % 3));
        double[] g = sample.Effects("g", 0.5),
            block = sample.Effects("block", 0.5);
        double Eta(int i) => (0.3 * sample["x"][i]) + g[i] + block[i];
        return sample
            .With("normal", i => i / 8 == 3 ? double.NaN : Eta(i) + random.NextNormal())
            .With("count", i => random.Count(random.GammaValue(Math.Exp(1 + Eta(i)), 0.4)))
            .With("size", i => random.GammaValue(Math.Exp(Eta(i)), 0.2))
            .With("binary", i => random.Success(Draws.Logistic(2 * Eta(i))))
            .With("rain", i => random.TweedieValue(Math.Exp(Eta(i)), 1.5, 1.4))
            .With("share", i => Draws.Logistic(Eta(i) + (0.5 * random.NextNormal())))
            .With("angle", i => (2 * Math.Atan(Eta(i) / 2)) + (0.4 * random.NextNormal()));
    }
}
