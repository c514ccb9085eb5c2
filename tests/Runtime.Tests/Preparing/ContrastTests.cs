using CondInf.Model.Diagnostics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using static CondInf.Runtime.Tests.Design.Designing;

namespace CondInf.Runtime.Tests.Preparing;

public class ContrastTests
{
    private const string Pains = "y,pain,k / 1,mild,1 / 2,none,2 / 3,severe,3 / 4,none,1";
    private const string NewRows = "id,arm,pain,x,time\n1,high,mild,0.5,2\n7,high,severe,-1,4";

    [Fact]
    public void Sum_and_polynomial_contrasts_give_the_numbers_of_lme4_and_emmeans()
    {
        var own = Visits.Fit(
            """
            factor arm levels ("placebo", "low", "high") contrasts sum
            factor pain levels ("none", "mild", "severe") contrasts poly
            response y ~ arm * pain + x + (1 | id)
            """
        );
        Expect.Close(
            [
                5.4898865556,
                -0.4792471037,
                -0.2311403827,
                -0.0482398603,
                0.2442292819,
                0.5333837127,
                -0.1615281659,
                0.6701425529,
                -0.0650706976,
                0.0435072336,
            ],
            own.Coefficients(),
            1e-4
        );
        Expect.Close([4.92385933, 5.17196605, 6.11349392], Means(own, "arm").Select(mean => mean.Link.Value), 1e-5);
        Assert.Equal([7.000, 1.789, 61.985, 3.274], own.Fitted.TestTerms().Select(test => Math.Round(test.F, 3)));
        Assert.Empty(own.Fit.Responses[0].References);
        Assert.Equal(["placebo", "low", "high"], own.Fit.Responses[0].Contrasts[0].Levels);
    }

    [Theory]
    [InlineData("arm * pain * x", "C(arm, sum) * ordered(pain) * x")]
    [InlineData("0 + arm * pain", "0 + C(arm, helmert) * C(pain, sum)")]
    [InlineData("arm / pain + x", "C(arm, poly) / C(pain, sum) + x")]
    [InlineData("arm * factor(time)", "relevel(arm, \"low\") * ordered(time, 4:1)")]
    [InlineData("arm * factor(time)", "arm * ordered(time, 1:4, c(\"a\", \"b\", \"c\", \"d\"))")]
    public void Tests_means_and_predictions_do_not_depend_on_the_coding(string plain, string coded)
    {
        static double[] Answers(string formula)
        {
            var own = Visits.Fit($"response y ~ {formula} + (1 | id)");
            return
            [
                .. own.Fitted.TestTerms().SelectMany(test => new[] { test.F, test.Numerator }),
                .. Means(own, "arm")
                    .OrderBy(mean => mean.Values[0], StringComparer.Ordinal)
                    .SelectMany(mean => new[] { mean.Link.Value, mean.Link.StandardError }),
                .. own.Predict(NewRows, PredictionTarget.Known)
                    .SelectMany(row => new[] { row.Link.Value, row.Link.StandardError }),
            ];
        }
        Expect.Close(Answers(plain), Answers(coded), 1e-5);
    }

    [Theory]
    [InlineData("factor pain levels (\"none\", \"severe\", \"mild\")", "pain", "painsevere painmild")]
    [InlineData("factor pain levels (none, mild, severe) reference mild", "pain", "painnone painsevere")]
    [InlineData("factor pain levels (none, mild); where pain != \"severe\"", "pain", "painmild")]
    [InlineData("factor k levels (3.0, 1:2)", "k", "k1 k2")]
    [InlineData(
        "let levels = k; let contrasts = pain; factor levels, contrasts contrasts sum",
        "levels",
        "levels1 levels2"
    )]
    [InlineData("let p = relevel(pain, \"severe\"); factor p", "p", "pmild pnone")]
    public void A_statement_orders_the_levels(string statements, string formula, string names) =>
        Assert.Equal(
            names.Split(' '),
            Response($"{statements}\nresponse y ~ {formula}", Pains).Fixed.Skip(1).Select(column => column.Name)
        );

    [Theory]
    [InlineData(
        "factor pain levels (none, mild); response y ~ pain",
        "CIM3042",
        "row 3 (line 4), column `pain`: `severe`"
    )]
    [InlineData("response y ~ factor(k, 1:2)", "CIM3042", "`3` is not among")]
    [InlineData("response y ~ relevel(pain, \"nome\")", "CIM3009", "did you mean `none`")]
    [InlineData("response y ~ relevel(ordered(pain), \"none\")", "CIM3045", "no reference level")]
    [InlineData("response y ~ cut(k, c(1, min(k), 3))", "CIM3045", "all differ")]
    [InlineData("response y ~ I(ordered(k, 3:1) > 1)", "CIM3003", "holds labels")]
    public void What_would_mislead_is_an_error(string model, string code, string part)
    {
        var error = Assert.Single(Errors(model, Pains));
        Assert.Equal(code, error.Code);
        Assert.Contains(part, $"{error.Message} / {error.Cure}", StringComparison.Ordinal);
    }

    [Fact]
    public void Lost_levels_and_rows_get_a_warning()
    {
        Says(Build("response y ~ ordered(k, 0:3)", Pains).Warnings, PreparationProblems.EmptyLevel, "is `0`");
        Says(
            Build("response y ~ cut(k, 1:3)", Pains).Warnings,
            PreparationProblems.OutsideBreaks,
            "2 rows",
            "include.lowest"
        );
    }

    private static ImmutableArray<MarginalMean> Means(Analysed own, string variable) =>
        own.Fitted.Means(new MeansRequest([variable], [], [])).Items[0].Means;
}
