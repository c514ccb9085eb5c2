using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Products with I ⊗ Σ, on vectors that are laid out as each response's coefficients.</summary>
internal static class LevelProducts
{
    public static double[][] Zeros(Problem problem) => problem.Responses.Map(rows => new double[rows.CoefficientCount]);

    /// <summary>Γv, where Γ is the covariance of all b.</summary>
    public static double[][] Times(Problem problem, Matrix[] covariances, double[][] vectors)
    {
        double[][] result = Zeros(problem);
        foreach (var cluster in problem.Components.Clusters)
            Add(cluster, covariances[cluster.Index], vectors, result);
        return result;
    }

    /// <summary>Adds a matrix over one cluster's terms times each level's part of the vectors.</summary>
    public static void Add(ClusterModel cluster, Matrix matrix, double[][] vectors, double[][] result)
    {
        for (int a = 0; a < cluster.Terms.Length; a++)
        {
            for (int b = 0; b < cluster.Terms.Length; b++)
            {
                double entry = matrix[a, b];
                var to = cluster.Terms[a];
                var from = cluster.Terms[b];
                for (int level = 0; level < cluster.Levels && entry != 0; level++)
                    Entry(result, to, level) += entry * Entry(vectors, from, level);
            }
        }
    }

    public static ref double Entry(double[][] vectors, RandomTerm term, int level) =>
        ref vectors[term.Response][term.Group.Offset + (level * term.Group.Width) + term.Index];

    /// <summary>∂Σ/∂θ for each parameter of a cluster's Σ.</summary>
    public static Matrix[] CovarianceSlopes(ClusterModel cluster, double[] x)
    {
        var transposed = cluster.Lambda(x).Transposed();
        return cluster.Derivatives(x).Map(derivative => 2 * (derivative * transposed).Symmetrised());
    }
}
