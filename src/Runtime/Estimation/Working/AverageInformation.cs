using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The mean of REML's observed and expected information, ½ wᵢ'P wⱼ for the working variates wᵢ = Vᵢ P y (Gilmour,
/// Thompson and Cullis 1995). It costs a solve for each parameter, where differences would cost a factor and its
/// inverse. These are the parts that do not depend on the form of the residuals.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#the-average-information.</remarks>
internal static class AverageInformation
{
    /// <summary>Below this a factor takes milliseconds, and the Hessian itself is affordable.</summary>
    private const double MinOperations = 3e7;

    private const long MaxHeldNumbers = 20_000_000;

    /// <summary>Whether a factor is dear, and far dearer than a solve, and the variates fit in memory.</summary>
    public static bool Pays(ISolver solver, int parameters) =>
        solver.Operations > Math.Max(MinOperations, 10.0 * solver.Size)
        && (long)parameters * solver.Unknowns.Count <= MaxHeldNumbers;

    /// <summary>For each parameter of a cluster's Σ, the change (A S ∂Σ) of the components that stands for wᵢ.</summary>
    /// <param name="scores">S = Z'P y, with a row for each level and a column for each term.</param>
    public static Matrix[] Variates(ClusterModel cluster, double[] x, Matrix scores)
    {
        var shared = cluster.Prior.CovarianceTimes(scores);
        return CovarianceSlopes(cluster, x).Map(slope => shared * slope);
    }

    /// <param name="products">w'R⁻¹w</param>
    /// <param name="rightSides">M'R⁻¹wᵢ, in the unknowns.</param>
    public static Matrix Of(Matrix products, double[][] rightSides, IFactor factor, Workers workers)
    {
        var information = products.Copy();
        workers.For(rightSides.Length, i =>
        {
            double[] solved = factor.Solve(rightSides[i]);
            for (int j = 0; j < rightSides.Length; j++)
                information[i, j] -= Simd.Dot(solved, rightSides[j]);
        });
        return 0.5 * information.Symmetrised();
    }

    /// <summary>
    /// The columns of H⁻¹ for β. With T = R⁻¹M times these, the covariance of β̂ has the derivatives T'VᵢT. Null if
    /// they would take too much memory.
    /// </summary>
    public static double[][]? FixedColumns(IFactor factor, UnknownLayout layout) =>
        (long)layout.FixedCount * layout.Count > MaxHeldNumbers
            ? null
            : Indices(layout.FixedCount)
                .Map(k =>
                {
                    var unit = new double[layout.Count];
                    unit[layout.FixedStart + k] = 1;
                    return factor.Solve(unit);
                });

    /// <summary>Writes T'VᵢT for the parameters of a cluster's Σ.</summary>
    /// <param name="scores">Z'T: for each column of T, a row for each level.</param>
    public static void SetSlopes(ClusterModel cluster, double[] x, Matrix[] scores, Matrix[] slopes)
    {
        for (int k = 0; k < scores.Length; k++)
        {
            var variates = Variates(cluster, x, scores[k]);
            for (int p = 0; p < variates.Length; p++)
            {
                var slope = slopes[cluster.Offset + p];
                for (int l = 0; l <= k; l++)
                    slope[k, l] = slope[l, k] = Simd.Dot(variates[p].Values, scores[l].Values);
            }
        }
    }

    private static Matrix[] CovarianceSlopes(ClusterModel cluster, double[] x)
    {
        var transposed = cluster.Lambda(x).Transposed();
        return cluster.Derivatives(x).Map(derivative => 2 * (derivative * transposed).Symmetrised());
    }
}
