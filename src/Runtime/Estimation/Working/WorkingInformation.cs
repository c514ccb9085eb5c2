using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The <see cref="AverageInformation"/> of the working model at one point, from its cross products alone. The working
/// variate of a log λ is its response's residual.
/// </summary>
/// <param name="scales">The factor on each response's cross products.</param>
internal sealed class WorkingInformation(
    Problem problem,
    MixedModelEquations system,
    double[][] products,
    double[] scales,
    double[] x,
    IFactor factor
)
{
    private readonly ComponentModel components = problem.Components;
    private readonly Matrix[] lambdas = problem.Components.Lambdas(x);

    /// <param name="scores">M'We for each response's residuals e.</param>
    /// <param name="squares">e'We</param>
    public Matrix Average(double[][] scores, double[] squares)
    {
        double[][][] variates = components
            .Clusters.Map(cluster =>
                AverageInformation
                    .Variates(cluster, x, ByLevel(cluster, scores))
                    .Map(byLevel => AsCoefficients(cluster, byLevel))
            )
            .Flatten();
        var crossed = new Matrix(x.Length, x.Length);
        var rightSides = new double[x.Length][];
        for (int i = 0; i < x.Length; i++)
        {
            int response = i - variates.Length;
            double[][] weighted =
                response < 0
                    ? Weigh(variates[i])
                    : scores.Map((score, r) => r == response ? score : new double[score.Length]);
            rightSides[i] = system.Gather(weighted, lambdas);
            for (int j = 0; j <= i && j < variates.Length; j++)
                crossed[i, j] = crossed[j, i] = weighted.Map((own, r) => Simd.Dot(own, variates[j][r])).Sum();
            if (response >= 0)
                crossed[i, i] = squares[response];
        }
        return AverageInformation.Of(crossed, rightSides, factor, problem.Workers);
    }

    /// <summary>The derivative of the covariance of β̂ in each parameter. Null where it would take too much memory.</summary>
    public Matrix[]? FixedCovarianceSlopes()
    {
        if (AverageInformation.FixedColumns(factor, system.Unknowns) is not { } columns)
            return null;
        double[][][] scores = columns.Map(column => Weigh(system.Scatter(column, lambdas)));
        Matrix[] slopes = x.Map(_ => new Matrix(columns.Length, columns.Length));
        foreach (var cluster in components.Clusters)
            AverageInformation.SetSlopes(cluster, x, scores.Map(own => ByLevel(cluster, own)), slopes);
        for (int k = 0; k < columns.Length; k++)
        {
            double[][] coefficients = system.Scatter(columns[k], lambdas);
            for (int r = 0; r < coefficients.Length; r++)
            {
                var slope = slopes[components.Parameters + r];
                for (int l = 0; l <= k; l++)
                    slope[k, l] = slope[l, k] = Simd.Dot(coefficients[r], scores[l][r]);
            }
        }
        return slopes;
    }

    private static Matrix ByLevel(ClusterModel cluster, double[][] vectors) =>
        Matrix.Of(cluster.Levels, cluster.Terms.Length, (level, t) => Entry(cluster.Terms[t], vectors, level));

    private static ref double Entry(RandomTerm term, double[][] vectors, int level) =>
        ref term.Group.Of(vectors[term.Response], level)[term.Index];

    private double[][] AsCoefficients(ClusterModel cluster, Matrix byLevel)
    {
        double[][] vectors = problem.Responses.Map(rows => new double[rows.CoefficientCount]);
        for (int level = 0; level < byLevel.Rows; level++)
        {
            for (int t = 0; t < byLevel.Columns; t++)
                Entry(cluster.Terms[t], vectors, level) = byLevel[level, t];
        }
        return vectors;
    }

    private double[][] Weigh(double[][] coefficients) =>
        problem.Responses.Map((rows, r) => Simd.Scaled(scales[r], rows.Multiply(products[r], coefficients[r])));
}
