using System.Numerics;
using static CondInf.Model.Kernels.Elementary;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Model.Kernels;

/// <summary>The modified Bessel functions I₀ and I₁, as distributions on the circle need them.</summary>
public static class BesselFunctions
{
    /// <summary>log I₀(x) - x, I₁(x) / I₀(x), and one minus that ratio, for x ≥ 0.</summary>
    public static (Vector<double> LogScaled, Vector<double> Ratio, Vector<double> Gap) Bessel(Vector<double> x)
    {
        // The power series of I₀, and of 2 I₁ / x.
        var term = Of(1);
        var zeroth = Of(1);
        var first = Of(1);
        for (int k = 1; k <= 45; k++)
        {
            term *= x * x * (0.25 / (k * k));
            zeroth += term;
            first += term * (1.0 / (k + 1));
        }
        var ratio = 0.5 * x * first / zeroth;

        // Hankel's expansions, which are subtracted term by term.
        var term0 = Of(1);
        var term1 = Of(1);
        var sum = Of(1);
        var difference = Of(0);
        var inverse = Of(0.125) / x;
        for (int k = 1; k <= 24; k++)
        {
            double oddSquare = ((2 * k) - 1) * ((2 * k) - 1);
            term0 *= inverse * (oddSquare / k);
            term1 *= inverse * ((oddSquare - 4) / k);
            sum += term0;
            difference += term0 - term1;
        }
        var gap = difference / sum;

        var change = Of(22);
        var log = Log(IfLess(x, change, zeroth, sum / Vector.SquareRoot(2 * Math.PI * x)));
        return (
            IfLess(x, change, log - x, log),
            IfLess(x, change, ratio, Of(1) - gap),
            IfLess(x, change, Of(1) - ratio, gap)
        );
    }
}
