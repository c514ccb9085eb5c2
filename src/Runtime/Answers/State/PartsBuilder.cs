using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Takes from a solved problem what a response's other predictors must keep.</summary>
internal static class PartsBuilder
{
    public static PartsState Of(FittedState solution, int response)
    {
        var rows = solution.Problem.Responses[response];
        var optimum = solution.Estimates.Optimum;
        double[] coefficients = solution.PredictorCoefficients(optimum.X, response);
        return new PartsState(
            rows.Predictors.Map(predictor => new PredictorState(
                predictor.Basis.ToUser * predictor.Of(coefficients),
                predictor.First,
                predictor.Basis.ToUser,
                predictor.Basis.Kept,
                AliasesOf(predictor, rows.Count)
            )),
            optimum.DeltaMethod(x => solution.PredictorCoefficients(x, response)),
            optimum.DeltaMethod(x => [ShapeAt(solution, response, x)]).Values,
            rows.Design.Thresholds?.Categories ?? [],
            solution.Thresholds(response, optimum.X),
            optimum.DeltaMethod(x => solution.Thresholds(response, x)),
            Following(solution, response)
        );
    }

    private static double ShapeAt(FittedState solution, int response, double[] x) =>
        solution.Estimates.Responses[response].ShapeParameter is { } index
            ? solution.Problem.Responses[response].FreeShape!.ValueAt(x[index])
            : 0;

    private static Alias[] AliasesOf(PredictorRows predictor, int rowCount)
    {
        var columns = predictor.Design.Fixed;
        int[] dropped = predictor.Basis.Dropped(columns.Length);
        if (dropped.Length == 0)
            return [];
        var triangle = Basis.KeepingAliased(columns.Map(column => column.Dense), rowCount).Triangle;
        return dropped.Map(column =>
        {
            double[] along = triangle.Select(predictor.Basis.Kept, [column]).Values;
            double size = Math.Sqrt(Simd.Dot(along, along));
            return new Alias(column, predictor.Basis.ToUser * along, size > 0 ? size : 1);
        });
    }

    /// <summary>A coefficient moves the levels' scores, and the mode moves by H⁻¹ times that.</summary>
    public static Matrix[] Following(FittedState solution, int response)
    {
        var rows = solution.Problem.Responses[response];
        var clusters = solution.Problem.Components.Clusters;
        int count = rows.PredictorCoefficients;
        Matrix[] following = clusters.Map(cluster => new Matrix(
            rows.On(cluster.Index) is null ? 0 : cluster.Levels * cluster.Unknowns,
            count
        ));
        if (count == 0 || rows.Clusters.IsEmpty || !solution.Factored.IsRegular)
            return following;

        double[][] slopes = ScoreSlopes(rows, solution.Coefficients(response), solution.Family(response));
        var equations = solution.Factored;
        for (int c = 0; c < count; c++)
        {
            var score = new double[equations.Unknowns];
            foreach (var group in rows.Clusters)
            {
                var toUnknowns = solution.Lambda(response, group.Cluster).Transposed();
                for (int level = 0; level < group.Levels; level++)
                    (toUnknowns * group.Of(slopes[c], level)).CopyTo(score, equations.Start(group.Cluster, level));
            }
            double[] move = equations.SolveGivenFixed(score);
            foreach (var group in rows.Clusters)
            {
                int width = clusters[group.Cluster].Unknowns;
                for (int at = 0; at < following[group.Cluster].Rows; at++)
                    following[group.Cluster][at, c] = move[equations.Start(group.Cluster, at / width) + (at % width)];
            }
        }
        return following;
    }

    /// <summary>The derivative of M's, for the rows' scores s, in each coefficient of the other predictors.</summary>
    private static double[][] ScoreSlopes(ResponseRows rows, double[] coefficients, FamilyParameters family) =>
        rows.Sweep(family, vectors: rows.PredictorCoefficients, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            foreach (var (k, predictor) in rows.Predictors.Index())
            {
                rows.Kernel.ByPredictor(tile.Rows, 1 + k, tile.Value, tile.Scores, tile.Curvatures);
                for (int c = 0; c < predictor.Width; c++)
                {
                    for (int slot = 0; slot < rows.Slots.Length; slot++)
                    {
                        Simd.Multiply(tile.Spare(0), tile.ScoreOf(slot), tile.Column(predictor.Basis.Columns[c]));
                        tile.AddScores(tile.Spare(0), predictor.First + c, slot);
                    }
                }
            }
        }).Vectors;
}
