using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>A likelihood over θ and γ, where β = β₀ + Nγ, so that some combinations of β are held.</summary>
/// <param name="origin">All the parameters, with β₀.</param>
internal sealed class HeldCoefficients(Objective whole, double[] origin, Holding holding) : Objective
{
    private readonly Matrix free = holding.Free;
    private readonly int variances = origin.Length - holding.Free.Rows;

    public override double ValueTolerance => whole.ValueTolerance;

    public override bool IsCostly => whole.IsCostly;

    public double[] Start => [.. origin.AsSpan(0, variances), .. new double[free.Columns]];

    /// <summary>From a change of θ and γ to that of all the parameters.</summary>
    public Matrix Embedding { get; } =
        Matrix.BlockDiagonal([Matrix.Identity(origin.Length - holding.Free.Rows), holding.Free]);

    public double[] Embed(double[] x) =>
        [.. x.AsSpan(0, variances), .. Simd.Add(origin.AsSpan(variances), free * x.AsSpan(variances))];

    public override Point Evaluate(double[] x)
    {
        var point = whole.Evaluate(Embed(x));
        double[] gradient = Embedding.Transposed() * point.Gradient;
        Simd.AddScaled(gradient.AsSpan(0, variances), 1, holding.Slopes);
        return new Point(x, point.Value + Simd.Dot(holding.Slopes, x.AsSpan(0, variances)), gradient);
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

/// <param name="Free">N, along whose columns β may move.</param>
/// <param name="Slopes">In θ, of what the estimation of the held combinations adds to the criterion.</param>
internal sealed record Holding(Matrix Free, double[] Slopes);
