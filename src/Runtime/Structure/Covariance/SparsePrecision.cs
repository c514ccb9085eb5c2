using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The covariances whose inverse is zero off the edges of a graph. With a unit lower triangle T, the rows of L are
/// those of T⁻¹, each rescaled to its standard deviation, so Σ⁻¹ has the zeros of T'T in any units. An entry of T on an
/// edge is the sinh of a parameter, which for a lone edge is Fisher's z. Every other entry is the one that makes T'T
/// zero there: this serves any graph, and in the chosen order such entries vanish for a decomposable one. A correlation
/// of ±1 is reached only in the limit.
/// </summary>
internal sealed class SparsePrecision : CovarianceStructure
{
    private readonly int[] order;
    private readonly (int Row, int Column)[] edges;

    public SparsePrecision(int terms, Func<int, int, bool> joined)
    {
        // Maximum cardinality search: next comes the term with most neighbours among the earlier ones.
        List<int> placed = [];
        while (placed.Count < terms)
            placed.Add(Indices(terms).Except(placed).MaxBy(term => placed.Count(other => joined(term, other))));
        order = [.. placed];
        edges =
        [
            .. Indices(terms).SelectMany(i => Indices(i).Filter(j => joined(order[i], order[j])).Map(j => (i, j))),
        ];
    }

    public override int Parameters => order.Length + edges.Length;

    public override int Columns => order.Length;

    public override Matrix Factor(ReadOnlySpan<double> theta) => WithSlope(theta, parameter: -1).Factor;

    public override Matrix Derivative(ReadOnlySpan<double> theta, int parameter) => WithSlope(theta, parameter).Slope;

    /// <summary>Regresses each term on its earlier neighbours.</summary>
    public override double[] Start(Matrix covariance)
    {
        var all = Correlations(covariance).Select(order, order);
        all = (0.9 * all) + (0.1 * Matrix.Identity(Columns));
        List<double> theta = [.. order.Map(term => Math.Sqrt(covariance[term, term]))];
        var residualSds = new double[Columns];
        for (int i = 0; i < Columns; i++)
        {
            int[] parents = edges.Filter(edge => edge.Row == i).Map(edge => edge.Column);
            double[] toParents = all.Select([i], parents).Values;
            double[] slopes = all.Select(parents, parents).Inverse() * toParents;
            residualSds[i] = Math.Sqrt(1 - Simd.Dot(slopes, toParents));
            theta.AddRange(parents.Map((parent, k) => Math.Asinh(-slopes[k] * residualSds[parent] / residualSds[i])));
        }
        return [.. theta];
    }

    public override int? TermOf(int parameter) =>
        order[parameter < Columns ? parameter : edges[parameter - Columns].Row];

    private (Matrix Factor, Matrix Slope) WithSlope(ReadOnlySpan<double> theta, int parameter)
    {
        var (triangle, change) = Triangle(theta[Columns..], parameter - Columns);
        var inverse = triangle.Transposed().TriangularInverse().Transposed();
        var inverseSlope = -1 * (inverse * change * inverse);
        Matrix factor = new(Columns, Columns);
        Matrix slope = new(Columns, Columns);
        for (int i = 0; i < Columns; i++)
        {
            double norm = Math.Sqrt(Simd.Dot(inverse.Row(i), inverse.Row(i)));
            double growth = Simd.Dot(inverse.Row(i), inverseSlope.Row(i)) / (norm * norm);
            Simd.AddScaled(factor.Row(order[i]), theta[i] / norm, inverse.Row(i));
            Simd.AddScaled(slope.Row(order[i]), theta[i] / norm, inverseSlope.Row(i));
            Simd.AddScaled(
                slope.Row(order[i]),
                ((i == parameter ? 1 : 0) - (theta[i] * growth)) / norm,
                inverse.Row(i)
            );
        }
        return (factor, slope);
    }

    /// <summary>T, and its derivative in the parameter of one edge.</summary>
    private (Matrix Triangle, Matrix Change) Triangle(ReadOnlySpan<double> theta, int edge)
    {
        Matrix triangle = Matrix.Identity(Columns);
        Matrix change = new(Columns, Columns);
        for (int i = Columns - 1, next = edges.Length - 1; i > 0; i--)
        {
            for (int j = i - 1; j >= 0; j--)
            {
                if (next >= 0 && edges[next] == (i, j))
                {
                    triangle[i, j] = Math.Sinh(theta[next]);
                    change[i, j] = next == edge ? Math.Cosh(theta[next]) : 0;
                    next--;
                    continue;
                }
                for (int k = i + 1; k < Columns; k++)
                {
                    triangle[i, j] -= triangle[k, i] * triangle[k, j];
                    change[i, j] -= (change[k, i] * triangle[k, j]) + (triangle[k, i] * change[k, j]);
                }
            }
        }
        return (triangle, change);
    }
}
