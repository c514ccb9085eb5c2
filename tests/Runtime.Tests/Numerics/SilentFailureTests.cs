using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Numerics;

/// <summary>Numerical steps that fail must not return a plausible number.</summary>
public class SilentFailureTests
{
    [Fact]
    public void An_indefinite_matrix_has_no_inverse_and_a_semidefinite_one_a_generalised_one()
    {
        Assert.All(new Matrix(2, 2, [1, 2, 2, 1]).Inverse().Values, value => Assert.True(double.IsNaN(value)));
        Assert.All(new Matrix(2, 2, [0, 1, 1, 0]).Inverse().Values, value => Assert.True(double.IsNaN(value)));
        Assert.Equal([0.25, 0, 0, 0], new Matrix(2, 2, [4, 2, 2, 1]).Inverse().Values);
    }

    [Fact]
    public void A_saddle_is_left_however_loosely_the_value_is_known()
    {
        var optimum = Minimiser.Minimise(new DoubleWell(), [0]);
        Assert.Null(optimum.UnconvergedParameter);
        Expect.Near(1.5, Math.Abs(optimum.X[0]), 1e-3);
    }

    [Fact]
    public void A_profile_that_cannot_be_followed_has_no_end()
    {
        var problem = Expect.Example("sleepstudy", "response Reaction ~ Days + (1 | Subject)").Problem();
        var likelihood = new MarginalLikelihood(problem, LikelihoodStart.From(problem, StartingRoots.Roots(problem)));
        var optimum = Minimiser.Minimise(likelihood, likelihood.Start.X);
        var profile = new ProfileIntervals(likelihood, optimum);
        var estimate = new IntervalEstimate(optimum.X[0], optimum.StandardError(0), 0, 0);
        var refined = profile.Refine(
            estimate,
            x => x[0] > estimate.Value + (0.5 * estimate.StandardError) ? double.NaN : x[0],
            0,
            1000
        );
        Assert.True(double.IsNaN(refined.Upper));
        Assert.InRange(refined.Lower, 1, estimate.Value);
        Assert.Equal(1, profile.Failures);
    }

    /// <summary>(x² - 1.5²)² / 40, whose wells are shallower than its tolerance.</summary>
    private sealed class DoubleWell : Objective
    {
        public override double ValueTolerance => 0.5;

        public override Point Evaluate(double[] x) =>
            new(x, Math.Pow((x[0] * x[0]) - 2.25, 2) / 40, [x[0] * ((x[0] * x[0]) - 2.25) / 10]);

        public override Matrix ApproximateHessian(double[] x) => new(1, 1, [1]);
    }
}
