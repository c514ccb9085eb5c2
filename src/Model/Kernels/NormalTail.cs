using System.Numerics;
using System.Runtime.CompilerServices;
using static CondInf.Model.Kernels.Elementary;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>The tail of the standard normal distribution, in a form that neither underflows nor cancels.</summary>
public static class NormalTail
{
    // (z + 4) NormalGap(z) as a polynomial in (z - 4) / (z + 4): its interpolant at 28 Chebyshev nodes, computed to 80
    // digits.
    private static ReadOnlySpan<double> Coefficients =>
        [
            1.8048571559157687,
            -1.1822045015192797,
            0.40195670380623516,
            0.06751792792283014,
            -0.13822449147914684,
            0.0337036676512472,
            0.0316565274896319,
            -0.020800454273858873,
            -0.004488589888986745,
            0.007961410796076313,
            -0.00037358598026897104,
            -0.0024857901680142517,
            0.0005948560376953969,
            0.0006654877420035016,
            -0.0002892919343451941,
            -0.000150309941474673,
            0.00010488780723167315,
            2.55590155829749e-05,
            -3.170894333911883e-05,
            -1.406024743580627e-06,
            8.1144915731986e-06,
            -1.1708386947731808e-06,
            -1.6907513434955272e-06,
            5.856091601350985e-07,
            2.557559854903473e-07,
            -1.4360935381819326e-07,
            -2.0720960328544894e-08,
            1.6032788798072002e-08,
        ];

    /// <summary>
    /// φ(z) / Φ(-z) - z for z ≥ 0. The distribution function, its logarithm and their derivatives all follow from it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> NormalGap(Vector<double> z)
    {
        var inverse = Of(1) / (z + Of(4));
        return Polynomial(Coefficients, Line(1, -8, inverse)) * inverse;
    }

    /// <summary>
    /// Φ⁻¹(p), by Newton's method on log Φ(-z). That is concave, so the steps come down to the root without
    /// overshooting.
    /// </summary>
    public static Vector<double> Qnorm(Vector<double> p)
    {
        var target = Log(IfLess(p, Of(0.5), p, Of(1) - p));
        var z = Vector.SquareRoot(-2 * target);
        for (int step = 0; step < 7; step++)
        {
            var hazard = z + NormalGap(z);
            z -= ((0.5 * z * z) + Of(0.9189385332046728) + Log(hazard) + target) / hazard;
        }
        z = IfEqual(target, Of(double.NegativeInfinity), -target, z);
        return IfEqual(p, Of(0.5), Of(0), IfLess(p, Of(0.5), -z, z));
    }
}
