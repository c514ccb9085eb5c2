using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Likelihood;

/// <summary>The restricted likelihood of any family, against REML and against its definition.</summary>
public class RestrictedTests
{
    [Theory]
    [InlineData("ep")]
    [InlineData("quadrature")]
    public void For_a_Gaussian_response_it_is_REML(string method)
    {
        const string Model = "where Days < 6 | Reaction > 300\nresponse Reaction ~ Days + (Days | Subject)\n";
        var exact = Expect.Example("sleepstudy", Model + "method laplace(reml = true)").Fit();
        var fit = Expect.Example("sleepstudy", Model + $"method {method}(reml = true)").Fit();
        Expect.Near(exact.Likelihood!.LogLikelihood, fit.Likelihood!.LogLikelihood, 1e-4);
        Expect.Close(
            exact.Clusters[0].StandardDeviations.Select(sd => sd.Value),
            fit.Clusters[0].StandardDeviations.Select(sd => sd.Value),
            1e-3
        );
        Expect.Close(
            exact.Responses[0].Fixed.Select(term => term.DegreesOfFreedom),
            fit.Responses[0].Fixed.Select(term => term.DegreesOfFreedom),
            0.05
        );
    }

    [Theory]
    [InlineData("ep")]
    [InlineData("quadrature")]
    public void For_counts_it_maximises_the_likelihood_less_half_the_log_curvature(string method)
    {
        var sample = Sample.Balanced(8, 6, seed: 3);
        double[] b = sample.Effects("g", 0.8);
        sample.With("y", i => sample.Random.Count(Math.Exp(0.5 + b[i])));
        var fit = sample.Fit($"response y ~ 1 + (1 | g) {{ family poisson }}\nmethod {method}(reml = true)");

        double LogLikelihood(double intercept, double sd) =>
            sample["y"]
                .Chunk(6)
                .Sum(level =>
                    Math.Log(
                        Enumerable
                            .Range(-200, 401)
                            .Sum(k =>
                                0.04
                                * Math.Exp(-0.04 * k * 0.04 * k / 2)
                                / Math.Sqrt(Math.Tau)
                                * level.Select(y => BruteForce.PoissonMass(y, intercept + (0.04 * k * sd))).Product()
                            )
                    )
                );
        (double Value, double Variance) Restricted(double sd)
        {
            double intercept = fit.Responses[0].Fixed[0].Estimate.Value;
            intercept += DenseResponse.OffsetOfMaximum(shift => LogLikelihood(intercept + shift, sd));
            double top = LogLikelihood(intercept, sd);
            double curvature =
                ((2 * top) - LogLikelihood(intercept + 0.01, sd) - LogLikelihood(intercept - 0.01, sd)) / 1e-4;
            return (top - (Math.Log(curvature / Math.Tau) / 2), 1 / curvature);
        }
        double estimate = fit.Clusters[0].StandardDeviations[0].Value;
        var (above, at, below) = (Restricted(estimate + 0.01), Restricted(estimate), Restricted(estimate - 0.01));
        double sdVariance = 1e-4 / ((2 * at.Value) - above.Value - below.Value);
        Expect.Near(at.Value, fit.Likelihood!.LogLikelihood, 3e-3);
        Expect.Near(0, (above.Value - below.Value) / 0.02 * Math.Sqrt(sdVariance), 0.01);
        double df =
            2 * at.Variance * at.Variance / (Math.Pow((above.Variance - below.Variance) / 0.02, 2) * sdVariance);
        Expect.Close(df, fit.Responses[0].Fixed[0].DegreesOfFreedom, 0.1);
    }

    [Fact]
    public void One_that_grows_without_end_is_refused()
    {
        var sample = Sample.Balanced(12, 3, seed: 1).With("y", i => i == 0 || i / 3 % 3 == 1 ? 1 : 0);
        Expect.Refuses(
            () => sample.Fit("response y ~ trt + (1 | g) { family binomial }\nmethod ep(reml = true)"),
            FitErrors.InfiniteVarianceKind
        );
    }
}
