namespace CondInf.Runtime.Numerics;

/// <summary>The state of a search: where it stands, and its estimate of the inverse Hessian.</summary>
internal sealed record Search(Point Point, Matrix InverseHessian)
{
    /// <summary>
    /// g'H⁻¹g: the squared distance to the minimum in standard errors, whatever the scale of the parameters.
    /// </summary>
    public double Decrement => Simd.Dot(Point.Gradient, InverseHessian * Point.Gradient);

    public static Search From(Objective objective, double[] start) =>
        new(objective.EvaluateInformed(start), objective.ApproximateHessian(start).Inverse());
}

/// <summary>BFGS with a weak Wolfe line search.</summary>
internal static class QuasiNewton
{
    private const int MaxTrials = 25;

    public static Search Descend(Objective objective, Search search, double tolerance = 0)
    {
        tolerance = Math.Max(tolerance, objective.Resolution);
        int maxSteps = 200 + (10 * search.Point.X.Length);
        for (int step = 0; step < maxSteps && search.Point.IsFinite && search.Decrement > tolerance; step++)
        {
            // Close to the minimum a failed trial means rounding error, which more trials cannot cure.
            int trials = search.Decrement < Math.Max(1e-7, 100 * objective.Resolution) ? 4 : MaxTrials;
            if (
                LineSearch(
                    objective,
                    search.Point,
                    Simd.Scaled(-1, search.InverseHessian * search.Point.Gradient),
                    trials
                )
                is not { } next
            )
                break;
            search = new Search(next, Updated(search, next));
        }
        return search;
    }

    private static Point? LineSearch(Objective objective, Point from, double[] direction, int trials)
    {
        double slope = Simd.Dot(from.Gradient, direction);
        double longest = double.PositiveInfinity;
        for (int i = 0; i < direction.Length; i++)
            longest = Math.Min(longest, objective.MaxStep(i) / Math.Abs(direction[i]));

        double low = 0;
        double high = double.PositiveInfinity;
        double length = Math.Min(1, longest);
        Point? best = null;
        for (int trial = 0; trial < trials; trial++)
        {
            var point = objective.Evaluate(Simd.Axpy(length, direction, from.X));
            double endSlope = Simd.Dot(point.Gradient, direction);
            double change = objective.Change(from, point, direction, length);

            if (point.IsFinite && change <= 1e-4 * length * slope)
            {
                if (endSlope >= 0.9 * slope || length >= longest || double.IsFinite(high))
                    return point;
                best = point;
                low = length;
                length = Math.Min(4 * length, longest);
            }
            else
            {
                high = length;
                double parabola = point.IsFinite ? -slope * length / (2 * (change - (slope * length))) : 0;
                length = low > 0 ? (low + high) / 2 : length * Math.Clamp(parabola, 0.1, 0.5);
            }
        }
        return best;
    }

    private static Matrix Updated(Search search, Point next)
    {
        double[] displacement = Simd.Subtract(next.X, search.Point.X);
        double[] gradientChange = Simd.Subtract(next.Gradient, search.Point.Gradient);
        double curvature = Simd.Dot(displacement, gradientChange);
        if (!(curvature > 0))
            return search.InverseHessian;
        double[] predicted = search.InverseHessian * gradientChange;
        var updated =
            search.InverseHessian
            + (
                (1 + (Simd.Dot(gradientChange, predicted) / curvature))
                / curvature
                * Matrix.Outer(displacement, displacement)
            );
        updated.Add(-2 / curvature, Matrix.Outer(displacement, predicted).Symmetrised());
        return updated;
    }
}
