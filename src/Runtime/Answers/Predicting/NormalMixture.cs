using CondInf.Runtime.Numerics;
using MathNet.Numerics.RootFinding;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Normal distributions about zero, each with its probability: what is unknown of a linear predictor.
/// </summary>
internal sealed record NormalMixture((double Variance, double Weight)[] Parts)
{
    private const int MaxParts = 1024;

    public double Variance => Parts.Sum(part => part.Weight * part.Variance);

    public static NormalMixture Of(double variance) => new([(variance, 1)]);

    public NormalMixture Plus(double variance) =>
        new(Array.ConvertAll(Parts, part => (part.Variance + variance, part.Weight)));

    public NormalMixture Times(double factor) =>
        new(Array.ConvertAll(Parts, part => (part.Variance * factor * factor, part.Weight)));

    /// <summary>The sum with an independent scale mixture. Too many parts are merged with their neighbours.</summary>
    public NormalMixture Plus(double variance, double[] scales, double[] logWeights)
    {
        if (scales.Length == 1)
            return Plus(variance);
        (double Variance, double Weight)[] all =
        [
            .. Parts.SelectMany(part =>
                scales.Select((scale, k) => (part.Variance + (scale * variance), part.Weight * Math.Exp(logWeights[k])))
            ),
        ];
        return new(
            all.Length <= MaxParts
                ? all
                :
                [
                    .. all.Order()
                        .Chunk(scales.Length)
                        .Select(near =>
                            near.Sum(part => part.Weight) is > 0 and var weight
                                ? (near.Sum(part => part.Weight * part.Variance) / weight, weight)
                                : (near[0].Variance, 0)
                        ),
                ]
        );
    }

    public double Above(double x) => Parts.Sum(part => part.Weight * Tails.NormalAbove(x / Math.Sqrt(part.Variance)));

    /// <summary>Up to a constant factor.</summary>
    public double Density(double x) =>
        Parts.Sum(part => part.Weight * Math.Exp(-x * x / (2 * part.Variance)) / Math.Sqrt(part.Variance));

    /// <summary>Half the length of the central 95%. Chebyshev's inequality brackets it.</summary>
    public double HalfWidth95() =>
        Parts.Length == 1 || !(Variance > 0)
            ? Tails.Normal95 * Math.Sqrt(Variance)
            : Math.Sqrt(Variance) * Brent.FindRoot(x => Above(x * Math.Sqrt(Variance)) - 0.025, 1e-9, 4.5, 1e-10);

    /// <summary>
    /// Nodes and weights for the mean of a function that is smooth on the scale of one. The trapezoid rule converges
    /// geometrically.
    /// </summary>
    public (double[] Nodes, double[] Weights) Rule()
    {
        List<double> nodes = [];
        List<double> weights = [];
        foreach (var (variance, weight) in Parts.Where(part => part.Weight > 1e-14))
        {
            double sd = Math.Sqrt(variance);
            double step = Math.Clamp(0.25 / sd, 0.01, 0.75);
            int half = (int)((7 + Math.Min(sd, 6)) / step);
            double[] z = [.. Enumerable.Range(-half, (2 * half) + 1).Select(k => k * step)];
            double[] shares = Array.ConvertAll(z, value => Math.Exp(-value * value / 2));
            nodes.AddRange(Simd.Scaled(sd, z));
            weights.AddRange(Simd.Scaled(weight / Simd.Sum(shares), shares));
        }
        return ([.. nodes], [.. weights]);
    }
}
