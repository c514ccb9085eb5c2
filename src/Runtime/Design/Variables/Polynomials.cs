namespace CondInf.Runtime.Design;

/// <summary>
/// R's <c>poly</c>: polynomials that are orthonormal over the data, with positive leading coefficients. In the
/// standardised z they follow Norms[k] p[k+1] = (z - Shifts[k]) p[k] - Norms[k-1] p[k-1], from the constant p[0].
/// </summary>
internal sealed record Polynomials(Scaling Scaling, double Constant, double[] Shifts, double[] Norms)
{
    /// <summary>From the rows that have a value. Null if there are not more distinct values than the degree.</summary>
    public static Polynomials? Fit(double[] values, int degree)
    {
        double[] present = Scaling.Present(values);
        HashSet<double> distinct = [];
        for (int row = 0; row < present.Length && distinct.Count <= degree; row++)
            distinct.Add(present[row]);
        if (distinct.Count <= degree || Scaling.Fit(present) is not { } scaling)
            return null;

        double[] z = scaling.Apply(present);
        var fitted = new Polynomials(scaling, 1 / Math.Sqrt(z.Length), new double[degree], new double[degree]);
        double[] previous = new double[z.Length];
        double[] current = fitted.First(z.Length);
        for (int k = 0; k < degree; k++)
        {
            for (int row = 0; row < z.Length; row++)
                fitted.Shifts[k] += z[row] * current[row] * current[row];
            fitted.Norms[k] = 1;
            double squares = 0;
            foreach (double value in fitted.Next(k, z, current, previous))
                squares += value * value;

            // Values that differ only by rounding would give a column of noise.
            if (squares < 1e-16)
                return null;
            fitted.Norms[k] = Math.Sqrt(squares);
            (previous, current) = (current, fitted.Next(k, z, current, previous));
        }
        return fitted;
    }

    public double[][] Apply(double[] values)
    {
        double[] z = Scaling.Apply(values);
        var columns = new double[Norms.Length][];
        double[] previous = new double[z.Length];
        double[] current = First(z.Length);
        for (int k = 0; k < columns.Length; k++)
            (previous, current) = (current, columns[k] = Next(k, z, current, previous));
        return columns;
    }

    private double[] First(int rows)
    {
        var constant = new double[rows];
        Array.Fill(constant, Constant);
        return constant;
    }

    private double[] Next(int k, double[] z, double[] current, double[] previous)
    {
        var next = new double[z.Length];
        double back = k > 0 ? Norms[k - 1] : 0;
        for (int row = 0; row < next.Length; row++)
            next[row] = (((z[row] - Shifts[k]) * current[row]) - (back * previous[row])) / Norms[k];
        return next;
    }
}
