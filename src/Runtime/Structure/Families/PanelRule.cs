using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Gauss's rule for the mean of a function over the unit interval, or over n evenly spaced points in it.
/// The second sums a smooth probability function over any number of counts from sixteen values.
/// </summary>
/// <param name="Even">
/// With <paramref name="Odd"/>, gives the two highest coefficients of the interpolant, which are small where the rule
/// can be trusted.
/// </param>
internal sealed record PanelRule(double[] Nodes, double[] Weights, double[] Even, double[] Odd)
{
    public const int Size = 16;

    /// <summary>Beyond 2^30 points the rule is that of the interval, to rounding.</summary>
    private const int Finest = 30;

    private static readonly Lazy<PanelRule>[] ByPowerOfTwo =
    [
        .. Enumerable.Range(0, Finest + 1).Select(power => new Lazy<PanelRule>(() => Of(Math.ScaleB(1, power)))),
    ];

    public static PanelRule Continuous => ByPowerOfTwo[Finest].Value;

    /// <param name="points">A power of two, above <see cref="Size"/>.</param>
    public static PanelRule Discrete(double points) => ByPowerOfTwo[Math.Min(Math.ILogB(points), Finest)].Value;

    /// <summary>Golub and Welsch's method, on the recurrence of Gram's polynomials.</summary>
    private static PanelRule Of(double points)
    {
        double Coupling(int k) => k * Math.Sqrt((1 - (k / points * (k / points))) / ((4 * k * k) - 1));
        var (values, vectors) = Matrix
            .Of(Size, Size, (i, j) => Math.Abs(i - j) == 1 ? Coupling(Math.Max(i, j))
                : i == j ? 1
                : 0)
            .Eigen();
        int[] order = [.. Enumerable.Range(0, Size).OrderBy(i => values[i])];
        double[] Against(int degree) => Array.ConvertAll(order, i => vectors[i, 0] * vectors[i, degree]);
        return new PanelRule(
            Array.ConvertAll(order, i => values[i] / 2),
            Against(0),
            Against(Size - 2),
            Against(Size - 1)
        );
    }
}
