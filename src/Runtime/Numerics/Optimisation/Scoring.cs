namespace CondInf.Runtime.Numerics;

/// <summary>
/// Newton's method with an objective's own information in place of its Hessian. That serves at a minimum inside the
/// parameters' range. At a boundary the information vanishes and the Hessian does not, so there it gives up early.
/// </summary>
internal static class Scoring
{
    private const int MaxSteps = 30,
        MaxSetbacks = 4,
        MaxTrials = 3;

    /// <summary>The squared distance from the minimum, in standard errors.</summary>
    private const double Settled = 1e-9;

    /// <summary>Of the information, as a share of the objective's guess at its Hessian.</summary>
    private const double MinCurvature = 1e-3;

    /// <returns>The minimum; or null, with a search from which another method can go on.</returns>
    public static (Optimum? Optimum, Search Search) Minimise(Objective objective, Search search)
    {
        double previous = double.PositiveInfinity;
        for (int step = 0, setbacks = 0; step < MaxSteps && setbacks < MaxSetbacks; step++)
        {
            var point = search.Point;
            if (!point.IsFinite || point.Information is not { } information)
                break;
            var units = objective.ApproximateHessian(point.X).Cholesky().TriangularInverse().Transposed();
            var (curvatures, vectors) = units.Sandwich(information).Symmetrised().Eigen();
            var directions = vectors * units;
            var axes = curvatures.Map(
                (curvature, a) =>
                    new ErrorAxis([.. directions.Row(a)], 1 / Math.Sqrt(Math.Max(curvature, MinCurvature)), false)
            );
            var here = new Optimum(point.X, point.Value, [.. axes], null) { Gradient = point.Gradient };
            search = new Search(point, here.Covariance());
            if (search.Decrement < Settled)
                return (curvatures.Min() > MinCurvature ? here : null, search);

            if (Step(objective, search) is not var (next, isWhole))
                break;
            setbacks += isWhole && search.Decrement < previous / 2 ? 0 : 1;
            previous = search.Decrement;
            search = search with { Point = next };
        }
        return (null, search);
    }

    private static (Point Next, bool IsWhole)? Step(Objective objective, Search search)
    {
        var from = search.Point;
        double[] direction = Simd.Scaled(-1, search.InverseHessian * from.Gradient);
        double length = 1;
        for (int i = 0; i < direction.Length; i++)
            length = Math.Min(length, objective.MaxStep(i) / Math.Abs(direction[i]));
        for (int trial = 0; trial < MaxTrials; trial++, length /= 4)
        {
            var point = objective.EvaluateInformed(Simd.Axpy(length, direction, from.X));
            if (point.IsFinite && objective.Change(from, point, direction, length) < 0)
                return (point, trial == 0);
        }
        return null;
    }
}
