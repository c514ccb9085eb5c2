using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>The coordinates in which β̂ has the covariance I under the working model.</summary>
/// <param name="Root">R, where RR' is that covariance in our basis.</param>
/// <param name="Columns">Takes the units' columns B to U, with which Ω = Θ - UJU'.</param>
/// <param name="Excess">
/// The combination of U that the residual still holds. It is zero where the scores solve the fit's own equation.
/// </param>
/// <param name="Scales">Give each column of B the information one.</param>
internal sealed record Whitening(Matrix Root, Matrix Columns, double[] Excess, double[] Scales)
{
    /// <param name="totals">B'V⁻¹[B r] over all units.</param>
    /// <returns>Null if a coefficient has no information.</returns>
    public static Whitening? Of(Matrix totals, int coefficients)
    {
        int width = totals.Rows;
        int first = width - coefficients;
        var upper = totals.Slice(first, first, coefficients, coefficients).Symmetrised().Cholesky();
        if (!Array.TrueForAll(upper.Diagonal(), pivot => pivot > 0) || !double.IsFinite(Simd.Sum(totals.Values)))
            return null;
        var inverse = upper.TriangularInverse();
        double[] excess = inverse.Transposed() * totals.Slice(first, width, coefficients, 1).Values;
        double[] scales = Indices(width).Map(a => 1 / Math.Sqrt(totals[a, a]));

        // For generalised least squares the totals are the inverse of the covariance, and U = XR.
        if (first == 0)
            return new Whitening(inverse, inverse, excess, scales);

        // Else they are LVL' itself. With Y = VL'R⁻ᵀ, U = [Y, XR - Y].
        var columns = new Matrix(width, width);
        columns.Paste(first, 0, inverse);
        columns.Paste(0, first, upper.Transposed());
        columns.Paste(first, first, -1 * inverse);
        return new Whitening(upper.Transposed(), columns, [.. excess, .. excess], scales);
    }
}
