using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A few values of a mixture's scale with their probabilities, normalised to a mean of one, that stand for its law.
/// </summary>
internal sealed record ScaleRule(double[] Scales, double[] LogWeights)
{
    private const int Nodes = 32;

    /// <summary>The rule ends where the density has fallen by this many units of log.</summary>
    private const double Depth = 22,
        Reach = 60;

    public static ScaleRule Normal { get; } = new([1], [0]);

    /// <summary>For each estimated parameter, the derivatives of the scales and of the log weights.</summary>
    public ImmutableArray<ScaleRule> Slopes { get; init; } = [];

    public int Count => Scales.Length;

    public static ScaleRule Of(ScaleLaw distribution, double[] parameters)
    {
        var (scales, weights) =
            distribution.AtomCount > 0
                ? Atoms(distribution, parameters)
                : Midpoints(t => distribution.LogDensity(Math.Exp(t), parameters) + t);
        Simd.Softmax(weights);
        return new ScaleRule(Simd.Scaled(1 / Simd.Dot(scales, weights), scales), Array.ConvertAll(weights, Math.Log));
    }

    public double Draw(Random random)
    {
        double left = Count > 1 ? random.NextDouble() : 0;
        for (int k = 0; k < Count - 1; k++)
        {
            left -= Math.Exp(LogWeights[k]);
            if (!(left > 0))
                return Scales[k];
        }
        return Scales[^1];
    }

    private static (double[] Scales, double[] LogWeights) Atoms(ScaleLaw distribution, double[] parameters)
    {
        double[] scales = new double[distribution.AtomCount];
        double[] probabilities = new double[distribution.AtomCount];
        distribution.Atoms(parameters, scales, probabilities);
        return (scales, Array.ConvertAll(probabilities, Math.Log));
    }

    /// <summary>
    /// The midpoint rule in ξ, where log s = mode + width · sinh ξ. It converges geometrically for a smooth density,
    /// and its nodes move smoothly with the parameters. The upper end is set by s times the density, for the sake of
    /// the mean.
    /// </summary>
    private static (double[] Scales, double[] LogWeights) Midpoints(Func<double, double> logDensity)
    {
        double mode = Mode(logDensity);
        double floor = logDensity(mode) - Depth;
        double below = Extent(d => logDensity(mode - d) > floor);
        double above = Extent(d => logDensity(mode + d) + d > floor);
        double width = Math.Max(Math.Min(below, above), 0.1 * Math.Max(below, above)) / 1.5;
        double first = -Math.Asinh(below / width);
        double step = (Math.Asinh(above / width) - first) / Nodes;
        double[] scales = new double[Nodes];
        double[] logWeights = new double[Nodes];
        for (int k = 0; k < Nodes; k++)
        {
            double xi = first + ((k + 0.5) * step);
            double t = mode + (width * Math.Sinh(xi));
            scales[k] = Math.Exp(t);
            logWeights[k] = logDensity(t) + Math.Log(Math.Cosh(xi));
        }
        return (scales, logWeights);
    }

    private static double Mode(Func<double, double> f)
    {
        double best = 0;
        double highest = double.NegativeInfinity;
        for (double span = 40; span > 1e-6; span /= 8)
        {
            int steps = span == 40 ? 320 : 8;
            double centre = best;
            for (int i = -steps; i <= steps; i++)
            {
                double t = centre + (span * i / steps);
                double value = f(t);
                (best, highest) = value > highest ? (t, value) : (best, highest);
            }
        }
        return best;
    }

    private static double Extent(Func<double, bool> inside)
    {
        double low = 0;
        double high = Reach;
        for (int i = 0; i < 50; i++)
            (low, high) = inside((low + high) / 2) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return low;
    }
}
