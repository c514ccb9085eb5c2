using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// How a row's predictors may be off: a part that moves along the axes of the optimum, with all the other estimates,
/// and a part of its own.
/// </summary>
/// <param name="Moves">A row for each axis, and a column for each predictor.</param>
/// <param name="Covariance">Of its own part.</param>
internal sealed record PredictorErrors(Matrix Moves, Matrix Covariance)
{
    /// <summary>The axes of the optimum, and then rows whose outer products sum to <see cref="Covariance"/>.</summary>
    public Matrix Directions
    {
        get
        {
            var own = Root(Covariance);
            return new Matrix(Moves.Rows + own.Rows, Moves.Columns, [.. Moves.Values, .. own.Values]);
        }
    }

    /// <param name="ofFixed">For each predictor, its weights on the β of all responses, in our basis.</param>
    /// <param name="ofOthers">And those on the response's other coefficients.</param>
    public static PredictorErrors Of(SavedState state, PartsState parts, Matrix ofFixed, Matrix ofOthers)
    {
        // The optimum holds all the error of β under a likelihood, and none of it under the other methods.
        var covariance = state.FixedCovariance.Unconditional ?? state.FixedCovariance;
        var alongAxes = covariance.HasOwnLaw
            ? new Matrix(ofFixed.Rows, state.FixedMoves.Columns)
            : ofFixed * state.FixedMoves;
        return new PredictorErrors(
            (alongAxes + (ofOthers * parts.Moves)).Transposed(),
            ofFixed.Sandwich(covariance.Covariance) - alongAxes.Gram()
        );
    }

    /// <summary>
    /// The rows of a Cholesky factor that are not zero. The predictors' units may differ by any factor.
    /// </summary>
    public static Matrix Root(Matrix covariance)
    {
        double[] sizes = covariance.Diagonal().Map(variance => variance > 0 ? Math.Sqrt(variance) : 0);
        var upper = Matrix
            .Of(sizes.Length, sizes.Length, (i, j) =>
                sizes[i] * sizes[j] > 0 ? covariance[i, j] / sizes[i] / sizes[j] : 0
            )
            .Cholesky(1e-10);
        int[] kept = Indices(sizes.Length).Filter(i => upper[i, i] > 0);
        return Matrix.Of(kept.Length, sizes.Length, (a, j) => Math.Clamp(upper[kept[a], j], -1, 1) * sizes[j]);
    }

    /// <summary>
    /// A row for each of some functions of the predictors: how far it moves along each of the directions.
    /// </summary>
    /// <param name="at">Takes the moved row, and the axis of the optimum if it moved along one.</param>
    public Matrix DeltaMethod(RowPoint row, double[] values, Func<RowPoint, int?, double[]> at)
    {
        var directions = Directions;
        var moves = new Matrix(values.Length, directions.Rows);
        for (int d = 0; d < directions.Rows; d++)
        {
            double[] moved = at(row.Moved(Parts.Step, directions.Row(d)), d < Moves.Rows ? d : null);
            for (int f = 0; f < values.Length; f++)
                moves[f, d] = (moved[f] - values[f]) / Parts.Step;
        }
        return moves;
    }
}
