using System.Globalization;
using CondInf.Compiler.Algebra;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Loading;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

public class TailTests
{
    private const string Heavy = """
        family heavy {
          support (-inf, inf)
          parameter df in (0, inf) start 5
          let constant = lgamma((df + 1) / 2) - lgamma(df / 2) - log(pi * df * lambda) / 2
          log_density constant - (df + 1) / 2 * log1p((y - mu)^2 / (df * lambda))
          information (df + 1) / (df + 3)
          link identity
        }
        response y ~ x { family heavy; left_censored a; right_censored b }
        """;

    [Fact]
    public void Censored_rows_have_the_probabilities_that_R_gives()
    {
        Assert.All(Rows("tails.csv"), fields =>
        {
            double[] x = [.. fields.Skip(1).Select(field => double.Parse(field, CultureInfo.InvariantCulture))];
            string model = fields[0] switch
            {
                "heavy" => Heavy,
                "binomial" => ResponseModels.CensoredShares,
                var family => $"response y ~ x {{ family {family}; left_censored a; right_censored b }}",
            };
            foreach (var (side, expected) in new[] { (-1, x[5]), (1, x[6]) })
            {
                var row = new ResponseRow(model, x[0], [x[1], side])
                {
                    Weight = x[2],
                    Lambda = x[3],
                    Shape = x[4],
                };
                double actual = row.LogDensity;
                Assert.True(
                    Math.Abs(actual - expected) <= Tolerance(row) * (1 + Math.Abs(expected)),
                    $"{string.Join(' ', fields)}: {actual} on side {side}"
                );
                Assert.All(row.By(0).Concat(row.By(Nuisance.Shape)), slope => Assert.True(double.IsFinite(slope)));
            }
        });
    }

    [Fact]
    public void Each_declared_distribution_function_of_the_prelude_is_that_of_its_density()
    {
        int declaring = 0;
        foreach (string family in Checking.Prelude.Names("family"))
        {
            var units = Check($"response y ~ x {{ family {family}; left_censored a }}").Units;
            if (units is not [ResponseUnit { Form: { Family.Distribution: not null } form }])
                continue;
            declaring++;
            var (declared, numeric) = form.Tails();
            object[] kernels = UnitLoader.Load([new ResponseUnit(declared), new ResponseUnit(numeric)], Cache);
            double[] said = Tails((Kernel)kernels[0], form.Family);
            Assert.Equal(said, Tails((Kernel)kernels[1], form.Family), (a, b) =>
                Math.Abs(a - b) < 1e-9 * (1 + Math.Abs(a))
            );
        }
        Assert.NotEqual(0, declaring);
    }

    [Fact]
    public void A_row_gets_the_same_bits_wherever_it_stands()
    {
        var kernel = new ResponseRow(ResponseModels.CensoredBeta, 0, []).Kernel;
        var random = new Random(5);
        double[] Column(Func<double> draw) => [.. Enumerable.Range(0, 11).Select(_ => draw())];
        var (y, eta, side) = (Column(random.NextDouble), Column(random.NextDouble), Column(() => random.Next(3) - 1));
        var (value, score) = (new double[y.Length], new double[y.Length]);
        kernel.Score(new(y, eta, Column(() => 1), 0.2, 0) { Inputs = side, Stride = y.Length }, value, score);
        for (int i = 0; i < y.Length; i++)
        {
            var alone = new ResponseRow(ResponseModels.CensoredBeta, y[i], [eta[i], side[i]]) { Lambda = 0.2 };
            Assert.Equal([value[i], score[i]], alone.Score());
        }
    }

    /// <summary>
    /// The log density of a count has terms of the size y log y, and carries their rounding into any sum.
    /// </summary>
    private static double Tolerance(ResponseRow row)
    {
        if (row.Response.Family.Outcomes != OutcomeKind.Counts)
            return 1e-9;
        double reach = 1 + (Math.Exp(row.X[0]) / (row.Shape is > 0 and < 1 ? row.Shape : 1));
        return 1e-9 + (2.2e-16 * reach * Math.Log(reach));
    }

    /// <summary>The log densities, scores and curvatures of rows censored on each side.</summary>
    private static double[] Tails(Kernel kernel, FamilyDefinition family)
    {
        double[] y = [1, 1, 2, 2, 9, 9];
        var (value, score, curvature, normaliser) = (new double[6], new double[6], new double[6], new double[6]);
        double shape = family.Ir.Shape is { } own ? Verifying.Probe.Inside(own.Range, 0.4) : 0;
        var rows = new KernelRows(
            y,
            [0.7, 0.7, 0.7, 0.7, 0.7, 0.7],
            [1, 1, 2, 2, 1, 1],
            family.Dispersion ?? 0.6,
            shape
        )
        {
            Inputs = [-1, 1, -1, 1, -1, 1],
            Stride = y.Length,
        };
        kernel.Newton(rows, value, score, curvature, new double[6]);
        kernel.Normaliser(rows, normaliser, new double[6], new double[6]);
        return [.. value.Zip(normaliser, (a, b) => a + b), .. score, .. curvature];
    }
}
