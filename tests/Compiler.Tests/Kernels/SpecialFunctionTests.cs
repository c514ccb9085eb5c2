using System.Numerics;
using CondInf.Model.Kernels;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Compiler.Tests;

public class SpecialFunctionTests
{
    private const double Ulp = 2.220446049250313e-16;

    private static readonly double[] Edges =
    [
        0,
        1,
        -1,
        double.Epsilon,
        1e-310,
        1e-300,
        double.MaxValue,
        709.7,
        709.8,
        -708.5,
        -745.1,
        -746,
        1e5,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.NaN,
    ];

    [Fact]
    public void Exp_is_right_to_the_last_places() =>
        Compare(
            Math.Exp,
            Elementary.Exp,
            Spread(-750, 715).Concat(Spread(-1, 1)).Concat(Edges),
            2 * Ulp,
            double.Epsilon
        );

    [Fact]
    public void Log_is_right_to_the_last_places() =>
        Compare(
            Math.Log,
            Elementary.Log,
            Spread(-740, 709).Select(Math.Exp).Concat(Spread(0.5, 2)).Concat(Edges),
            2 * Ulp
        );

    [Fact]
    public void Log1p_and_expm1_keep_the_digits_of_small_arguments()
    {
        static double Log1p(double x) => Math.Abs(x) < 0.5 ? 2 * Math.Atanh(x / (2 + x)) : Math.Log(1 + x);
        var small = Spread(-60, 0).Select(Math.Exp).Concat(Spread(0, 1)).ToList();
        Compare(Log1p, Elementary.Log1p, small.Concat(small.Select(x => -x)).Concat(Edges), 4 * Ulp, double.Epsilon);
        Compare(Log1p, Elementary.UnitLog1p, small, 4 * Ulp);
        Compare(
            x => 2 * Math.Exp(x / 2) * Math.Sinh(x / 2),
            x => Elementary.Expm1(x, Elementary.Exp(x)),
            small.Concat(small.Select(x => -x)),
            6 * Ulp
        );
    }

    [Fact]
    public void Circular_functions_match_the_framework()
    {
        var angles = Spread(-7, 7).Concat(Spread(-1e5, 1e5)).Append(1e-30).Append(Math.PI).ToList();
        Compare(Math.Sin, x => Trigonometry.SinCos(x).Sin, angles, 3 * Ulp);
        Compare(Math.Cos, x => Trigonometry.SinCos(x).Cos, angles, 3 * Ulp);
        Compare(Math.Atan, Trigonometry.Atan, angles.Concat(Edges), 3 * Ulp);
    }

    [Fact]
    public void Gamma_functions_match_MathNet_and_their_known_values()
    {
        var points = Spread(-20, 20).Select(Math.Exp).Concat(Spread(0.1, 12)).ToList();
        Compare(SpecialFunctions.GammaLn, x => GammaFunctions.LogGamma(x, 0), points, 1e-14, 2e-14);
        Compare(SpecialFunctions.DiGamma, x => GammaFunctions.LogGamma(x, 1), points, 1e-11, 1e-11);

        // The derivative of order k at 1 is (-1)^k (k - 1)! zeta(k), and at 1/2 it is 2^k - 1 times that.
        double[] atOne =
        [
            Math.PI * Math.PI / 6,
            -2 * 1.2020569031595942,
            Math.Pow(Math.PI, 4) / 15,
            -24 * 1.03692775514337,
            120 * Math.Pow(Math.PI, 6) / 945,
        ];
        for (int order = 2; order <= GammaFunctions.HighestOrder; order++)
        {
            Near.Equal(atOne[order - 2], GammaFunctions.LogGamma(new(1), order)[0], 1e-14);
            Near.Equal((Math.Pow(2, order) - 1) * atOne[order - 2], GammaFunctions.LogGamma(new(0.5), order)[0], 1e-14);
        }
    }

    [Fact]
    public void The_normal_tail_and_quantile_match_MathNet()
    {
        Compare(z => Normal.PDF(0, 1, z) / Normal.CDF(0, 1, -z), z => z + NormalTail.NormalGap(z), Spread(0, 8), 1e-9);
        Compare(
            p => Normal.InvCDF(0, 1, p),
            NormalTail.Qnorm,
            Spread(-600, 0).Select(Math.Exp).Concat(Spread(0, 1)).Concat([0, 0.5, 1]),
            1e-13,
            1e-15
        );
    }

    [Fact]
    public void Bessel_functions_match_MathNet()
    {
        Compare(
            x => Math.Log(SpecialFunctions.BesselI0(x)) - x,
            x => BesselFunctions.Bessel(x).LogScaled,
            Spread(0, 60),
            1e-13,
            1e-14
        );
        Compare(
            x => SpecialFunctions.BesselI1(x) / SpecialFunctions.BesselI0(x),
            x => BesselFunctions.Bessel(x).Ratio,
            Spread(0, 60),
            1e-14
        );
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(1)]
    [InlineData(40)]
    public void The_tabulated_Tweedie_series_agrees_with_the_direct_one(double shape)
    {
        var table = TweedieSeries.Tabulate(new(shape));
        foreach (double count in Spread(-15, 4).Take(200).Select(Math.Exp).Append(32))
        {
            var (direct, tabulated) = (
                TweedieSeries.CompoundPoisson(new(count), new(shape)),
                TweedieSeries.CompoundPoisson(new(count), new(shape), table)
            );
            Near.Equal(direct.Value[0], tabulated.Value[0], 1e-11, 1e-11, $"value at {count}");
            Near.Equal(direct.ByCount[0], tabulated.ByCount[0], 1e-10, 1e-10, $"count at {count}");
            Near.Equal(direct.ByShape[0], tabulated.ByShape[0], 1e-10, 1e-10, $"shape at {count}");
        }
    }

    private static IEnumerable<double> Spread(double low, double high)
    {
        var random = new Random(4);
        return Enumerable.Range(0, 2000).Select(_ => low + ((high - low) * random.NextDouble()));
    }

    private static void Compare(
        Func<double, double> expected,
        Func<Vector<double>, Vector<double>> actual,
        IEnumerable<double> points,
        double relative,
        double absolute = 0
    )
    {
        foreach (double x in points.Where(x => !Near.Holds(expected(x), actual(new(x))[0], relative, absolute)))
            Assert.Fail($"at {x:R}: expected {expected(x):R}, got {actual(new(x))[0]:R}");
    }
}
