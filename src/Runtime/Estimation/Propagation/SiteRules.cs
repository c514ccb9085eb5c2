using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The ladder of rules for a site of some dimension. It starts with Gauss-Hermite rules, which suit a nearly normal
/// site, and goes on with ever finer lattices, which also resolve a step.
/// </summary>
internal sealed class SiteRules
{
    private const double CoarsestStep = 0.7,
        Stretch = 0.25,
        MaxPoints = 12_000;

    private static readonly SiteRules[] ByDimension =
    [
        new(1, [5, 7, 9, 13], 1e-4, 7.5),
        new(2, [5, 7, 9, 13], 1e-3, 6),
        new(3, [3, 5, 7, 9, 13], 1e-2, 5.5),
        new(4, [3, 5, 7], 3e-2, 5.5),
    ];

    private readonly int dimension;
    private readonly int[] hermiteNodes;
    private readonly double radius;
    private readonly HermiteGrid?[] rules;

    private SiteRules(int dimension, int[] hermiteNodes, double tolerance, double radius)
    {
        this.dimension = dimension;
        this.hermiteNodes = hermiteNodes;
        this.radius = radius;
        Tolerance = tolerance;
        int lattices = 0;
        while (Math.Pow(2 * radius / Step(lattices), dimension) <= MaxPoints)
            lattices++;
        rules = new HermiteGrid?[hermiteNodes.Length + lattices];
    }

    /// <summary>How far a rule may miss the identities that the exact moments satisfy.</summary>
    public double Tolerance { get; }

    public int Count => rules.Length;

    /// <summary>Two threads may both build a rule, and get the same one.</summary>
    public HermiteGrid this[int rung] =>
        rules[rung] ??=
            rung < hermiteNodes.Length
                ? HermiteGrid.Of(hermiteNodes[rung], dimension)
                : Lattice(Step(rung - hermiteNodes.Length));

    public static SiteRules Of(int dimension) => ByDimension[dimension - 1];

    private static double Step(int lattice) => CoarsestStep / Math.Pow(2, lattice / 2.0);

    /// <summary>The trapezoid rule in ξ on a ball, where z = sinh(αξ) / α reaches into a skewed tail.</summary>
    private HermiteGrid Lattice(double step)
    {
        int half = (int)(radius / step);
        int side = (2 * half) + 1;
        List<double[]> inside = [];
        for (int point = 0; point < Math.Pow(side, dimension); point++)
        {
            var xi = new double[dimension];
            for (int d = 0, rest = point; d < dimension; d++, rest /= side)
                xi[d] = ((rest % side) - half) * step;
            if (Simd.Dot(xi, xi) <= radius * radius)
                inside.Add(xi);
        }
        var points = Matrix.Of(dimension, inside.Count, (d, k) => Math.Sinh(Stretch * inside[k][d]) / Stretch);
        double[] logWeights =
        [
            .. inside.ConvertAll(xi =>
                xi.Sum(value => Math.Log(step * Math.Cosh(Stretch * value) / Math.Sqrt(Math.Tau)))
            ),
        ];
        return new HermiteGrid(points, logWeights);
    }
}
