namespace CondInf.Runtime.Numerics;

/// <summary>A negative log likelihood, or something on its scale: a rise of one half is one standard error.</summary>
internal abstract class Objective
{
    /// <summary>
    /// Changes of the value below this may be rounding, as with a response near 1e9, and the gradient judges a step
    /// instead.
    /// </summary>
    public virtual double ValueTolerance => 3e-5;

    /// <summary>Whether one evaluation takes so long that the Hessian should come from one-sided differences.</summary>
    public virtual bool IsCostly => false;

    /// <summary>The step of the Hessian's differences, in standard errors. A gradient with an error of its own needs a longer one.</summary>
    public virtual double DifferenceStep => 1e-3;

    /// <summary>The squared distance from the minimum, in standard errors, that the gradient can still tell from zero.</summary>
    public virtual double Resolution => 1e-11;

    /// <summary>The value and gradient. The value is not finite where the model does not exist.</summary>
    public abstract Point Evaluate(double[] x);

    /// <summary>The same with <see cref="Point.Information"/>, where that is much cheaper than differences.</summary>
    public virtual Point EvaluateInformed(double[] x) => Evaluate(x);

    /// <summary>
    /// A positive semidefinite guess at the Hessian, definite at the start. It carries the scale of the parameters.
    /// </summary>
    public abstract Matrix ApproximateHessian(double[] x);

    /// <summary>
    /// The most that one step may change a parameter. It keeps a log or logit from leaping onto a plateau.
    /// </summary>
    public virtual double MaxStep(int parameter) => double.PositiveInfinity;

    /// <summary>The change of the value over a step. Where that is too small to trust, the trapezoid rule on the slopes gives it.</summary>
    public double Change(Point from, Point to, double[] direction, double length)
    {
        double change = to.Value - from.Value;
        if (!(Math.Abs(change) < ValueTolerance + (1e-13 * Math.Abs(from.Value))))
            return change;
        return length * (Simd.Dot(from.Gradient, direction) + Simd.Dot(to.Gradient, direction)) / 2;
    }
}

internal sealed record Point(double[] X, double Value, double[] Gradient)
{
    /// <summary>A positive semidefinite matrix that is near the Hessian at an interior minimum.</summary>
    public Matrix? Information { get; init; }

    public bool IsFinite => double.IsFinite(Value) && double.IsFinite(Simd.Sum(Gradient));

    public static Point Infeasible(double[] x) => new(x, double.PositiveInfinity, new double[x.Length]);
}
