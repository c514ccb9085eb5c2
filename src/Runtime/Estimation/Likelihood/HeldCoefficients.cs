using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>A likelihood over θ and γ, where β = β₀ + Nγ, so that some combinations of β are held.</summary>
/// <param name="origin">All the parameters, with β₀.</param>
/// <param name="free">N</param>
internal sealed class HeldCoefficients(Objective whole, double[] origin, Matrix free) : Objective
{
    private readonly int variances = origin.Length - free.Rows;

    public override double ValueTolerance => whole.ValueTolerance;

    public override bool IsCostly => whole.IsCostly;

    public double[] Start => [.. origin.AsSpan(0, variances), .. new double[free.Columns]];

    /// <summary>From a change of θ and γ to that of all the parameters.</summary>
    public Matrix Embedding { get; } = Matrix.BlockDiagonal([Matrix.Identity(origin.Length - free.Rows), free]);

    public double[] Embed(double[] x) =>
        [.. x.AsSpan(0, variances), .. Simd.Add(origin.AsSpan(variances), free * x.AsSpan(variances))];

    public override Point Evaluate(double[] x)
    {
        var point = whole.Evaluate(Embed(x));
        return new Point(x, point.Value, Embedding.Transposed() * point.Gradient);
    }

    public override Matrix ApproximateHessian(double[] x) =>
        Embedding.Transposed().Sandwich(whole.ApproximateHessian(Embed(x)));

    public override double MaxStep(int parameter) =>
        parameter < variances ? whole.MaxStep(parameter) : base.MaxStep(parameter);

    /// <summary>Among all the parameters, where the held combinations are certain.</summary>
    public CoefficientErrors Embed(CoefficientErrors errors)
    {
        var (x, value, axes, unconverged) = errors.Optimum;
        if (unconverged is { } index && index >= variances)
            unconverged =
                variances + Descending(Indices(free.Rows).Map(row => Math.Abs(free[row, index - variances])))[0];
        var optimum = new Optimum(
            Embed(x),
            value,
            [.. axes.Map(axis => axis with { Direction = Embedding * axis.Direction })],
            unconverged
        );
        return new CoefficientErrors(optimum, free.Sandwich(errors.GivenVariances), errors.Moves.Map(free.Sandwich));
    }
}
