using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Xunit.Abstractions;

namespace CondInf.Runtime.Tests.Uncertainty;

/// <summary>Robust standard errors outside the Gaussian family, where no peer has them.</summary>
public class RobustCoverageTests(ITestOutputHelper output)
{
    private const double Slope = 0.3;

    [Theory]
    [InlineData("poisson", "laplace")]
    [InlineData("poisson", "conditional")]
    [InlineData("poisson", "pql")]
    [InlineData("gaussian", "laplace")]
    public void Intervals_cover_under_a_wrong_model(string family, string method)
    {
        int sets = 60 * Analysed.Effort;
        int plain = 0;
        int robust = 0;
        string model = $"response y ~ x + trt + (1 | g) {{ family {family} }}; method {method}(se = robust)";
        for (int seed = 0; seed < sets; seed++)
        {
            var own = (family == "poisson" ? Overdispersed(seed) : WithSlopes(seed)).Under(model);
            var plainModel = own.Model with { Ir = own.Model.Ir with { Method = new(own.Model.Ir.Method.Kind) } };
            robust += Covers(own.Fit());
            plain += Covers((own with { Model = plainModel }).Fit());
        }
        output.WriteLine($"{family}, {method}: {plain} of {sets} by the model, {robust} robust");
        Assert.InRange((double)plain / sets, 0, 0.8);
        Expect.Near(0.95, (double)robust / sets, 0.01 + (3 * Math.Sqrt(0.95 * 0.05 / sets)));

        static int Covers(Fit fit) => fit.Responses[0].Fixed[1].Estimate is { Lower: < Slope, Upper: > Slope } ? 1 : 0;
    }

    /// <summary>With this many levels the correction is small, and the plain sandwich is the reference.</summary>
    [Fact]
    public void Sparse_binary_levels_have_the_sandwich_of_the_exact_likelihood()
    {
        const int Levels = 300;
        const int Size = 3;
        var sample = Sample.Balanced(Levels, Size, seed: 5);
        double[] effects = sample.Effects("g", 2.5);
        double[] slopes = sample.Effects("g", 1);
        double[] x = sample["x"];
        sample.With("y", row =>
            sample.Random.Success(Draws.Logistic(effects[row] - 1 + ((1.5 + slopes[row]) * x[row])))
        );
        var fit = sample.Fit("response y ~ x + (1 | g) { family binomial }; method quadrature(se = robust)");
        var terms = fit.Responses[0].Fixed;
        var best = new DenseVector([
            terms[0].Estimate.Value,
            terms[1].Estimate.Value,
            Math.Sqrt(fit.Clusters[0].Covariance[0][0]),
        ]);

        // Each level's score in the intercept, the slope and σ, by the trapezoid rule over u.
        Matrix<double> Scores(Vector<double> at)
        {
            var scores = new DenseMatrix(Levels, 3);
            for (int level = 0; level < Levels; level++)
            {
                double mass = 0;
                for (double u = -7; u <= 7; u += 0.2)
                {
                    double density = Math.Exp(-u * u / 2);
                    double total = 0;
                    double byX = 0;
                    for (int row = level * Size; row < (level + 1) * Size; row++)
                    {
                        double residual = sample["y"][row] - Draws.Logistic(at[0] + (at[1] * x[row]) + (at[2] * u));
                        density *= 1 - Math.Abs(residual);
                        total += residual;
                        byX += residual * x[row];
                    }
                    mass += density;
                    scores[level, 0] += density * total;
                    scores[level, 1] += density * byX;
                    scores[level, 2] += density * total * u;
                }
                scores.SetRow(level, scores.Row(level) / mass);
            }
            return scores;
        }
        var hessian = DenseMatrix.OfRowVectors(
            DenseMatrix
                .CreateIdentity(3)
                .EnumerateRows()
                .Select(unit => (Scores(best + (1e-4 * unit)) - Scores(best - (1e-4 * unit))).ColumnSums() / 2e-4)
        );
        var errors = (Scores(best) * hessian.Inverse()).ColumnNorms(2);
        output.WriteLine(
            $"{errors[0]} {errors[1]}: {terms[0].Estimate.StandardError} {terms[1].Estimate.StandardError}"
        );
        Expect.Close(errors.Take(2), terms.Select(term => term.Estimate.StandardError), 0.015);
    }

    /// <summary>Counts whose mean has a gamma factor for each row, which the model leaves out.</summary>
    private static Sample Overdispersed(int seed)
    {
        var sample = Sample.Balanced(20, 8, seed);
        double[] effects = sample.Effects("g", 0.5);
        return sample.With("y", row =>
            sample.Random.Count(sample.Random.GammaValue(Math.Exp(2 + effects[row] + (Slope * sample["x"][row])), 0.5))
        );
    }

    private static Sample WithSlopes(int seed)
    {
        var sample = Sample.Balanced(12, 15, seed);
        double[] effects = sample.Effects("g", 1);
        double[] slopes = sample.Effects("g", 1);
        return sample.With("y", row =>
            effects[row] + ((Slope + slopes[row]) * sample["x"][row]) + sample.Random.NextNormal()
        );
    }
}
