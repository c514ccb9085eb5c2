using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// The cubic regression spline of <c>s</c>: the natural cubic splines on k knots, as a line and k - 2 functions whose
/// squared coefficients add up to the penalty ∫f''².
/// </summary>
/// <remarks>Derived in docs/mathematics.md#penalised-curves.</remarks>
internal static class PenalisedSpline
{
    /// <param name="distinct">The values in order, at whose quantiles mgcv puts the knots.</param>
    /// <param name="withConstant">The constant is one of the unpenalised functions.</param>
    public static Spline Of(double[] values, double[] distinct, int count, bool withConstant)
    {
        double[] interior = Indices(count - 2).Map(j => Spline.Quantile(distinct, (j + 1.0) / (count - 1)));
        double[] knots = Spline.AllKnots(distinct[0], interior, distinct[^1], 3);
        double range = distinct[^1] - distinct[0];
        double[] unit = knots.Map(knot => (knot - distinct[0]) / range);

        // B-splines sum to one, and with Greville's abscissae as their weights, to x.
        double mean = (Scaling.Mean(values) - distinct[0]) / range;
        double[] constant = Indices(count + 2).Map(_ => 1.0);
        double[] line = constant.Map((_, j) => ((unit[j + 1] + unit[j + 2] + unit[j + 3]) / 3) - mean);
        var roots = Penalty(unit, count).Cholesky().TriangularInverse().Transposed();
        double[][] bends = Indices(roots.Rows).Map(j => Integrated(unit, [0, .. roots.Row(j), 0]));

        // A line costs no penalty, so taking it out of each function changes no curve. The coefficient of the line
        // is then the slope of the whole curve by least squares.
        Spline Made(double[][] rows, int unpenalised) =>
            new(knots, 3, IsNatural: true, new Matrix(rows.Length, count + 2, rows.Flatten()), unpenalised);
        double[][] columns = Made([line, .. bends], 1).Apply(values);
        double squares = 0;
        for (int j = 0; j < bends.Length; j++)
        {
            double[] column = columns[j + 1];
            double level = Simd.Sum(column) / values.Length;
            double slope = Simd.Dot(column, columns[0]) / Simd.Dot(columns[0], columns[0]);
            Simd.AddScaled(bends[j], -level, constant);
            Simd.AddScaled(bends[j], -slope, line);
            for (int row = 0; row < column.Length; row++)
            {
                double left = column[row] - level - (slope * columns[0][row]);
                squares += left * left;
            }
        }
        bends = bends.Map(bend => Simd.Scaled(Math.Sqrt(values.Length / squares), bend));
        line = Simd.Scaled(range, line);
        return withConstant ? Made([constant, line, .. bends], 2) : Made([line, .. bends], 1);
    }

    /// <summary>∫f''² as a form in f'' at the interior knots, between which it is linear.</summary>
    private static Matrix Penalty(double[] knots, int count) => Matrix.Of(count - 2, count - 2, (i, j) => i == j
                ? (knots[i + 5] - knots[i + 3]) / 3
            : Math.Abs(i - j) == 1 ? Math.Abs(knots[i + 4] - knots[j + 4]) / 6
            : 0);

    /// <summary>The weights of the B-splines for a function with these second derivatives at the knots.</summary>
    private static double[] Integrated(double[] knots, double[] curvatures)
    {
        var weights = new double[curvatures.Length + 2];
        double slope = 0;
        for (int j = 0; j < curvatures.Length; j++)
        {
            slope += curvatures[j] * (knots[j + 4] - knots[j + 2]) / 2;
            weights[j + 2] = weights[j + 1] + (slope * (knots[j + 5] - knots[j + 2]) / 3);
        }
        return weights;
    }
}
