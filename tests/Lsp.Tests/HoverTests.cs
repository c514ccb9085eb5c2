namespace CondInf.Lsp.Tests;

[Collection(nameof(Editor))]
public class HoverTests(Editor editor)
{
    private const string Simulated =
        "response y ~ x + (1 | id)\ndesign { levels id = n; rows (2, 3); covariate x = normal(0, 1) }\ntruth id { sd 1 }\nstudy { vary n = (5, 10); fit pql; replicates 20 }";

    [Theory]
    [InlineData("response y ~ ¦x", "**column** `x`: integer", "range: 0 to 23", "missing: 1 of 24 rows")]
    [InlineData("response y ~ ar¦m + (", "**column** `arm`: text", "2 levels: `drug`, `placebo`", "missing: 0")]
    [InlineData(
        "response y ~ (1 | block) + (1 | pl¦ot) + (1 | rater)",
        "**cluster** `plot`: 6 levels of 4 rows each",
        "nested in `block`",
        "crossed with `rater`",
        "`p0` (4)"
    )]
    [InlineData(
        "response y ~ x + (1 | ¦block/plot)",
        "`block`: 3 levels of 7 to 8 rows, median 8",
        "holds the nested `block:plot`"
    )]
    [InlineData(
        "response y ~ (1 | rater) + (1 | block:¦rater)",
        "`block:rater`: 12 levels of 2 rows each",
        "nested in `rater`"
    )]
    [InlineData(
        "response y ~ (1 | block) + (1 | block:¦rater) { family poisson }",
        "12 levels of 2 rows each",
        "nested in `block`",
        "`b0:r1` (2)",
        "over all rows"
    )]
    [InlineData(
        "response y ~ lgo(x) + (1 | ¦plot) + (1 | rater)",
        "6 levels of 4 rows each",
        "crossed with `rater`",
        "over all rows"
    )]
    [InlineData(
        "factor dose\nresponse y ¦~ arm * dose + x + (x | block)",
        "7 fixed columns: `(Intercept)`, `armplacebo`, `dose10`, `dose20`, `x`, `armplacebo:dose10`, `armplacebo:dose20`",
        "random on `block`: `(Intercept)`, `x`",
        "23 observations; 1 row left out"
    )]
    [InlineData("# Twice x.\nlet z = 2 * x\nresponse y ~ ¦z", "let z = 2 * x", "Twice x.")]
    public void A_hover_tells_of_the_data(string text, params string[] parts) =>
        AssertHover($"data \"trial.csv\"\n{text}", parts);

    [Theory]
    [InlineData(
        "response y ~ (a ¦+ b)^2 + (1 | g)",
        "fixed terms: `(Intercept)`, `a`, `b`, `a:b`",
        "random terms on `g`"
    )]
    [InlineData(
        "response y ¦~ x { dispersion ~ z + (1 | g) }",
        "`dispersion`: `(Intercept)`, `z`; random terms on `g`"
    )]
    [InlineData("response y ~ x { hur¦dle ~ 1 }", "logit of P(0)")]
    [InlineData("response y ~ x { family tweedie; pow¦er ~ 1 }", "parameter power in (1, 2)")]
    [InlineData("response y = t¦op * x { top ~ 1 start 2 }", "top ~ 1 start 2")]
    [InlineData("response y ~ x { family ordi¦nal }", "Ordered categories", "outcomes categories")]
    [InlineData(
        "response y ~ x { family pois¦son }",
        "support: `[0, inf)`, counts",
        "deviance: `2 * (xlogy(y, y / mu) - (y - mu))`",
        "Counts with variance mu",
        "default link: `log`"
    )]
    [InlineData(
        "response y ~ x { family ¦beta }",
        "no unit deviance",
        "where `a = mu / lambda`, `b = (1 - mu) / lambda`"
    )]
    [InlineData("response y ~ x { family binomial(link = \"pro¦bit\") }", "inverse pnorm(eta)")]
    [InlineData("random g ~ student_t(¦df = 5)", "parameter df in (4, inf) start 8")]
    [InlineData(
        "family ¦mine { support (0, inf); deviance log(y / mu)^2; normaliser 0; link log }",
        "variance function: `mu^2`"
    )]
    [InlineData(
        "family ¦mine { support (0, inf); deviance (exp(y) - exp(mu))^2; normaliser 0; link log }",
        "variance function: `2 / d''(mu), at y = mu`"
    )]
    [InlineData(
        "response a ~ (1 | g)\nresponse b ~ (1 | g)\nrandom ¦g ~ normal(covariance = graph(a -- b))",
        "graph covariance: `a -- b`"
    )]
    [InlineData("random g ~ normal(covariance = gr¦aph(a -- b))", "no edge")]
    [InlineData("method ¦pql", "quasi-likelihood")]
    public void A_hover_tells_of_the_language(string text, params string[] parts) => AssertHover(text, parts);

    [Theory]
    [InlineData("design", "12 to 25 rows of `id`, `x`")]
    [InlineData("study", "2 scenarios of 20 replicates, each fitted by `pql`")]
    [InlineData("truth", "true values")]
    [InlineData("n; rows", "vary n = (5, 10)")]
    [InlineData("x + (", "covariate x = normal(0, 1)")]
    public void A_hover_tells_of_a_simulation(string place, string part) =>
        AssertHover(Simulated.Replace(place, $"¦{place}"), part);

    // The textbook's variance functions.
    [Theory]
    [InlineData("gaussian", "1")]
    [InlineData("poisson", "mu")]
    [InlineData("binomial", "mu * (1 - mu)")]
    [InlineData("gamma", "mu^2")]
    [InlineData("inverse_gaussian", "mu^3")]
    [InlineData("negative_binomial", "mu + mu^2 / theta")]
    [InlineData("tweedie", "mu^power")]
    [InlineData("simplex", "(mu * (1 - mu))^3")]
    [InlineData("von_mises", "1")]
    public void The_variance_function_is_derived_from_the_deviance(string family, string variance) =>
        AssertHover($"response y ~ x {{ family ¦{family} }}", $"variance function: `{variance}`");

    [Fact]
    public void Labels_stay_text()
    {
        editor.Save("odd.csv", "y,g\n1,a`![x](b)\n2,c\n3,c\n");
        AssertHover("data \"odd.csv\"\nresponse y ~ ¦g", "`` a`![x](b) ``, `c`");
    }

    private void AssertHover(string text, params string[] parts)
    {
        using var file = editor.Open(text);
        string? shown = (string?)file.Ask("hover")?["contents"]!["value"];
        Assert.All(parts, part => Assert.True(shown?.Contains(part, StringComparison.Ordinal), shown));
    }
}
