using System.Text.RegularExpressions;
using CondInf.Compiler;

namespace CondInf.Lsp.Tests;

[Collection(nameof(Editor))]
public class CompletionTests(Editor editor)
{
    private const string Pair = "response y ~ (1 | plot)\nresponse count ~ (1 | plot) { family negative_binomial }\n";

    [Theory]
    [InlineData(
        "response y ~ x { ¦ }",
        "weights trials family link dispersion unit truncated left_censored right_censored thresholds correlation dispersion ~ zero_inflation ~ hurdle ~"
    )]
    [InlineData(
        "response y ~ x {\n  family gamma\n  l¦",
        "weights trials link dispersion unit truncated left_censored right_censored thresholds correlation dispersion ~ zero_inflation ~ hurdle ~"
    )]
    [InlineData("response y ~ x { correlation ¦ }", "ar1 exponential unstructured")]
    [InlineData("response a ~ x; response b ~ x; correlate a, ¦", "a b")]
    [InlineData(
        "response y ~ x { family ¦ }",
        "beta beta_binomial binomial com_poisson exponential gamma gaussian inverse_gaussian lognormal nbinom1 negative_binomial ordinal poisson simplex student_t tweedie von_mises weibull"
    )]
    [InlineData("response y ~ x { link ¦; family binomial }", "logit cloglog identity inverse log probit sqrt")]
    [InlineData("response y ~ x { family poisson; link l¦o }", "log identity inverse sqrt")]
    [InlineData("response y ~ x { family von_mises(link = \"¦\") }", "tan_half identity")]
    [InlineData("response y ~ x { family tweedie(¦", "link power")]
    [InlineData("response y ~ x { unit ¦ }", "radians degrees")]
    [InlineData("method ¦", "auto conditional pql laplace quadrature ep")]
    [InlineData("method conditional(se = conditional, ¦)", "corrected dispersion variance draws seed")]
    [InlineData("method auto(se = ¦)", "unconditional robust kenward_roger")]
    [InlineData("method laplace(reml = ¦)", "true false")]
    [InlineData("cluster plot ¦", "in")]
    [InlineData("factor arm, dose ¦", "reference levels contrasts")]
    [InlineData("factor arm contrasts ¦", "treatment sum helmert poly")]
    [InlineData("factor dose reference ¦", "0 10 20")]
    [InlineData("where arm == \"¦", "drug placebo")]
    [InlineData("where block %in% c(\"b0\", \"¦\")", "b0 b1 b2")]
    [InlineData("let age = ifelse(x > 1, \"old\", \"young\")\nfactor age reference ¦", "old young")]
    [InlineData("let ¦", "")]
    [InlineData("# response y ~ ¦", "")]
    [InlineData(Pair + "random ¦", "plot")]
    [InlineData(Pair + "random plot ~ ¦", "normal contaminated_normal laplace student_t")]
    [InlineData(Pair + "random plot ~ student_t(¦)", "covariance pedigree tree kinship df")]
    [InlineData(Pair + "random plot ~ normal(covariance = ¦)", "factors graph unstructured diagonal exchangeable ar1")]
    [InlineData(Pair + "random plot ~ normal(covariance = graph(y -- ¦))", "y count")]
    [InlineData(Pair + "truth ¦", "y count plot")]
    [InlineData(Pair + "truth count { ¦ }", "coefficients dispersion theta")]
    [InlineData(Pair + "truth plot { ¦ }", "covariance sd correlation")]
    [InlineData("design { ¦ }", "levels covariate rows")]
    [InlineData("design { levels a = 3; covariate z = ¦ }", "normal uniform bernoulli sample cycle")]
    [InlineData("design { levels a = 3; covariate z = normal(0, 1) ¦ }", "per")]
    [InlineData("design { levels a = 3; levels b = 2 in ¦ }", "a")]
    [InlineData("study { vary n = (1, 2) }\ndesign { rows 2 * ¦ }", "n")]
    [InlineData("study { ¦ }", "vary fit replicates seed")]
    [InlineData("study { fit \"other.cim\" ¦ }", "as by")]
    [InlineData("study { fit laplace(¦) }", "reml intervals se")]
    [InlineData("link mine { ¦ }", "let domain function inverse")]
    [InlineData("family mine { parameter k ¦ }", "in")]
    [InlineData("distribution mine { atom 1 ¦ }", "probability")]
    [InlineData("response y ~ x { family ordinal; link ¦ }", "logit cloglog probit")]
    [InlineData("response y ~ x { family ordinal; thresholds ¦ }", "flexible equidistant")]
    [InlineData("response y ~ x { dispersion ~ x ¦ }", "start")]
    public void Exactly_what_the_checker_takes_is_offered(string text, string expected) =>
        Assert.Equal(expected, string.Join(' ', Labels(text)));

