using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Results;

/// <summary>What Kenward and Roger's tests need, in our basis.</summary>
/// <param name="Unadjusted">Φ = (X'V⁻¹X)⁻¹</param>
/// <param name="Moves">How far Φ moves along each independent axis of the variances' expected information.</param>
/// <remarks>Derived in docs/mathematics.md#kenward-and-rogers-adjustment.</remarks>
internal sealed record KenwardRogerFreedom(Matrix Unadjusted, Matrix[] Moves)
{
    /// <param name="contrasts">A row for each.</param>
    public ScaledF Test(Matrix contrasts)
    {
        int q = contrasts.Rows;
        var whitened = contrasts.Sandwich(Unadjusted).Cholesky().TriangularInverse().Transposed() * contrasts;
        double a1 = 0;
        double a2 = 0;
        foreach (var move in Moves)
        {
            var relative = whitened.Sandwich(move);
            a1 += Math.Pow(Simd.Sum(relative.Diagonal()), 2);
            a2 += Simd.Dot(relative.Values, relative.Values);
        }
        if (a2 < 1e-9)
            return new ScaledF(1, double.PositiveInfinity);

        // All contrasts move in proportion, as a single one does. The general form is then 0/0 at two degrees.
        if ((q * a2) - a1 < 1e-8 * a1)
            return new ScaledF(1, 2 * q / a2);

        double b = (a1 + (6 * a2)) / (2 * q);
        double g = (((q + 1) * a1) - ((q + 4) * a2)) / ((q + 2) * a2);
        double share = b / ((3 * q) + (2 * (1 - g)));
        double inverseMean = 1 - (a2 / q);
        double rho =
            Math.Pow(inverseMean / (1 - ((q - g) * share)), 2) * (1 + (g * share)) / (1 - ((q + 2 - g) * share)) / q;
        double denominator = 4 + ((q + 2) / ((q * rho) - 1));
        double scale = denominator * inverseMean / (denominator - 2);
        return denominator > 0 && scale > 0 && double.IsFinite(scale) ? new ScaledF(scale, denominator) : ScaledF.None;
    }
}
