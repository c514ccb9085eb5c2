using System.Numerics;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One unit's covariance Θ = I + FF', on rows scaled by √w, as far as some columns B and the residual r see it. It
/// holds only cross products, so nothing here grows with the rows.
/// </summary>
/// <param name="Pattern">For each unknown, itself and the later ones that elimination ties it to, ascending.</param>
/// <param name="Products">F'F on that pattern.</param>
/// <param name="Border">F'[B r]</param>
/// <param name="Corner">B'[B r]</param>
internal sealed record UnitCovariance(int[][] Pattern, double[][] Products, Matrix Border, Matrix Corner)
{
    /// <summary>No eigenvalue of Θ is larger.</summary>
    public double Bound => 1 + Products.Sum(row => row[0]);

    /// <param name="links">The upper triangle of F'F, by rows. It gains the fill.</param>
    public static UnitCovariance Of(Dictionary<int, double>[] links, Matrix border, Matrix corner)
    {
        var pattern = new int[links.Length][];
        for (int i = 0; i < links.Length; i++)
        {
            pattern[i] = [.. links[i].Keys];
            Array.Sort(pattern[i]);
            for (int k = 2; k < pattern[i].Length; k++)
                links[pattern[i][1]].TryAdd(pattern[i][k], 0);
        }
        return new UnitCovariance(pattern, pattern.Map((row, i) => row.Map(k => links[i][k])), border, corner);
    }

    /// <summary>For combinations of some of the columns: B[:, kept] times a square matrix.</summary>
    public UnitCovariance Combined(int[] kept, Matrix combinations)
    {
        int[] columns = [.. kept, Corner.Rows];
        var withResidual = Matrix.BlockDiagonal([combinations, Matrix.Identity(1)]);
        return this with
        {
            Border = Border.Select(Indices(Border.Rows), columns) * withResidual,
            Corner = combinations.Transposed() * Corner.Select(kept, columns) * withResidual,
        };
    }

    /// <summary>
    /// B'(Θ + it)⁻¹[B r] = (B'[B r] - B'F (F'F + z)⁻¹ F'[B r]) / z with z = 1 + it. The real part of F'F + z is
    /// positive definite, so the elimination needs no pivoting.
    /// </summary>
    public (Matrix Real, Matrix Imaginary) Resolvent(double t)
    {
        var z = new Complex(1, t);
        Complex[][] left = Products.Map(row => row.Map(value => new Complex(value, 0)));
        var border = (Real: Border.Copy(), Imaginary: new Matrix(Border.Rows, Border.Columns));
        var corner = (Real: Corner.Copy(), Imaginary: new Matrix(Corner.Rows, Corner.Columns));
        for (int i = 0; i < left.Length; i++)
        {
            var inverse = 1 / (left[i][0] + z);
            int[] own = Pattern[i];
            for (int a = 1; a < own.Length; a++)
            {
                var factor = left[i][a] * inverse;
                int[] later = Pattern[own[a]];
                for (int b = a, at = 0; b < own.Length; b++)
                {
                    while (later[at] != own[b])
                        at++;
                    left[own[a]][at] -= factor * left[i][b];
                }
                Subtract(border, own[a], factor, border, i);
            }
            for (int a = 0; a < Corner.Rows; a++)
                Subtract(corner, a, new Complex(border.Real[i, a], border.Imaginary[i, a]) * inverse, border, i);
        }
        for (int at = 0; at < Corner.Values.Length && t != 0; at++)
        {
            var entry = new Complex(corner.Real.Values[at], corner.Imaginary.Values[at]) / z;
            corner.Real.Values[at] = entry.Real;
            corner.Imaginary.Values[at] = entry.Imaginary;
        }
        return corner;
    }

    private static void Subtract(
        (Matrix Real, Matrix Imaginary) target,
        int targetRow,
        Complex factor,
        (Matrix Real, Matrix Imaginary) source,
        int sourceRow
    )
    {
        var real = source.Real.Row(sourceRow);
        var imaginary = source.Imaginary.Row(sourceRow);
        Simd.AddScaled(target.Real.Row(targetRow), -factor.Real, real);
        Simd.AddScaled(target.Real.Row(targetRow), factor.Imaginary, imaginary);
        Simd.AddScaled(target.Imaginary.Row(targetRow), -factor.Real, imaginary);
        Simd.AddScaled(target.Imaginary.Row(targetRow), -factor.Imaginary, real);
    }
}