    [Theory]
    [InlineData("res¦", "response design truth study import", "y")]
    [InlineData("let z = x\nresponse y ~ x +\n  ¦", "arm z log poly offset", "response")]
    [InlineData("response ¦", "count cbind Surv", "poisson")]
    [InlineData("response y ~ x + (1 | ¦", "block plot", "log")]
    [InlineData("response y ~ poly(x, 2, ¦)", "raw", "poisson")]
    [InlineData("response y ~ x { weights 1 / ¦ }", "count sqrt", "poly")]
    [InlineData("let z = ¦", "x ifelse", "z")]
    [InlineData("design { levels id = 3 }\nresponse y ~ ¦", "id", "levels")]
    [InlineData("family mine {\n  let m = 2\n  deviance ¦\n}", "y mu m xlogy", "arm")]
    [InlineData("family mine { }\nresponse y ~ x { family ¦ }", "mine gamma", "log")]
    [InlineData("response y ~ x { zero_inflation ~ (1 | ¦ }", "block plot", "log")]
    [InlineData("response y ~ x { dispersion ~ ¦ }", "arm poly", "start")]
    [InlineData("response y ~ x { left_censored ¦ }", "count is.na", "poly")]
    [InlineData("response y = top * ¦ { top ~ 1 start 1; rate ~ 1 start 1 }", "x top rate exp", "poly")]
    public void Names_are_offered_by_context(string text, string expected, string absent)
    {
        var labels = Labels(text);
        Assert.Empty(expected.Split(' ').Except(labels));
        Assert.DoesNotContain(absent, labels);
    }

    [Theory]
    [InlineData("response y ~ bo¦ + x", "body mass", "response y ~ `body mass` + x", "integer: 60 to 72")]
    [InlineData("response y ~ `body m¦", "body mass", "response y ~ `body mass`", "integer: 60 to 72")]
    [InlineData(
        "response y ~ x { family tweedie; p¦ }",
        "power ~",
        "response y ~ x { family tweedie; power ~  }",
        null
    )]
    [InlineData("response y ~ ¦", "arm", "response y ~ arm", "text: drug, placebo")]
    [InlineData("where arm != ¦", "drug", "where arm != \"drug\"", "a level of arm")]
    [InlineData("where arm != \"pl¦x\"", "placebo", "where arm != \"placebo\"", "a level of arm")]
    [InlineData(
        "method quadrature(no¦)",
        "nodes",
        "method quadrature(nodes = )",
        "The number of quadrature nodes in each dimension."
    )]
    public void An_item_says_what_it_is_and_is_written_as_the_language_needs(
        string text,
        string label,
        string written,
        string? detail
    )
    {
        using var file = editor.OpenOnTrial(text);
        var item = file.Completions().Single(item => (string?)item["label"] == label);
        Assert.Equal(
            ($"data \"trial.csv\"\n{written}", detail),
            (OpenFile.Apply(file.Text, [item["textEdit"]]), (string?)item["detail"])
        );
    }

