using CondInf.Compiler.Emit;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using static CondInf.Compiler.Tests.ResponseModels;

namespace CondInf.Compiler.Tests;

public class ResponseDensityTests
{
    private const double Infinity = double.PositiveInfinity;

    [Theory]
    [InlineData(ZeroInflated, 0, 400, new[] { 0.7, -0.4 })]
    [InlineData(AllRandom, 0, 400, new[] { 0.7, 0.3, -0.4 })]
    [InlineData(ZeroTruncated, 1, 60, new[] { -0.3 })]
    [InlineData(ZeroTruncated, 1, 60, new[] { -60.0 })]
    [InlineData(BoundedCounts, 3, 12, new[] { 1.9 })]
    [InlineData(BoundedCounts, 3, 12, new[] { 6.0 })]
    [InlineData(ManyCounts, 3, 60, new[] { 1.1 })]
    [InlineData(ManyCounts, 3, 60, new[] { -25.0 })]
    public void Probabilities_of_counts_sum_to_one(string model, int lowest, int highest, double[] x)
    {
        var row = new ResponseRow(model, 0, x) { Shape = 1.7 };
        Assert.Equal(1, Enumerable.Range(lowest, highest - lowest + 1).Sum(y => Density(row, y)), 1e-11);
    }

    [Fact]
    public void Probabilities_of_shares_sum_to_one()
    {
        var row = new ResponseRow(InflatedShares, 0, [-0.6, 0.2]) { Weight = 4 };
        Assert.Equal(1, Enumerable.Range(0, 5).Sum(k => Density(row, k / 4.0)), 1e-13);

        row = new("response y ~ x { family binomial; trials n; truncated [2, 5] }", 0, [0.3]);
        Assert.Equal(1, Enumerable.Range(2, 4).Sum(k => Density(row with { Weight = 8 }, k / 8.0)), 1e-13);
        Assert.Equal(1, Enumerable.Range(2, 2).Sum(k => Density(row with { Weight = 3 }, k / 3.0)), 1e-13);
    }

    [Fact]
    public void Continuous_densities_and_their_zeros_sum_to_one()
    {
        static double Total(ResponseRow row) =>
            Density(row, 0) + Integrate.GaussLegendre(t => Density(row, Math.Exp(t)) * Math.Exp(t), -25, 5, 256);
        Assert.Equal(1, Total(new(InflatedAmounts, 0, [0.4, -0.8, 0.3])), 1e-9);
        Assert.Equal(1, Total(new(TweedieHurdle, 0, [0.4, -0.2, 0.3]) { Lambda = 1.3 }), 1e-9);
    }

