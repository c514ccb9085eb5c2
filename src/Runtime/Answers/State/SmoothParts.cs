using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Answers;

/// <summary>A curve also follows the coefficients of other predictors, such as those of extra zeros.</summary>
internal static class SmoothParts
{
    /// <summary>How far that moves each coefficient along each axis of the optimum.</summary>
    public static Matrix Moves(FittedState solution, SmoothCoefficients coefficients)
    {
        var optimum = solution.Estimates.Optimum;
        var moves = new Matrix(coefficients.Count, optimum.Axes.Length);
        foreach (var (r, rows) in solution.Problem.Responses.Index())
        {
            if (!rows.Ir.HasParts || rows.PredictorCoefficients == 0 || coefficients.SmoothsOf(r).Length == 0)
                continue;
            var following = PartsBuilder.Following(solution, r);
            var others = optimum.DeltaMethod(x => solution.PredictorCoefficients(x, r));
            foreach (var curve in coefficients.SmoothsOf(r))
                moves.Paste(coefficients.Start(curve), 0, following[curve.Index] * others);
        }
        return moves;
    }

    /// <summary>Without the part of the levels' moves that comes through the curves.</summary>
    public static PartsState GivenCurves(
        PartsState parts,
        int response,
        SmoothCoefficients coefficients,
        FactoredEquations folded
    )
    {
        Matrix[] following = parts.Following.AsSpan(0, coefficients.Equations.Levels.Length).Map(own => own.Copy());
        for (int c = 0; c < parts.Moves.Rows && folded.IsRegular; c++)
        {
            var shift = new double[coefficients.Count];
            foreach (var curve in coefficients.SmoothsOf(response))
                parts.Following[curve.Index].Transposed().Row(c).CopyTo(shift.AsSpan(coefficients.Start(curve)));
            double[] move = folded.Following(shift);
            foreach (var (cluster, own) in following.Index())
            {
                int width = coefficients.Equations.Widths[cluster];
                for (int at = 0; at < own.Rows; at++)
                    own[at, c] -= move[folded.Start(cluster, at / width) + (at % width)];
            }
        }
        return parts with { Following = following };
    }
}
