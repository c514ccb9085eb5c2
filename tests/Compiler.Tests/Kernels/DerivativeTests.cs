using CondInf.Compiler.Algebra;
using CondInf.Compiler.Emit;
using CondInf.Compiler.Loading;
using CondInf.Compiler.Verifying;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

public class DerivativeTests
{
    [Theory]
    [MemberData(nameof(Pairs.Data), MemberType = typeof(Pairs))]
    public void Every_derivative_matches_finite_differences(string family, string link)
    {
        var random = new Random(1);
        for (int i = 0; i < 20; i++)
        {
            var (y, eta, weight) = Pairs.Row(family, link, random);
            AssertDerivatives(
                KernelOf(family, link),
                y,
                eta,
                weight,
                0.3 + random.NextDouble(),
                1.15 + (0.7 * random.NextDouble())
            );
        }
    }

    [Theory]
    [MemberData(nameof(Pairs.Data), MemberType = typeof(Pairs))]
    public void The_prelude_passes_the_checks_on_users_declarations(string family, string link)
    {
        var pairing = (
            (KernelUnit)Check($"response y ~ x {{ family {family}; link {link}; weights w }}").Units.Single()
        ).Pairing;
        var probe = new Probe(KernelOf(family, link), pairing.Family.Ir.Shape?.Start ?? 0);
        Assert.Null(LinkVerifier.Verify(pairing, probe));
        Assert.Null(new FamilyVerifier(pairing, probe).Verify());
    }

    [Fact]
    public void Every_function_of_the_language_has_the_right_value_and_derivatives()
    {
        const string Formula =
            "expm1(mu * k) * log1p(mu) + xlogy(mu, y + mu) - sqrt(mu + lambda) * abs(y - 3 * mu) + min(mu, y)^3 / max(mu, 0.1)^2.3"
            + " + sin(mu) * cos(k * mu) + tan(mu / 2) * atan(mu * y) + logistic(mu) * softplus(-k * mu) + pnorm(mu * lambda) * qnorm(mu / 3)"
            + " + lgamma(mu + k) * digamma(mu) + trigamma(mu * lambda) + stirling(mu * k) + log_scaled_bessel(mu / lambda) * bessel_ratio(mu * k)"
            + " + ifelse(y >= 1 | !(mu != 7), mu^k, -mu)";
        var kernel = Unverified(Formula);
        AssertDerivatives(kernel, y: 1.7, eta: -0.3, weight: 2, lambda: 0.8, shape: 1.3);
        AssertDerivatives(kernel, y: 0.4, eta: 0.4, weight: 1, lambda: 1.1, shape: 0.6);

        // From R, with besselI, digamma, trigamma and lgamma.
        Near.Equal(6.618505451836835, Outputs.Of(kernel, 1.7, Math.Log(0.7), 1, 0.8, 1.3)["value"], 1e-13);
    }

    [Fact]
    public void Simplification_keeps_the_value_of_random_expressions()
    {
        var random = new Random(2);
        for (int i = 0; i < 4 * FuzzScale; i++)
        {
            var terms = Enumerable.Range(0, 6).Select(_ => RandomMath.Next(random, depth: 4)).ToList();
            string formula = string.Join(" + ", terms.Select(term => term.Text));
            var kernel = Unverified(formula);
            double[] value = [0],
                score = [0];
            for (int point = 0; point < 10; point++)
            {
                double y = (4 * random.NextDouble()) - 2,
                    eta = (2 * random.NextDouble()) - 1;
                var direct = terms.ConvertAll(term => term.Evaluate(y, Dual.Exp(new(eta, 1))));
                kernel.Score(new([y], [eta], [1], 1, 1), value, score);

                // Rounding grows with the slope: a sine of a large argument loses digits in any evaluation.
                double size = 1 + direct.Sum(term => Math.Abs(term.Value) + Math.Abs(term.Slope));
                string place = $"{formula} at y = {y}, eta = {eta}";
                Near.Equal(direct.Sum(term => term.Value), value[0], 0, 1e-11 * size, place);
                Near.Equal(direct.Sum(term => term.Slope), score[0], 0, 1e-7 * size, $"the score of {place}");
            }
        }
    }

