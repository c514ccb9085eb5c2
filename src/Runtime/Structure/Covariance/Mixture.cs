using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>A cluster's scale mixture as a function of the parameters that are estimated.</summary>
internal sealed class Mixture(MixtureIr ir, ScaleLaw distribution)
{
    private const double Step = 1e-3;

    private (double[] X, ScaleRule Rule)? last;

    public MixtureIr Ir { get; } = ir;

    public ImmutableArray<ParameterTransform> Free { get; } =
    [.. ir.Parameters.Filter(p => p.Value is null).Map(p => new ParameterTransform(p.Parameter))];

    /// <summary>The values of all the parameters, given or estimated.</summary>
    public double[] Values(ReadOnlySpan<double> x)
    {
        var values = new double[Ir.Parameters.Length];
        for (int p = 0, free = 0; p < values.Length; p++)
            values[p] = Ir.Parameters[p].Value ?? Free[free].ValueAt(x[free++]);
        return values;
    }

    public ScaleRule Rule(ReadOnlySpan<double> x)
    {
        if (last is { } known && x.SequenceEqual(known.X))
            return known.Rule;
        double[] point = [.. x];
        var rule = ScaleRule.Of(distribution, Values(point)) with
        {
            Slopes = [.. Indices(point.Length).Map(p => Slope(point, p))],
        };
        last = (point, rule);
        return rule;
    }

    /// <summary>
    /// The rule is defined by a search, so it has no formula to differentiate. A fourth-order difference is exact to
    /// rounding.
    /// </summary>
    private ScaleRule Slope(double[] x, int parameter)
    {
        ScaleRule? slope = null;
        foreach (var (steps, weight) in (ReadOnlySpan<(int, double)>)[(-2, 1), (-1, -8), (1, 8), (2, -1)])
        {
            double[] moved = [.. x];
            moved[parameter] += steps * Step;
            var rule = ScaleRule.Of(distribution, Values(moved));
            slope ??= new ScaleRule(new double[rule.Count], new double[rule.Count]);
            Simd.AddScaled(slope.Scales, weight / (12 * Step), rule.Scales);
            Simd.AddScaled(slope.LogWeights, weight / (12 * Step), rule.LogWeights);
        }
        return slope!;
    }
}
