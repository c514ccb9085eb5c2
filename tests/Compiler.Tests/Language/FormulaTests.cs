using CondInf.Compiler.Emit;

namespace CondInf.Compiler.Tests;

public class FormulaTests
{
    [Fact]
    public void Terms_their_order_and_their_labels_are_those_of_R()
    {
        var cases = File.ReadLines(PathOf("Reference", "formulas.tsv")).Select(line => line.Split('\t')).ToList();
        Assert.True(cases.Count > 200);
        var faults = cases
            .Select(row =>
                (
                    Formula: row[0],
                    Expected: row[1],
                    Actual: IrPrinter.Print(Ir($"response y ~ {row[0]}").Responses[0].Fixed)
                )
            )
            .Where(result => result.Expected != result.Actual);
        Assert.True(!faults.Any(), string.Join('\n', faults));
    }

    [Theory]
    [InlineData("(1 | g)", "1 | g #0")]
    [InlineData("(x | g)", "1 + x | g #0")]
    [InlineData("(x - 1 | g) + (1 | g)", "0 + x | g #0; 1 | g #1")]
    [InlineData("(x * z || g)", "1 | g #0; 0 + x | g #1; 0 + z | g #2; 0 + x:z | g #3")]
    [InlineData("(0 + x || g)", "0 + x | g #0")]
    [InlineData("(1 | a/b/c)", "1 | a #0; 1 | a:b #0; 1 | a:b:c #0")]
    [InlineData("(1 | a/(b/c))", "1 | a #0; 1 | a:b #0; 1 | a:b:c #0")]
    [InlineData("(x || a/b)", "1 | a #0; 0 + x | a #1; 1 | a:b #0; 0 + x | a:b #1")]
    [InlineData("(1 | a:b) + (0 + x | b:a)", "1 | a:b #0; 0 + x | a:b #1")]
    [InlineData("((1 | factor(g)) + x)", "1 | g #0")]
    public void Bars_expand_as_in_lme4(string formula, string expected)
    {
        var model = Ir($"response y ~ {formula}");
        Assert.True(model.Responses[0].Fixed.HasIntercept);
        Assert.Equal(
            expected,
            string.Join(
                "; ",
                model
                    .Responses[0]
                    .Random.Select(term =>
                        $"{IrPrinter.Print(term.Formula)} | {model.Clusters[term.Cluster].Name} #{term.Group}"
                    )
            )
        );
    }

    [Theory]
    [InlineData("x:-z + w", "write `I(-z)`")]
    [InlineData("x * (-z)", "write `I(-z)`")]
    [InlineData("(1 | `a:b`) + (1 | a:b)", "both be called `a:b`")]
    public void A_formula_that_would_lose_or_confuse_its_terms_is_refused(string formula, string expected)
    {
        var model = Check($"response y ~ {formula}");
        Assert.Null(model.Ir);
        Assert.Contains(expected, Render([Assert.Single(model.Diagnostics)]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("-a^2", "negate(power(a, 2))")]
    [InlineData("a^-b^c", "power(a, negate(power(b, c)))")]
    [InlineData("-2^a", "negate(power(2, a))")]
    [InlineData("a - b - c / d / e", "subtract(subtract(a, b), divide(divide(c, d), e))")]
    [InlineData("!a == b | c & d", "or(not(equal(a, b)), and(c, d))")]
    [InlineData("a<-1", "less(a, -1)")]
    [InlineData("!a %in% 1:3", "not(or(equal(a, 1), or(equal(a, 2), equal(a, 3))))")]
    [InlineData("log(base = 3, a)", "divide(log(a), log(3))")]
    [InlineData("round(a, 2)", "divide(round(multiply(a, 100)), 100)")]
    [InlineData("a %% 7", "subtract(a, multiply(7, floor(divide(a, 7))))")]
    [InlineData("pmax(a, b, `pi`) * pi", "multiply(max(a, max(b, pi)), 3.14159265358979)")]
    [InlineData("ifelse(a == TRUE, NA, .5e1)", "if_else(equal(a, 1), NA, 5)")]
    public void Expressions_bind_as_in_R(string text, string expected) =>
        Assert.Equal(expected, IrPrinter.Print(Ir($"let v = {text}\nresponse y ~ v").Lets[0].Value));
}
