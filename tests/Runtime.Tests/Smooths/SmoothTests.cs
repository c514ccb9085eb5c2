using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Smooths;

public class SmoothTests
{
    private const string Model = "response y ~ s(x) + (1 | g)";

    private readonly Sample sample = Simulate(Math.Sin);

    [Fact]
    public void The_order_of_the_rows_and_the_units_change_no_curve()
    {
        var first = sample.Fit(Model).Responses[0].Smooths[0];
        var moved = sample.Reordered([.. Enumerable.Range(0, sample.Rows).Select(row => row * 7 % sample.Rows)]);
        moved.With("x", row => 1.7e9 - (86400 * moved["x"][row])).With("y", row => 1e-4 * moved["y"][row]);
        var second = moved.Fit(Model).Responses[0].Smooths[0];
        Expect.Close(first.Test.Freedom, second.Test.Freedom, 1e-4);
        Expect.Close(first.Test.F, second.Test.F, 1e-4);
        foreach (var (a, b) in first.Points.Zip(second.Points.Reverse()))
            Expect.Near(a.Estimate.Upper, 1e4 * b.Estimate.Upper, 1e-4);
    }

    [Fact]
    public void A_straight_smooth_is_the_linear_model_without_a_warning()
    {
        var straight = Sample.Balanced(20, 10, seed: 1);
        double[] noise = [.. Enumerable.Range(0, 100).Select(_ => straight.Random.NextNormal())];

        // Each pair of rows has opposite errors at one x, which leaves nothing to bend towards.
        straight
            .With("x", row => straight["x"][row - (row % 2)])
            .With("y", row => straight["x"][row] + (row % 2 == 0 ? 1 : -1) * noise[row / 2]);
        var (smooth, line) = (straight.Fit("response y ~ s(x)"), straight.Fit("response y ~ x"));
        var slope = line.Responses[0].Fixed[1].Estimate;
        Assert.True(smooth.Converged);
        Assert.Empty(smooth.Warnings);
        Expect.Near(1, smooth.Responses[0].Smooths[0].Test.Freedom, 1e-4);
        Expect.Close(Math.Pow(slope.Value / slope.StandardError, 2), smooth.Responses[0].Smooths[0].Test.F, 1e-3);
    }

    [Theory]
    [InlineData("poisson", "")]
    [InlineData("binomial", "")]
    [InlineData("gamma", "method pql")]
    [InlineData("gaussian", "random g ~ student_t(df = 5)")]
    public void Other_families_and_laws_recover_the_curve(string family, string statement)
    {
        var random = sample.Random;
        sample.With("y", row => family switch
            {
                "poisson" => random.Count(Math.Exp(sample["eta"][row])),
                "binomial" => random.Success(Draws.Logistic(sample["eta"][row])),
                "gamma" => random.GammaValue(Math.Exp(sample["eta"][row]), 0.3),
                _ => sample["y"][row],
            });
        var fit = sample.Fit($"response y ~ s(x, k = 8) + (1 | g) {{ family {family} }}\n{statement}");
        Assert.True(fit.Converged);
        Assert.Equal("g", Assert.Single(fit.Clusters).Ir.Name);
        double mean = sample["x"].Average(Math.Sin);
        foreach (var point in fit.Responses[0].Smooths[0].Points.Where(point => Math.Abs(point.X) < 2.5))
            Expect.Recovers(Math.Sin(point.X) - mean, point.Estimate, 0.35, $"at {point.X}");
    }

    [Fact]
    public void The_default_still_finds_effects_that_differ_between_levels()
    {
        double[] shifts = sample.Effects("g", 1);
        sample
            .With("x", row => sample["x"][row] + shifts[row])
            .With("y", row => Math.Sin(sample["x"][row]) + (3 * shifts[row]) + sample.Random.NextNormal());
        var fit = sample.Fit(Model);
        Assert.Contains(
            "mean(x, by = g)",
            Assert.Single(fit.Warnings, warning => warning.Kind == FitWarnings.ConfoundedKind).Cure,
            StringComparison.Ordinal
        );
        Assert.Empty(sample.Fit(Model + " + mean(x, by = g)").Warnings);
    }

    [Theory]
    [InlineData("")]
    [InlineData("; method laplace")]
    [InlineData(" { correlation ar1(visit | g) }")]
    public void One_far_value_does_not_hide_the_curve(string rest)
    {
        sample.With("visit", row => row % 12);
        sample.With("x", row => row == 0 ? 1e5 : sample["x"][row]);
        Assert.InRange(sample.Fit(Model + rest).Responses[0].Smooths[0].Test.Freedom, 5, 8.5);
    }

    [Fact]
    public void The_degrees_of_freedom_are_those_of_the_rows_or_of_the_levels()
    {
        // The slope of the curve on the right is mostly extrapolated, and so hangs on the smoothness.
        var narrow = sample.Fit("response y ~ I(x > 1.5) + s(x, by = I(x > 1.5))").Responses[0];
        Assert.All(narrow.Smooths, smooth => Assert.InRange(smooth.Test.Denominator, 460, 480));
        Assert.All(narrow.Fixed, term => Assert.InRange(term.DegreesOfFreedom, 460, 480));

        double[] ages = sample.Effects("g", 1);
        sample.With("age", row => ages[row]).With("y", row => sample["y"][row] + Math.Abs(2 * ages[row]));
        var between = sample.Fit("response y ~ s(age, k = 5) + s(x, k = 3) + (1 | g)").Responses[0];
        Assert.InRange(between.Smooths[0].Test.Denominator, 30, 40);
        Assert.InRange(between.Smooths[1].Test.Denominator, 400, 480);
    }

