namespace CondInf.Runtime.Numerics;

/// <summary>An objective over some of its parameters, with the others held at <paramref name="origin"/>.</summary>
internal sealed class Subspace(Objective whole, double[] origin, int[] free) : Objective
{
    public override double ValueTolerance => whole.ValueTolerance;

    public override double DifferenceStep => whole.DifferenceStep;

    public override double Resolution => whole.Resolution;

    public override bool IsCostly => whole.IsCostly;

    public double[] Start => Restrict(origin);

    public override Point Evaluate(double[] x) => Restrict(whole.Evaluate(Embed(x, origin)));

    public override Point EvaluateInformed(double[] x) => Restrict(whole.EvaluateInformed(Embed(x, origin)));

    public override Matrix ApproximateHessian(double[] x) =>
        whole.ApproximateHessian(Embed(x, origin)).Select(free, free);

    public override double MaxStep(int parameter) => whole.MaxStep(free[parameter]);

    /// <summary>The same optimum among all the parameters, where the held ones are certain.</summary>
    public Optimum Embed(Optimum optimum) =>
        optimum with
        {
            X = Embed(optimum.X, origin),
            Gradient = Embed(optimum.Gradient, new double[origin.Length]),
            Axes =
            [
                .. optimum.Axes.Map(axis => axis with { Direction = Embed(axis.Direction, new double[origin.Length]) }),
            ],
            UnconvergedParameter = optimum.UnconvergedParameter is { } index ? free[index] : null,
        };

    private Point Restrict(Point point) =>
        new(Restrict(point.X), point.Value, Restrict(point.Gradient))
        {
            Information = point.Information?.Select(free, free),
        };

    private double[] Restrict(double[] all) => Array.ConvertAll(free, index => all[index]);

    private double[] Embed(double[] x, double[] rest)
    {
        double[] all = [.. rest];
        for (int i = 0; i < free.Length; i++)
            all[free[i]] = x[i];
        return all;
    }
}