    [Theory]
    [InlineData("poisson", "log", "Exp XLogY")]
    [InlineData("binomial", "logit", "Exp UnitLog1p XLogY XLogY")]
    [InlineData("gamma", "log", "Exp Log")]
    [InlineData("gaussian", "identity", "")]
    public void Simplification_leaves_only_the_functions_that_a_row_needs(string family, string link, string expected)
    {
        var math = new Derivation(
            ((KernelUnit)Check($"response y ~ x {{ family {family}; link {link}; weights w }}").Units.Single()).Pairing
        );
        var table = new CodeTable();
        var lowering = new Lowering(math.Graph, table, symbol =>
            table.Input($"{symbol}", symbol == Symbol.Lambda ? Stage.Call : Stage.Row)
        );
        var schedule = new Schedule(
            [.. new[] { math.Value, math.Score, math.Curvature, math.Information }.Select(lowering.Lower)],
            math.Graph.Owner
        );
        var perRow = schedule.Assignments.Where(step => step.Stage == Stage.Row).ToList();
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                perRow
                    .Where(step => step.IsCall)
                    .Select(step => step.Expression.Split('(')[0])
                    .Order(StringComparer.Ordinal)
            )
        );
        Assert.Equal(link == "logit" ? 1 : 0, perRow.Sum(step => step.Expression.Count('/')));
    }

    /// <summary>The kernel of any expression, which need not be a density.</summary>
    private static Kernel Unverified(string formula)
    {
        var model = Check(
            $"family any {{ support (-inf, inf); parameter k in (0, inf) start 1; log_density {formula}; information 1; link log }}\nresponse y ~ x {{ family any }}"
        );
        Assert.True(model.Ir is not null, Render(model.Diagnostics));
        return (Kernel)UnitLoader.Load([.. model.Units], new AssemblyCache(null))[0];
    }

    /// <summary>The derivative at zero, by the five-point rule.</summary>
    private static double Slope(Func<double, double> f, double h) =>
        ((8 * (f(h) - f(-h))) - (f(2 * h) - f(-2 * h))) / (12 * h);

    private static void AssertDerivatives(
        Kernel kernel,
        double y,
        double eta,
        double weight,
        double lambda,
        double shape
    )
    {
        var at = Outputs.Of(kernel, y, eta, weight, lambda, shape);
        void Compare(string derivative, string of, Func<double, Outputs> moved, double sign = 1)
        {
            double difference = Slope(h => moved(h)[of], 2e-4);
            Near.Equal(
                sign * difference,
                at[derivative],
                1e-7,
                1e-9 * (1 + Math.Abs(at[of])),
                $"{derivative} at y = {y}, eta = {eta}"
            );
        }

        Outputs ByEta(double h) => Outputs.Of(kernel, y, eta + h, weight, lambda, shape);
        Compare("score", "value", ByEta);
        Compare("curvature", "score", ByEta, sign: -1);
        foreach (string name in new[] { "curvature", "information", "mean" })
            Compare($"{name} by eta", name, ByEta);
        foreach (string name in new[] { "value", "score", "curvature", "normaliser" })
        {
            Compare($"{name} by lambda", name, h => Outputs.Of(kernel, y, eta, weight, lambda * Math.Exp(h), shape));
            Compare($"{name} by shape", name, h => Outputs.Of(kernel, y, eta, weight, lambda, shape + h));
        }
        Assert.Equal((at["value"], at["score"]), (at["quick value"], at["quick score"]));
        Near.Equal(eta, at["link"], 1e-12, 1e-13, "the link of the mean");
    }
}
