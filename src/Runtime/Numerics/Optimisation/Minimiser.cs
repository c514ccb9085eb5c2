namespace CondInf.Runtime.Numerics;

/// <summary>
/// Finds a minimum and proves it: the Hessian, from differences of the analytic gradient, must show no way down,
/// and put the minimum within a hundredth of a standard error. Neither test depends on the scale of a parameter.
/// An objective that knows its information is first left to <see cref="Scoring"/>.
/// </summary>
internal static class Minimiser
{
    private const double FlatCurvature = 1e-4,
        MinCurvature = 1e-7,
        Settled = 1e-7,
        Converged = 1e-4;
    private const int Rounds = 4;

    /// <summary>A fall beside a saddle that is no rounding error.</summary>
    private const double MinFall = 3e-5;

    public static Optimum Minimise(Objective objective, double[] start) =>
        Minimise(objective, start, Search.From(objective, start));

    /// <param name="start">An interior point, whose metric stands in where the one at the boundary is singular.</param>
    public static Optimum Minimise(Objective objective, double[] start, Search search)
    {
        if (search.Point.Information is { Rows: > 0 })
        {
            (var scored, search) = Scoring.Minimise(objective, search);
            if (scored is not null)
                return scored;
        }
        double[] floor = objective.ApproximateHessian(start).Diagonal();
        // A one-sided Hessian is that of a point one step away, so it may as well be taken this close.
        double close = objective.DifferenceStep * objective.DifferenceStep;
        for (int round = 1; ; round++)
        {
            var point = QuasiNewton.Descend(objective, search, objective.IsCostly && round == 1 ? close : 0).Point;
            if (!point.IsFinite)
                return new Optimum(point.X, double.NaN, [], 0);

            var approximation = objective.ApproximateHessian(point.X);
            for (int i = 0; i < floor.Length; i++)
                approximation[i, i] += 1e-3 * floor[i];
            var (curvatures, directions) = PrincipalCurvatures(objective, point, approximation);
            var scaled = Matrix.Of(floor.Length, floor.Length, (i, a) =>
                directions[a, i] / Math.Sqrt(Math.Max(Math.Abs(curvatures[a]), FlatCurvature))
            );
            search = new Search(point, scaled.Gram());

            var below = EscapeSaddle(objective, point, curvatures, directions);
            bool stayed = true;
            if (below is null && objective.IsCostly && round == 1)
            {
                search = QuasiNewton.Descend(objective, search);
                double[] move = Simd.Subtract(search.Point.X, point.X);
                (point, stayed) = (search.Point, Simd.Dot(move, approximation * move) < 10 * close);
            }
            if (
                (below is null && stayed && search.Decrement < Math.Max(Settled, 10 * objective.Resolution))
                || round == Rounds
            )
            {
                var axes = curvatures.Map(
                    (curvature, a) =>
                        new ErrorAxis(
                            [.. directions.Row(a)],
                            1 / Math.Sqrt(Math.Max(Math.Abs(curvature), MinCurvature)),
                            curvature < FlatCurvature
                        )
                );
                bool converged = below is null && search.Decrement < Converged;
                return new Optimum(
                    point.X,
                    point.Value,
                    [.. axes],
                    converged ? null : FurthestFromRest(search, approximation)
                )
                {
                    Gradient = point.Gradient,
                };
            }
            search = search with { Point = below ?? point };
        }
    }

    /// <summary>The eigenvalues of the Hessian relative to the metric, and the eigenvectors as rows.</summary>
    private static (double[] Curvatures, Matrix Directions) PrincipalCurvatures(
        Objective objective,
        Point point,
        Matrix approximation
    )
    {
        var units = approximation.Cholesky().TriangularInverse().Transposed();
        var hessian = new Matrix(units.Rows, units.Rows);

        // β is last, and a step in it alone can use what the objective has kept from this point.
        for (int i = units.Rows - 1; i >= 0; i--)
        {
            var above = objective.Evaluate(Simd.Axpy(objective.DifferenceStep, units.Row(i), point.X));
            var below =
                objective.IsCostly && above.IsFinite
                    ? null
                    : objective.Evaluate(Simd.Axpy(-objective.DifferenceStep, units.Row(i), point.X));
            int sides = (above.IsFinite ? 1 : 0) + (below is { IsFinite: true } ? 1 : 0);
            double[] gradientChange = Simd.Subtract(
                (above.IsFinite ? above : point).Gradient,
                (below is { IsFinite: true } ? below : point).Gradient
            );
            Simd.AddScaled(hessian.Row(i), 1 / (Math.Max(sides, 1) * objective.DifferenceStep), units * gradientChange);
        }
        var (curvatures, vectors) = hessian.Symmetrised().Eigen();
        return (curvatures, vectors * units);
    }

    /// <summary>
    /// A lower point beside a saddle. A Cholesky factor has one at every singular Σ that is not the answer.
    /// </summary>
    private static Point? EscapeSaddle(Objective objective, Point point, double[] curvatures, Matrix directions)
    {
        for (int a = 0; a < curvatures.Length; a++)
        {
            if (curvatures[a] > -FlatCurvature)
                continue;
            foreach (double length in (ReadOnlySpan<double>)[1, -1, 0.2, -0.2])
            {
                var trial = objective.Evaluate(Simd.Axpy(length, directions.Row(a), point.X));
                if (trial.IsFinite && objective.Change(point, trial, [.. directions.Row(a)], length) < -MinFall)
                    return trial;
            }
        }
        return null;
    }

    private static int FurthestFromRest(Search search, Matrix approximation)
    {
        double[] step = search.InverseHessian * search.Point.Gradient;
        return Indices(step.Length).MaxBy(i => step[i] * step[i] * approximation[i, i]);
    }
}
