using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The directions Gᵢ in which V may be wrong: Z (I ⊗ dΣ) Z' for a basis of each cluster's changes dΣ, and then W⁻¹ on
/// the rows of each response with a free λ. The adjustment depends only on their span.
/// </summary>
internal sealed class VarianceDirections
{
    private readonly Problem problem;

    public VarianceDirections(Problem problem, FittedPoint point)
    {
        this.problem = problem;
        double[] x = point.ForTangents();
        Changes = problem.Components.Clusters.Map(cluster =>
            Orthonormal(LevelProducts.CovarianceSlopes(cluster, x), point.TermVariances(cluster).Map(Math.Sqrt))
        );
        Dispersions = Indices(problem.Responses.Length).Filter(r => problem.Responses[r].HasFreeDispersion);
    }

    /// <summary>Each cluster's dΣ.</summary>
    public Matrix[][] Changes { get; }

    /// <summary>The responses with a free λ.</summary>
    public int[] Dispersions { get; }

    public int FirstDispersion => First(Changes.Length);

    public int Count => FirstDispersion + Dispersions.Length;

    /// <summary>Where a cluster's directions start.</summary>
    public int First(int cluster) => Changes.AsSpan(0, cluster).Sum(own => own.Length);

    /// <summary>The coefficients o with Σᵢ weightᵢ Gᵢ WMt = Mo.</summary>
    /// <param name="scores">Ct</param>
    public double[][] Times(ReadOnlySpan<double> weights, double[][] residual, double[][] scores)
    {
        double[][] result = LevelProducts.Zeros(problem);
        int next = 0;
        foreach (var cluster in problem.Components.Clusters)
        {
            var sum = new Matrix(cluster.Terms.Length, cluster.Terms.Length);
            foreach (var change in Changes[cluster.Index])
                sum.Add(weights[next++], change);
            LevelProducts.Add(cluster, sum, scores, result);
        }
        foreach (int r in Dispersions)
            Simd.AddScaled(result[r], weights[next++], residual[r]);
        return result;
    }

    /// <summary>Gram-Schmidt in units of each term's size, without the changes that earlier ones determine.</summary>
    private static Matrix[] Orthonormal(Matrix[] slopes, double[] sizes)
    {
        int order = sizes.Length;
        List<Matrix> basis = [];
        foreach (var slope in slopes)
        {
            var left = Matrix.Of(order, order, (a, b) => slope[a, b] / sizes[a] / sizes[b]);
            double before = Simd.Dot(left.Values, left.Values);
            for (int round = 0; round < 2; round++)
            {
                foreach (var earlier in basis)
                    left.Add(-Simd.Dot(left.Values, earlier.Values), earlier);
            }
            double after = Simd.Dot(left.Values, left.Values);
            if (after > 1e-24 * before)
                basis.Add(1 / Math.Sqrt(after) * left);
        }
        return [.. basis.ConvertAll(unit => Matrix.Of(order, order, (a, b) => unit[a, b] * sizes[a] * sizes[b]))];
    }
}
