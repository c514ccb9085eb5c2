using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// 1/x = (2/π) ∫ dt / (x² + t²) over t > 0, as a short sum that holds for all x between two bounds a and b. It is the
/// midpoint rule in the elliptic integral u = ∫ dt / √((t² + a²)(t² + b²)), whose error falls as exp(-π²N / log(4b/a)).
/// </summary>
internal static class InverseRootRule
{
    private const int MaxDoublings = 7;

    /// <param name="tolerance">Relative to 1/x.</param>
    public static (double Node, double Weight)[] For(double low, double high, double tolerance)
    {
        double needed = Math.Log(4 / tolerance) * Math.Log(4 * high / low) / (Math.PI * Math.PI);
        int doublings = needed > 1 ? (int)Math.Min(MaxDoublings, Math.Ceiling(Math.Log2(needed))) : 0;
        double[] nodes = Midpoints(low, high, doublings);

        // The whole range of u is π/2 over the arithmetic-geometric mean.
        double mean = high;
        for (double geometric = low; mean - geometric > 1e-14 * mean; )
            (mean, geometric) = ((mean + geometric) / 2, Math.Sqrt(mean * geometric));
        return nodes.Map(t => (t, double.Hypot(t, low) * double.Hypot(t, high) / (mean * nodes.Length)));
    }

    /// <summary>Gauss's substitution s = (t - ab/t)/2 halves the midpoints, and takes a and b to their means.</summary>
    private static double[] Midpoints(double low, double high, int doublings)
    {
        double geometric = Math.Sqrt(low * high);
        if (doublings == 0)
            return [geometric];
        double[] upper = Midpoints(geometric, (low + high) / 2, doublings - 1).Map(s => s + double.Hypot(s, geometric));
        return [.. upper, .. upper.Map(t => low * high / t)];
    }
}