    [Theory]
    [InlineData("data \"sub folder/¦\"", "data \"sub folder/a b.csv\"", "data \"sub folder/deeper/\"")]
    [InlineData("import \"sub folder/x¦", "import \"sub folder/laws.cim", "import \"sub folder/deeper/")]
    [InlineData("study { fit \"sub folder/deeper/¦\" }", "study { fit \"sub folder/deeper/other.cim\" }")]
    [InlineData("data \"nowhere/¦\"")]
    public void Paths_are_completed_from_the_folder_of_the_model(string text, params string[] expected)
    {
        Array.ForEach(["a b.csv", "laws.cim", "deeper/other.cim"], name => editor.Save($"sub folder/{name}", ""));
        using var file = editor.Open(text);
        Assert.Equal(expected, file.Completions().Select(item => OpenFile.Apply(file.Text, [item["textEdit"]])));
    }

    [Theory]
    [InlineData("¦")]
    [InlineData("data \"trial.csv\" (¦)")]
    [InlineData("method ¦")]
    [InlineData("method conditional(¦)")]
    [InlineData("method laplace(¦)")]
    [InlineData("response y ~ x { ¦ }")]
    [InlineData("family f { ¦ }")]
    [InlineData("link f { ¦ }")]
    [InlineData("distribution f { ¦ }")]
    [InlineData("design { ¦ }")]
    [InlineData("study { ¦ }")]
    [InlineData(Pair + "truth plot { ¦ }")]
    [InlineData(Pair + "random plot ~ normal(covariance = ¦)")]
    public void Every_word_of_the_checker_has_its_line_in_the_glossary(string text)
    {
        using var file = editor.Open(text);
        var words = file.Completions().FindAll(item => (int)item["insertTextFormat"]! == 1);
        Assert.NotEmpty(words);
        Assert.All(words, item => Assert.NotNull(item["detail"]));
    }

    [Fact]
    public void Every_snippet_is_sound_as_it_stands()
    {
        using var file = editor.Open("¦");
        var bodies = file.Completions()
            .Where(item => (int)item["insertTextFormat"]! == 2)
            .Select(item => Regex.Replace((string)item["textEdit"]!["newText"]!, @"\$\{\d:([^}]*)\}", "$1") + "\n")
            .ToList();
        Assert.NotEmpty(bodies);
        Assert.All(bodies, body => Assert.Equal(body, ModelCompiler.Format(new("snippet.cim", body))));
    }

    [Theory]
    [InlineData("response y ~ poly(x, ¦", "poly(x, degree, raw)", "degree")]
    [InlineData("response y ~ poly(x, raw = ¦)", "poly(x, degree, raw)", "raw")]
    [InlineData("let z = ifelse(x > pmin(1, 2), (3 + ¦", "ifelse(test, yes, no)", "yes")]
    [InlineData("response cbind(a, ¦) ~ x", "cbind(successes, failures)", "failures")]
    [InlineData("response y ~ x { family tweedie(power = ¦) }", "tweedie(link, power)", "power")]
    [InlineData("method laplace(int¦", "laplace(reml, intervals, se)", "intervals")]
    [InlineData(
        "data \"a.csv\" (skip = ¦)",
        "data (separator, decimal, encoding, skip, sheet, dates, missing)",
        "skip"
    )]
    [InlineData("family f { deviance xlogy(y, ¦) }", "xlogy(x, y)", "y")]
    [InlineData("design { covariate x = normal(0, ¦) }", "normal(mean, sd)", "sd")]
    [InlineData("random id ~ normal(covariance = graph(¦))", "graph(a -- b, ...)", "a -- b")]
    [InlineData("response y ~ log(x) + (1 | ¦)", null, null)]
    public void Signature_help_marks_the_parameter_at_the_cursor(string text, string? signature, string? active)
    {
        using var file = editor.Open(text);
        var help = file.Ask("signatureHelp");
        string? label = (string?)help?["signatures"]![0]!["label"];
        var place = help?["signatures"]![0]!["parameters"]![(int)help["activeParameter"]!]!["label"];
        Assert.Equal((signature, active), (label, label?[(int)place![0]!..(int)place[1]!]));
    }

    private List<string> Labels(string text)
    {
        using var file = editor.OpenOnTrial(text);
        return file.Completions().ConvertAll(item => (string)item["label"]!);
    }
}
