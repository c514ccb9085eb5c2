using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>Some functions of a number, as combinations of the B-splines on a set of knots.</summary>
/// <param name="Knots">In order, with each boundary knot <paramref name="Degree"/> + 1 times.</param>
/// <param name="IsNatural">Beyond the boundary it goes on as a line, and not as its last polynomial.</param>
/// <param name="Weights">A row for each function, and a column for each B-spline.</param>
/// <param name="Unpenalised">How many of the functions, from the first, are columns of X.</param>
internal sealed record Spline(double[] Knots, int Degree, bool IsNatural, Matrix Weights, int Unpenalised)
{
    public static double[] AllKnots(double low, double[] interior, double high, int degree)
    {
        int[] repeats = Indices(degree + 1);
        return [.. repeats.Map(_ => low), .. interior, .. repeats.Map(_ => high)];
    }

    /// <summary>R's default, type 7.</summary>
    public static double Quantile(double[] sorted, double share)
    {
        double place = share * (sorted.Length - 1);
        int below = (int)place;
        return below + 1 < sorted.Length
            ? sorted[below] + ((place - below) * (sorted[below + 1] - sorted[below]))
            : sorted[below];
    }

    public int CountOutside(double[] values)
    {
        int count = 0;
        foreach (double value in values)
            count += value < Knots[0] || value > Knots[^1] ? 1 : 0;
        return count;
    }

    /// <summary>A column for each function. A missing value stays so.</summary>
    public double[][] Apply(double[] values)
    {
        double[][] columns = Indices(Weights.Rows).Map(_ => new double[values.Length]);
        var local = new double[Degree + 1];
        for (int row = 0; row < values.Length; row++)
        {
            int first = Local(values[row], local);
            for (int k = 0; k < columns.Length; k++)
            {
                double sum = 0;
                for (int j = 0; j < local.Length; j++)
                    sum += Weights[k, first + j] * local[j];
                columns[k][row] = sum;
            }
        }
        return columns;
    }

    /// <summary>Writes the B-splines that are not zero at x, and returns the index of the first.</summary>
    private int Local(double x, double[] local)
    {
        int span = Degree;
        while (span + 1 < Weights.Columns && Knots[span + 1] <= x)
            span++;
        Array.Clear(local);
        if (IsNatural && (x < Knots[0] || x > Knots[^1]))
        {
            // At a boundary only the outermost B-spline has a value, and only it and its neighbour a slope.
            var (outer, inner, distance) = x < Knots[0] ? (0, 1, Knots[0] - x) : (Degree, Degree - 1, x - Knots[^1]);
            local[inner] = -Degree * distance / (Knots[span + 1] - Knots[span]);
            local[outer] = 1 - local[inner];
            return span - Degree;
        }

        // Cox and de Boor's recurrence. It is a polynomial identity, so it also holds outside the span.
        local[0] = 1;
        for (int degree = 1; degree <= Degree; degree++)
        {
            for (int j = degree - 1; j >= 0; j--)
            {
                double left = Knots[span + 1 + j - degree];
                double right = Knots[span + 1 + j];
                double share = local[j] / (right - left);
                local[j + 1] += (x - left) * share;
                local[j] = (right - x) * share;
            }
        }
        return span - Degree;
    }
}