    [Fact]
    public void A_truncated_density_lies_between_its_censored_ends()
    {
        var row = new ResponseRow(Censored, 0, [0.4, 0.3, 0]) { Weight = 2 };
        double between = Integrate.GaussLegendre(y => Density(row, y), -1.5, 2.1, 32);
        Assert.Equal(1, Density(row.Moved(2, -1), -1.5) + between + Density(row.Moved(2, 1), 2.1), 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void Censored_counts_include_their_bound_and_the_extra_zeros(int bound)
    {
        var row = new ResponseRow(CensoredCounts, 0, [1.4, 0.3, 0]) { Shape = 0.8 };
        double upTo = Enumerable.Range(0, bound + 1).Sum(y => Density(row, y));
        Assert.Equal(upTo, Density(row.Moved(2, -1), bound), 1e-13);
        Assert.Equal(1 - upTo + Density(row, bound), Density(row.Moved(2, 1), bound), 1e-13);
    }

    [Fact]
    public void A_censored_tweedie_row_includes_the_mass_at_zero()
    {
        var row = new ResponseRow(CensoredTweedie, 0, [0.4, 0]) { Lambda = 1.2, Shape = 1.4 };
        Assert.Equal(Density(row, 0), Density(row.Moved(1, -1), 0), 1e-13);
        Assert.Equal(1, Density(row.Moved(1, 1), 0));
        Assert.Equal(1, Density(row.Moved(1, -1), 2.5) + Density(row.Moved(1, 1), 2.5), 1e-9);
    }

    [Fact]
    public void Extra_zeros_have_their_closed_form_and_a_weight_repeats_the_row()
    {
        var row = new ResponseRow(ZeroInflated, 0, [0.7, -0.4]) { Shape = 1.7, Weight = 3 };
        double share = SpecialFunctions.Logistic(-0.4);
        double Family(int y) => NegativeBinomial.PMF(1.7, 1.7 / (1.7 + Math.Exp(0.7)), y);
        Assert.Equal(3 * Math.Log(share + ((1 - share) * Family(0))), row.LogDensity, 1e-12);
        Assert.Equal(3 * Math.Log((1 - share) * Family(5)), (row with { Y = 5 }).LogDensity, 1e-12);

        row = new(AllRandom, 0, [0.7, Math.Log(1.7), -0.4]);
        Assert.Equal(share, Density(row, 0), 1e-13);
        Assert.Equal((1 - share) * Family(5) / (1 - Family(0)), Density(row, 5), 1e-13);
    }

    [Fact]
    public void Each_parameter_comes_from_its_predictor_its_shape_or_its_constant()
    {
        var row = ResponseModels.Rows["three parameters"][0];
        double variance = row.Lambda * Math.Exp(-0.3) * row.Shape;
        Assert.Equal(Normal.PDFLn(0.4 + 0.5, Math.Sqrt(variance), row.Y), row.LogDensity, 1e-13);
    }

    [Fact]
    public void A_curve_is_the_mean_and_has_no_value_outside_the_means()
    {
        var row = ResponseModels.Rows["curve"][0];
        double rise = 1 / (1 + Math.Pow(1.2 / 0.8, 1.6));
        double mean = 0.5 + (3 * rise);
        Assert.Equal(mean, row.Location(), 1e-14);
        Assert.Equal(Gamma.PDFLn(1 / 0.3, 1 / (0.3 * mean), row.Y), row.LogDensity, 1e-12);
        Assert.Equal(rise * rise / (0.3 * mean * mean), row.Newton().Information, 1e-13);
        Assert.Equal(double.NaN, row.Moved(1, -5).Newton().Value);
    }

    [Fact]
    public void A_curve_takes_the_functions_of_the_data_too()
    {
        const string Model = "response y = log10(a) * log2(a) + pmax(x - a, 0) + logistic(z) { a ~ 1 start 1 }";
        double expected = (Math.Log10(3) * Math.Log2(3)) + 2 + SpecialFunctions.Logistic(0.4);
        Assert.Equal(expected, new ResponseRow(Model, 0, [3, 5, 0.4]).Location(), 1e-14);
    }

    [Theory]
    [InlineData(Logit)]
    [InlineData(Probit)]
    [InlineData(Cloglog)]
    public void Categories_follow_the_inverse_link(string model)
    {
        double Cdf(double x) =>
            model switch
            {
                Logit => SpecialFunctions.Logistic(x),
                Probit => Normal.CDF(0, 1, x),
                _ => 1 - Math.Exp(-Math.Exp(x)),
            };
        foreach (var row in ResponseModels.Rows.Values.SelectMany(rows => rows).Where(row => row.Model == model))
            Assert.Equal(
                row.Weight * Math.Log(Cdf(row.X[2] - row.X[0]) - Cdf(row.X[1] - row.X[0])),
                row.LogDensity,
                1e-12
            );
    }

    [Theory]
    [InlineData(Logit, 500, -499.45867514538708)]
    [InlineData(Logit, -500, -500.45867514538708)]
    [InlineData(Probit, 41, -804.60844201375379)]
    [InlineData(Probit, -40, -804.60844201375379)]
    [InlineData(Cloglog, 500, -499.45867514538708)]
    [InlineData(Cloglog, -10, -22026.465794806717)]
    public void A_far_category_keeps_its_digits(string model, double eta, double expected)
    {
        Assert.Equal(expected, new ResponseRow(model, 2, [eta, 0, 1]).LogDensity, 1e-13 * Math.Abs(expected));
        foreach (
            double[] x in (double[][])
                [
                    [eta, -Infinity, 0],
                    [eta, 0, 1],
                    [eta, 1, Infinity],
                ]
        )
        {
            var row = new ResponseRow(model, 2, x);
            Assert.All([.. row.By(0), .. row.By(1), .. row.By(2), .. row.Slopes()], slope =>
                Assert.True(double.IsFinite(slope))
            );
            Assert.True(row.Newton().Information > 0);
        }
    }

    [Fact]
    public void A_distribution_function_leaves_the_plain_kernel_as_it_is()
    {
        const string Start = "family f {\n  support (-inf, inf)\n  deviance (y - mu)^2\n  normaliser 0\n";
        const string End = "  link identity\n}\nresponse y ~ x { family f }";
        CodeUnit Unit(string clauses) => Check(Start + clauses + End).Units.Single();
        Assert.Equal(Unit("").Key, Unit("  log_cdf -y\n  log_survival y\n").Key);
    }

    [Theory]
    [InlineData("dispersion ~ x", true)]
    [InlineData("dispersion ~ x; link log", false)]
    [InlineData("dispersion ~ (1 | g)", false)]
    [InlineData("dispersion ~ x; truncated (0, inf)", false)]
    public void Only_a_fixed_formula_for_the_variance_leaves_a_weighted_normal(string clauses, bool expected) =>
        Assert.Equal(expected, Ir($"response y ~ x + (1 | g) {{ {clauses} }}").Responses[0].IsWeightedNormal);

    private static double Density(ResponseRow row, double y) => Math.Exp((row with { Y = y }).LogDensity);
}
