using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Simulation;

/// <summary>Draws the components of every level, and adds up η = x'β + z'b + offset.</summary>
internal static class LinearPredictors
{
    /// <returns>For each response and each of its predictors, of which the first is η, the value in each observation.</returns>
    public static double[][][] Draw(CompiledModel model, ModelDesign design, Truth truth, RandomSource random)
    {
        Matrix[] components =
        [
            .. truth.Clusters.Select((cluster, c) => Components(model, cluster, design.Clusters[c], random)),
            .. truth.Smooths.Select(curve => new Matrix(1, curve.Length, [.. curve])),
        ];
        return
        [
            .. design.Responses.Select((response, r) => Predictors(response, truth.Responses[r], truth, components)),
        ];
    }

    private static double[][] Predictors(ResponseDesign response, ResponseTruth own, Truth truth, Matrix[] components)
    {
        int count = response.Y.Length;
        double[] Fixed(double[]? offset, ImmutableArray<DesignColumn> columns, ImmutableArray<double> coefficients)
        {
            double[] values = offset is null ? new double[count] : [.. offset];
            DesignColumn.AddPredictor(columns, [.. coefficients], RowSet.All(count), values);
            return values;
        }

        // A row's own thresholds depend on its category, which is still to be drawn.
        double[][] predictors =
        [
            Fixed(response.Offset, response.Fixed, own.Coefficients),
            .. response.Predictors.Select(
                (other, k) =>
                    other.Ir.IsThreshold
                        ? new double[count]
                        : Fixed(other.Offset, other.Fixed, own.Predictors[k].Values)
            ),
        ];
        foreach (var (cluster, levels, columns) in response.Random)
        {
            int first = columns[0].IsPenalised
                ? 0
                : truth.Clusters[cluster].Terms.IndexOf(Truth.TermOf(response.Ir, columns[0]));
            foreach (var (term, column) in columns.Index())
            {
                for (int i = 0; i < count; i++)
                    predictors[column.Predictor][i] += components[cluster][levels[i], first + term] * column[i];
            }
        }
        return predictors;
    }

    /// <summary>A row for each level: √(s / E[s]) U'z, where Σ = U'U. Related levels then inherit from each other.</summary>
    private static Matrix Components(CompiledModel model, ClusterTruth truth, ClusterDesign design, RandomSource random)
    {
        int levels = design.Levels.Count;
        int terms = truth.Terms.Length;
        var factor = Matrix.Of(terms, terms, (i, j) => truth.Covariance[i][j]).Cholesky();
        var scales = truth.Ir.Mixture is { } mixture
            ? new ScaleSampler(model.ScaleLaws[mixture.KernelKey], [.. truth.MixtureParameters])
            : null;
        var components = new Matrix(levels, terms);
        for (int level = 0; level < levels; level++)
        {
            double size = Math.Sqrt(scales?.Draw(random) ?? 1);
            for (int k = 0; k < terms; k++)
                Simd.AddScaled(components.Row(level), size * random.NextNormal(), factor.Row(k));
        }
        if (design.Relationship is { } related)
        {
            related.Root.Solve(components);
            Simd.Scale(components.Values, Math.Sqrt(related.Scale));
        }
        return components;
    }
}