    [Fact]
    public void An_ordinal_response_has_no_intercept_to_shift_its_curve()
    {
        sample.With("o", row => Math.Clamp(Math.Floor(sample["y"][row]), -2, 1));
        var smooth = sample
            .Fit("response o ~ s(x, k = 6) { family ordinal; link probit }\nmethod laplace")
            .Responses[0]
            .Smooths[0];
        Expect.Recovers(
            (Math.Sin(smooth.Points[75].X) - sample["x"].Average(Math.Sin)) / 0.86,
            smooth.Points[75].Estimate,
            0.15,
            "peak"
        );
    }

    [Fact]
    public void A_curve_that_separates_the_outcomes_is_warned_of()
    {
        sample.With("y", row => Math.Abs(sample["x"][row]) < 1 ? 1 : 0);
        Expect.Warns(sample.Fit("response y ~ s(x) { family binomial }"), SmoothProblems.Separates);
    }

    [Fact]
    public void A_curve_that_is_hardly_penalised_has_the_errors_of_its_spline_beside_extra_zeros()
    {
        var random = sample.Random;
        double[] effects = sample.Effects("g", 0.4);
        sample.With("z", row =>
            random.Success(0.6) * random.Count(Math.Exp(2 - (0.5 * Math.Pow(sample["x"][row], 2)) + effects[row]))
        );
        Prediction[] Predict(string term)
        {
            var own = Analysed.Of(
                sample,
                "z,x,g",
                $"response z ~ {term} + (1 | g) {{ family poisson; zero_inflation ~ ns(x, 2) }}\nmethod laplace"
            );
            const string Rows = "x,g\n-2.5,1\n0,2\n2,3\n";
            return [.. own.Predict(Rows, PredictionTarget.Typical), .. own.Predict(Rows, PredictionTarget.Known)];
        }
        foreach (var (spline, smooth) in Predict("ns(x, 2)").Zip(Predict("s(x, k = 3)")))
        {
            Expect.Close(spline.Link.StandardError, smooth.Link.StandardError, 0.02, "link");
            Expect.Close(
                spline.Mean.StandardError / spline.Mean.Value,
                smooth.Mean.StandardError / smooth.Mean.Value,
                0.02,
                "mean"
            );
        }
    }

    [Fact]
    public void Too_few_knots_and_a_missing_factor_are_warned_of()
    {
        Assert.Empty(sample.Fit("response y ~ factor(trt) + s(x, by = factor(trt)) + (1 | g)").Warnings);
        Expect.Warns(sample.Fit("response y ~ s(x, by = factor(trt)) + (1 | g)"), SmoothProblems.NoLevelMeans);
        Expect.Warns(sample.Fit("response y ~ bs(x, 4, Boundary.knots = c(-2, 2))"), SmoothProblems.Extrapolated);
        Expect.Warns(Simulate(x => 3 * Math.Sin(2 * x)).Fit("response y ~ s(x, k = 6)"), SmoothProblems.TooStiff);
    }

    [Theory]
    [InlineData("s(round(x))", "CIM3600", "`k = 7`")]
    [InlineData("ns(trt, 2)", "CIM3600", "2 distinct values")]
    [InlineData("s(round(x), k = 5, by = x > 2)", "CIM3600", "`s(round(x)):x > 2TRUE`")]
    [InlineData("ns(pmax(x, 0), 4)", "CIM3601", "many rows share")]
    [InlineData("bs(x, knots = 9)", "CIM3601", "the knot 9")]
    [InlineData("bs(x, knots = c(1, 1), degree = 1)", "CIM3601", "2 times")]
    [InlineData("ns(x, 2, Boundary.knots = c(7, 8))", "CIM3601", "no values")]
    [InlineData("s(x, by = factor(g))", "CIM3602", "40 smooths")]
    [InlineData("s(x) + (1 | g); method conditional", "CIM4", "`s(x)`")]
    [InlineData("s(x) + (1 | g); method quadrature", "CIM4", "`s(x)`")]
    [InlineData("s(x) + (1 | g); method auto(se = robust)", "CIM4", "`s(x)`")]
    [InlineData("s(x) + (1 | g); method auto(se = kenward_roger)", "CIM4", "`s(x)`")]
    public void What_cannot_be_fitted_is_refused_by_name(string rest, string code, string words)
    {
        var error = Assert.Single(
            Assert.Throws<DiagnosticException>(() => sample.Fit($"response y ~ {rest}")).Diagnostics,
            found => found.IsError
        );
        Assert.StartsWith(code, error.Code, StringComparison.Ordinal);
        Assert.Contains(words, $"{error.Message} {error.Cure}", StringComparison.Ordinal);
    }

    private static Sample Simulate(Func<double, double> curve)
    {
        var sample = Sample.Balanced(40, 12, seed: 2);
        double[] effects = sample.Effects("g", 0.5);
        return sample
            .With("x", _ => (6 * sample.Random.NextDouble()) - 3)
            .With("eta", row => curve(sample["x"][row]) + effects[row])
            .With("y", row => sample["eta"][row] + (0.7 * sample.Random.NextNormal()));
    }
}
