using System.Globalization;
using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class CommandTests : IDisposable
{
    private const string Counts = "g,x,y\n1,0.5,3\n1,1.5,4\n2,0.1,7\n2,0.9,9\n3,0.3,2\n3,1.2,1\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("poisson", "2,0.9,9", "2,0.9,-9", "row 4", "-9")]
    [InlineData("poisson", "1,1.5,4", "1,1.5,4.5", "row 2", "4.5")]
    [InlineData("gamma", "3,0.3,2", "3,0.3,0", "row 5", " 0")]
    public void A_value_outside_the_support_is_named_with_its_place(
        string family,
        string good,
        string bad,
        string row,
        string value
    )
    {
        folder.Save("counts.csv", Counts.Replace(good, bad, StringComparison.Ordinal));
        Fails(
            1,
            ["counts.csv", row, "column `y`", value, "help:"],
            "fit",
            folder.Save("m.cim", $"data \"counts.csv\"\nresponse y ~ x + (1 | g) {{ family {family} }}")
        );
    }

    [Fact]
    public void A_missing_file_is_named()
    {
        Fails(1, ["nowhere.cim"], "fit", folder.PathOf("nowhere.cim"));
        Fails(1, ["m.cim:1:", "nowhere.csv"], "fit", folder.Save("m.cim", "data \"nowhere.csv\"\nresponse y ~ x"));
        Fails(1, ["--data"], "fit", folder.Save("m.cim", "response y ~ x"));
    }

    [Fact]
    public void One_run_reports_the_faults_of_the_text_and_of_its_columns()
    {
        folder.Save("counts.csv", Counts.Replace("g,x,y", "g,years,y", StringComparison.Ordinal));
        string model = folder.Save("m.cim", "data \"counts.csv\"\nresponse y ~ yeras + (1 | g) { family poison }");
        Fails(
            1,
            ["m.cim:2:14", "no column `yeras`", "did you mean `years`?", "^^^^^", "did you mean `poisson`?"],
            "check",
            model
        );
    }

    [Theory]
    [InlineData]
    [InlineData("fit")]
    [InlineData("fits", "m.cim")]
    [InlineData("fit", "m.cim", "--method", "best")]
    [InlineData("fit", "m.cim", "--threads", "0")]
    [InlineData("fit", "m.cim", "--format", "xml")]
    [InlineData("fit", "--fromat")]
    [InlineData("compare", "a.cim", "b.cim", "--method", "pql")]
    [InlineData("explain", "CIM9999")]
    public void A_wrong_call_has_status_two(params string[] args) => Fails(2, ["cimc --help"], args);

    [Fact]
    public void No_convergence_has_status_three_and_marks_the_last_step()
    {
        folder.Save(
            "pairs.csv",
            "g,after,y\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 120)
                        .Select(i => $"{i / 2},{i % 2},{(i / 2 % 5 < 2 ? 0 : i / 2 % 5 > 2 ? 1 : i % 2)}\n")
                )
        );
        var (status, output, _) = Run(
            "fit",
            folder.Save("m.cim", "data \"pairs.csv\"\nresponse y ~ after + (1 | g) { family binomial }")
        );
        Assert.Equal(3, status);
        Assert.StartsWith("NOT CONVERGED", output, StringComparison.Ordinal);
    }

    [Fact]
    public void Help_and_version_succeed()
    {
        Assert.Contains("fit, run <model>", Succeeds("--help"), StringComparison.Ordinal);
        Assert.Contains("--timings", Succeeds("fit", "--help"), StringComparison.Ordinal);
        Assert.Matches(@"^\d+\.\d+\.\d+\s*$", Succeeds("--version"));
    }

    [Fact]
    public void Check_and_emit_need_no_fit()
    {
        Assert.EndsWith(
            "no errors, 0 warnings; 2 responses and 1 cluster on 600 rows\n",
            Succeeds("check", Example("pair")),
            StringComparison.Ordinal
        );
        Assert.Contains("Vector<double>", Succeeds("emit", Example("pair")), StringComparison.Ordinal);
        Assert.Contains("response y2", Succeeds("emit", Example("pair"), "--stage", "ir"), StringComparison.Ordinal);
    }

    [Fact]
    public void Check_warns_of_a_nesting_that_is_the_wrong_way_round()
    {
        var (status, _, error) = Run(
            "check",
            folder.Save("m.cim", "response uvb ~ 1 + (1 | region/nation)"),
            "--data",
            Repository.PathOf("examples", "data", "mmmec.csv")
        );
        Assert.Equal(0, status);
        Assert.Contains("write `nation/region`", error, StringComparison.Ordinal);
    }

    [Fact]
    public void Naming_the_same_method_keeps_its_options()
    {
        string Errors(params string[] options) =>
            (string)Json(["run", Example("pair"), .. options])["standard_errors"]!;
        Assert.Equal(("monte_carlo", "unconditional"), (Errors("--method", "conditional"), Errors("--method", "pql")));
    }

    [Fact]
    public void Levels_and_timings_appear_on_request()
    {
        JsonNode plain = Json("fit", Example("heavy_tails"), "--method", "conditional"),
            full = Json("fit", Example("heavy_tails"), "--method", "conditional", "--levels", "--timings");
        Assert.Null(plain["timings"] ?? plain["random"]![0]!["predictions"] ?? plain["log_likelihood"]);
        Assert.Equal(["compile", "read", "fit"], full["timings"]!.AsObject().Select(field => field.Key));

        // At the maximum in Σ the weights' mean is near that of the scale itself, which is one.
        var levels = full["random"]![0]!["predictions"]!.AsArray();
        Assert.Equal(80, levels.Count);
        Assert.Equal(1, levels.Average(level => (double)level!["outlier_weight"]!), 0.1);
        Assert.Contains(
            "outlier weight\n",
            Succeeds("fit", Example("heavy_tails"), "--method", "conditional", "--levels"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_locale_and_the_threads_change_no_byte(string culture)
    {
        string expected =
            Succeeds("compare", Example("trials"), "--threads", "1") + Succeeds("fit", Example("slopes"), "--levels");
        var own = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            Assert.Equal(
                expected,
                Succeeds("compare", Example("trials"), "--threads", "3")
                    + Succeeds("fit", Example("slopes"), "--levels")
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = own;
        }
    }

    [Fact]
    public void Methods_stand_side_by_side_with_hausmans_test()
    {
        var comparison = Json("compare", Example("nested"));
        Assert.Equal(
            ["conditional", "pql", "laplace", "quadrature"],
            comparison["fits"]!.AsArray().Select(fit => (string)fit!["method"]!)
        );
        Assert.InRange((double)comparison["hausman"]![0]!["p"]!, 1e-4, 1e-3);
    }

    [Theory]
    [InlineData("Reaction ~ Days", "Reaction ~ Days + (1 | Subject)", 1, 1)]
    [InlineData("Reaction ~ Days + (Days || Subject)", "Reaction ~ Days + (Days | Subject)", 1, 0)]
    [InlineData("Reaction ~ Days + (1 | Subject)", "Reaction ~ factor(Days) + (1 | Subject)", 8, 0)]
    [InlineData("Reaction ~ Days + (1 | Subject)", "Reaction ~ Days + (1 | Subject)\nrandom Subject ~ student_t", 1, 1)]
    [InlineData("Reaction ~ sqrt(Days) + (1 | Subject)", "Reaction ~ poly(Days, 2) + (1 | Subject)", null, null)]
    [InlineData(
        "Reaction ~ Days + (1 | Subject)",
        "Reaction ~ poly(Days, 2) + (1 | Subject) { family gamma }",
        null,
        null
    )]
    public void Only_a_special_case_gets_a_likelihood_ratio_test(
        string smaller,
        string larger,
        int? freedom,
        int? boundary
    )
    {
        var comparison = Json(
            "compare",
            folder.Save("a.cim", "response " + smaller),
            folder.Save("b.cim", "response " + larger),
            "--data",
            Repository.PathOf("examples", "data", "sleepstudy.csv")
        );
        var test = comparison["likelihood_ratios"]!.AsArray().SingleOrDefault();
        Assert.Equal((freedom, boundary), ((int?)test?["df"], (int?)test?["on_boundary"]));
        Assert.Equal(
            freedom is null ? ["CIM4203"] : [],
            comparison["warnings"]!.AsArray().Select(warning => (string)warning!["code"]!)
        );
    }

    [Fact]
    public void Models_of_different_rows_are_refused() =>
        Fails(
            1,
            ["CIM4201", "a.cim uses 1,945 rows of `albumin`, and b.cim uses 1,872"],
            "compare",
            folder.Save("a.cim", "response albumin ~ day + (1 | id)"),
            folder.Save("b.cim", "response albumin ~ day + platelet + (1 | id)"),
            "--data",
            Repository.PathOf("examples", "data", "pbcseq.csv")
        );

    [Fact]
    public void Counts_under_different_weights_are_refused()
    {
        string data = folder.Save("counts.csv", Counts),
            plain = folder.Save("a.cim", "response y ~ 1 { family poisson }");
        Fails(
            1,
            ["CIM4201", "different weights"],
            "compare",
            plain,
            folder.Save("b.cim", "response y ~ 1 { family poisson; weights g }"),
            "--data",
            data
        );
    }

    private static string Example(string name) => Repository.PathOf("examples", name + ".cim");

    private static JsonNode Json(params string[] args) => JsonNode.Parse(Succeeds([.. args, "--format", "json"]))!;

    private static string Succeeds(params string[] args)
    {
        var (status, output, error) = Run(args);
        Assert.True(status == 0, error);
        return output;
    }

    private static void Fails(int expected, string[] phrases, params string[] args)
    {
        var (status, output, error) = Run(args);
        Assert.Equal((expected, ""), (status, output));
        Assert.All(phrases, phrase => Assert.Contains(phrase, error, StringComparison.Ordinal));
    }

    [Fact]
    public void Check_holds_a_truth_against_its_design()
    {
        const string Model = "response y ~ x + (1 | g)\ndesign { levels g = 9; rows 4; covariate x = normal(0, 1) }\n";
        Succeeds("check", folder.Save("partial.cim", Model + "truth y { coefficients (1, 2) }"));
        Fails(
            1,
            ["long.cim:3:", "coefficients"],
            "check",
            folder.Save("long.cim", Model + "truth y { coefficients (1, 2, 3) }")
        );
        Fails(
            1,
            ["no column `z`"],
            "check",
            folder.Save("absent.cim", Model.Replace("~ x", "~ z", StringComparison.Ordinal))
        );
    }
}
