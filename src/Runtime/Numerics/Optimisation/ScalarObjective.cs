namespace CondInf.Runtime.Numerics;

/// <summary>
/// A smooth function of one parameter on a log or logit scale, with its slope from central differences.
/// </summary>
internal sealed class ScalarObjective(Func<double, double> function, double curvatureGuess) : Objective
{
    private const double Step = 1e-3;

    public override Point Evaluate(double[] x)
    {
        double above = function(x[0] + Step);
        double below = function(x[0] - Step);
        return new Point(x, (above + below) / 2, [(above - below) / (2 * Step)]);
    }

    public override Matrix ApproximateHessian(double[] x) => new(1, 1, [curvatureGuess]);

    public override double MaxStep(int parameter) => 1.5;
}
