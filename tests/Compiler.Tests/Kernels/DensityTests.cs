using System.Globalization;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace CondInf.Compiler.Tests;

public class DensityTests
{
    [Fact]
    public void Log_densities_equal_those_of_R_and_glmmTMB()
    {
        var rows = Rows("densities.csv").ToList();
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            double[] n = Numbers(row[1..]);
            var (link, eta) = row[0] switch
            {
                "gaussian" or "student_t" => ("identity", n[1]),
                "binomial" or "beta" or "beta_binomial" => ("logit", Math.Log(n[1] / (1 - n[1]))),
                _ => ("log", Math.Log(n[1])),
            };
            Near.Equal(
                n[5],
                Outputs.Of(KernelOf(row[0], link), n[0], eta, n[2], n[3], n[4]).LogDensity,
                1e-12,
                1e-13,
                string.Join(' ', row)
            );
        }
    }

    [Fact]
    public void Kernels_keep_their_digits_at_the_extremes()
    {
        List<string> faults = [];
        var rows = Rows("extremes.csv").ToList();
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            double[] n = Numbers(row[2..]);
            var at = Outputs.Of(KernelOf(row[0], row[1]), n[0], n[1], 1, n[2], n[3]);
            (string Name, double Value)[] outputs =
            [
                ("log density", at.LogDensity),
                .. new[] { "score", "curvature", "curvature by eta", "information", "information by eta" }.Select(
                    name => (name, at[name])
                ),
                ("by lambda", at["value by lambda"] + at["normaliser by lambda"]),
                ("by shape", at["value by shape"] + at["normaliser by shape"]),
            ];

            // Binomial outputs must be right relative to their own size, however small. Elsewhere an output may be a
            // true difference of terms near 1.
            double floor = row[0] == "binomial" ? 1e-300 : 1e-14;
            faults.AddRange(
                outputs
                    .Index()
                    .Where(output => !Near.Holds(n[4 + output.Index], output.Item.Value, 1e-9, floor))
                    .Select(output =>
                        $"{string.Join(' ', row[..6])}: {output.Item.Name} is {output.Item.Value:R}, not {n[4 + output.Index]:R}"
                    )
            );
        }
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("log(mu / (1 - mu))", "1 / (1 + exp(-eta))")]
    [InlineData("log(mu) - log1p(-mu)", "exp(eta) / (1 + exp(eta))")]
    public void A_logit_written_by_hand_is_as_exact_as_the_built_in_one(string function, string inverse)
    {
        var own = KernelOf("binomial", "own", $"link own {{ function {function}; inverse {inverse} }}");
        foreach (var (y, eta) in new[] { (0.0, -40.0), (0, 40), (1, -40), (1, 40) })
        {
            var (expected, actual) = (
                Outputs.Of(KernelOf("binomial", "logit"), y, eta, 1, 1, 0),
                Outputs.Of(own, y, eta, 1, 1, 0)
            );
            Assert.All(expected.Names, name => Near.Equal(expected[name], actual[name], 1e-14, what: name));
        }
    }

    [Theory]
    [InlineData("binomial", "logit")]
    [InlineData("binomial", "probit")]
    [InlineData("binomial", "cloglog")]
    [InlineData("negative_binomial", "log")]
    public void Far_quadrature_nodes_give_finite_outputs(string family, string link)
    {
        var far = new Outputs(KernelOf(family, link), [0, 1, 0, 1], [-5000, -5000, 5000, 5000], [1, 1, 1, 1], 1, 2);
        foreach (
            string name in new[]
            {
                "value",
                "score",
                "curvature",
                "information",
                "curvature by eta",
                "information by eta",
            }
        )
            Assert.All(Enumerable.Range(0, 4), row =>
                Assert.True(double.IsFinite(far[name, row]), $"{name} of row {row}")
            );
        Assert.Equal(0, far["value", 0]);
    }

    [Theory]
    [InlineData("poisson", "identity", 0)]
    [InlineData("poisson", "sqrt", -1)]
    [InlineData("gamma", "inverse", -0.5)]
    [InlineData("binomial", "log", 0.1)]
    [InlineData("binomial", "logit", double.NaN)]
    [InlineData("binomial", "probit", double.NaN)]
    [InlineData("binomial", "cloglog", double.NaN)]
    public void The_value_is_NaN_outside_the_range_of_the_link(string family, string link, double eta)
    {
        var at = Outputs.Of(KernelOf(family, link), 1, eta, 1, 1, 0);
        Assert.Equal((double.NaN, double.NaN), (at["value"], at["quick value"]));
    }

    [Fact]
    public void The_scale_laws_are_those_of_their_distributions()
    {
        var model = Compile(
            "response y ~ (1 | a) + (1 | b) + (1 | c)\nrandom a ~ student_t\nrandom b ~ laplace\nrandom c ~ contaminated_normal"
        );
        var laws = model.Ir.Clusters.Select(cluster => model.ScaleLaws[cluster.Mixture!.KernelKey]).ToList();
        foreach (double s in new[] { 0.01, 0.7, 30 })
        {
            Near.Equal(
                InverseGamma.PDFLn(3.5, 3.5, s) - InverseGamma.PDFLn(3.5, 3.5, 1),
                laws[0].LogDensity(s, [7]) - laws[0].LogDensity(1, [7]),
                1e-13
            );
            Near.Equal(Exponential.PDFLn(1, s), laws[1].LogDensity(s, []), 1e-15);
        }

        double[] scales = new double[2],
            probabilities = new double[2];
        laws[2].Atoms([0.25, 16], scales, probabilities);
        Assert.Equal([0, 0, 2], laws.Select(law => law.AtomCount));
        Assert.Equal([1, 16, 0.75, 0.25], [.. scales, .. probabilities]);
    }

    [Fact]
    public void The_simplex_density_has_its_mean_at_mu()
    {
        var kernel = KernelOf("simplex", "logit");
        double mean = Integrate.GaussLegendre(
            y => y * Math.Exp(Outputs.Of(kernel, y, Math.Log(0.3 / 0.7), 1, 2, 0).LogDensity),
            0,
            1,
            128
        );
        Near.Equal(0.3, mean, 1e-9);
    }

    private static double[] Numbers(string[] cells) =>
        Array.ConvertAll(cells, cell =>
            cell == "inf" ? double.PositiveInfinity : double.Parse(cell, CultureInfo.InvariantCulture)
        );
}
