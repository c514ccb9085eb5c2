namespace CondInf.Runtime.Numerics;

/// <summary>A product Gauss-Hermite rule: ∫ g(z) dz / (2π)^(d/2) ≈ Σ exp(LogWeights) g(z).</summary>
/// <param name="Points">A row for each dimension, and a column for each point.</param>
internal sealed record HermiteGrid(Matrix Points, double[] LogWeights)
{
    private const double Stretch = 0.3;

    public int Count => LogWeights.Length;

    /// <param name="heavyTails">
    /// Moves each node z out to sinh(αz) / α, as a polynomial tail holds mass beyond any plain rule's reach.
    /// </param>
    public static HermiteGrid Of(int nodes, int dimensions, bool heavyTails = false)
    {
        double[] roots = Roots(nodes);
        double[] logWeights = Array.ConvertAll(roots, z =>
            (z * z / 2) - Math.Log(nodes) - (2 * Math.Log(Math.Abs(Polynomials(nodes, z).Previous)))
        );
        for (int i = 0; i < nodes && heavyTails; i++)
            (roots[i], logWeights[i]) = (
                Math.Sinh(Stretch * roots[i]) / Stretch,
                logWeights[i] + Math.Log(Math.Cosh(Stretch * roots[i]))
            );
        int count = (int)Math.Round(Math.Pow(nodes, dimensions));
        var grid = new HermiteGrid(new Matrix(dimensions, count), new double[count]);
        for (int point = 0; point < count; point++)
        {
            for (int d = 0, rest = point; d < dimensions; d++, rest /= nodes)
            {
                grid.Points[d, point] = roots[rest % nodes];
                grid.LogWeights[point] += logWeights[rest % nodes];
            }
        }
        return grid;
    }

    /// <summary>
    /// From the largest down, by Newton's method with the roots already found divided out. It converges from above, as
    /// all roots are real.
    /// </summary>
    private static double[] Roots(int nodes)
    {
        var roots = new double[nodes];
        for (int i = 0; i < nodes / 2; i++)
        {
            double z = i == 0 ? 2 * Math.Sqrt(nodes) : roots[i - 1] - (0.5 / Math.Sqrt(nodes));
            for (int step = 0; step < 500; step++)
            {
                var (value, previous) = Polynomials(nodes, z);
                double found = 0;
                for (int k = 0; k < i; k++)
                    found += 1 / (z - roots[k]);
                double move = value / ((Math.Sqrt(nodes) * previous) - (value * found));
                z -= move;
                if (Math.Abs(move) < 1e-14 * z)
                    break;
            }
            roots[i] = z;
            roots[nodes - 1 - i] = -z;
        }
        return roots;
    }

    /// <summary>
    /// The Hermite polynomials of this degree and the one below, orthonormal under the standard normal.
    /// </summary>
    private static (double Value, double Previous) Polynomials(int degree, double z)
    {
        double value = 1,
            previous = 0;
        for (int n = 0; n < degree; n++)
            (value, previous) = (((z * value) - (Math.Sqrt(n) * previous)) / Math.Sqrt(n + 1), value);
        return (value, previous);
    }
}
