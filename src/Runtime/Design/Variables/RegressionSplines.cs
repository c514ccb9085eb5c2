using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>The columns of R's <c>bs</c> and <c>ns</c>, on knots that are given.</summary>
internal static class RegressionSplines
{
    public static Spline Plain(double[] knots, int degree, bool withIntercept)
    {
        var weights = BSplines(knots.Length - degree - 1, withIntercept);
        return new Spline(knots, degree, IsNatural: false, weights, weights.Rows);
    }

    /// <summary>
    /// The cubic splines without curvature at either end. Any basis of them gives the same fit, but R's coefficients
    /// belong to the one that two Householder reflections leave.
    /// </summary>
    public static Spline Natural(double[] knots, bool withIntercept)
    {
        int count = knots.Length - 4;
        var weights = BSplines(count, withIntercept);
        double[][] curvatures = [weights * Curvature(knots, 0), weights * Curvature(knots, count - 3)];
        for (int end = 0; end < 2; end++)
        {
            double[] normal = curvatures[end];
            normal.AsSpan(0, end).Clear();
            Simd.Scale(normal, (normal[end] < 0 ? -1 : 1) / Math.Sqrt(Simd.Dot(normal, normal)));
            normal[end] += 1;
            var reflection = Matrix.Identity(normal.Length) - (1 / normal[end] * Matrix.Outer(normal, normal));
            weights = reflection * weights;
            curvatures[1] = reflection * curvatures[1];
        }
        return new Spline(knots, 3, IsNatural: true, weights.Slice(2, 0, weights.Rows - 2, count), weights.Rows - 2);
    }

    private static Matrix BSplines(int count, bool withIntercept)
    {
        int skipped = withIntercept ? 0 : 1;
        return Matrix.Of(count - skipped, count, (i, j) => i + skipped == j ? 1 : 0);
    }

    /// <summary>Up to a factor, the second derivative of each B-spline at a boundary, where three have one.</summary>
    private static double[] Curvature(double[] knots, int first)
    {
        var curvature = new double[knots.Length - 4];
        double range = knots[^1] - knots[0];
        curvature[first] = range / (knots[first + 4] - knots[first + 1]);
        curvature[first + 2] = range / (knots[first + 5] - knots[first + 2]);
        curvature[first + 1] = -curvature[first] - curvature[first + 2];
        return curvature;
    }
}
