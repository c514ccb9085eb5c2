using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Answers;

public sealed class SavedFitTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Saved => folder.PathOf("saved");

    private string Json => Path.Combine(Saved, "fit.json");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("missing_values", "gcsemv", "gender")]
    [InlineData("nested", "mmmec", "uvb")]
    [InlineData("trials", "cbpp", "period")]
    [InlineData("survival", "rats", "rx")]
    [InlineData("heavy_tails", "pair_heavy", "x")]
    public void A_saved_fit_answers_as_the_fit_in_memory_does_with_any_threads(
        string example,
        string data,
        string variable
    )
    {
        string model = Save(example),
            rows = folder.Save("rows.csv", string.Join('\n', File.ReadLines(Example($"data/{data}.csv")).Take(4)));
        string[][] questions =
        [
            ["predict", rows, "--prediction-intervals"],
            ["predict", rows, "--for", "new"],
            ["predict", rows, "--for", "average"],
            ["anova"],
            ["icc"],
            ["means", variable],
        ];
        foreach (string[] question in questions)
        {
            var (status, output, _) = Run([question[0], Saved, .. question[1..], "--format", "json", "--threads", "1"]);
            Assert.Equal(
                (0, Run([question[0], model, .. question[1..], "--format", "json", "--threads", "3"]).Output),
                (status, output)
            );
        }
    }

    [Fact]
    public void A_saved_fit_needs_neither_its_model_nor_its_imports_nor_its_data()
    {
        string inner = folder.Save(
            "inner.cim",
            "# import \"nothing.cim\"\nlink natural { domain (0, inf); function log(mu); inverse exp(eta) }"
        );
        string outer = folder.Save("outer.cim", "import 'inner.cim'"),
            data = folder.Save("data.csv", File.ReadAllText(Example("data/sleepstudy.csv")));
        string model = folder.Save(
            "model.cim",
            "import \"outer.cim\"; import \"inner.cim\"\ndata \"data.csv\"\nlet z = scale(Days)\nresponse Reaction ~ z + (z | Subject) { family gamma; link natural }"
        );
        string rows = folder.Save("rows.csv", "Days,Subject\n3,308\n"),
            expected = Run("predict", model, rows).Output;
        Assert.Equal(0, Run("fit", model, "--out", Saved).Status);
        Array.ForEach([inner, outer, data, model], File.Delete);
        Assert.Equal((0, expected, ""), Run("predict", Json, rows));
    }

    [Fact]
    public void A_file_that_is_cut_short_changed_or_newer_is_refused()
    {
        Save("slopes");
        string whole = File.ReadAllText(Json),
            expected = Run("anova", Saved).Output;
        void Refused(string text, string code)
        {
            File.WriteAllText(Json, text);
            var (status, output, error) = Run("anova", Saved);
            Assert.Equal((1, ""), (status, output));
            Assert.Contains(code, error, StringComparison.Ordinal);
        }
        for (int length = 0; length < whole.Length - 2; length += whole.Length / 23)
            Refused(whole[..length], "CIM4303");
        Refused(whole.Replace("\"308\"", "\"803\"", StringComparison.Ordinal), "CIM4303");
        Refused(whole.Replace("family gaussian", "family gamma", StringComparison.Ordinal), "CIM4303");
        Refused(whole.Replace("\"equations\"", "\"other\"", StringComparison.Ordinal), "CIM4303");
        Refused(
            whole
                .Replace("\"version\": 1", "\"version\": 99", StringComparison.Ordinal)
                .Replace("\"state\"", "\"other\"", StringComparison.Ordinal),
            "CIM4304"
        );
        Refused(Run("fit", Example("slopes.cim"), "--format", "json").Output, "CIM4302");

        File.WriteAllText(Json, JsonNode.Parse(whole)!.ToJsonString());
        Assert.Equal(expected, Run("anova", Saved).Output);
    }

    /// <summary>
    /// If this fails, a saved record has changed: that needs a new version, and a way to read the old one.
    /// </summary>
    [Fact]
    public void A_fit_of_the_first_version_is_still_read()
    {
        string old = Repository.PathOf("tests", "Cli.Tests", "Answers", "version1.json"),
            rows = folder.Save("rows.csv", "Days,Subject\n3,308\n");
        string model = folder.Save(
            "model.cim",
            JsonNode.Parse(File.ReadAllText(old))!["saved"]!["model"]!.GetValue<string>()
        );
        string expected = Run(
            "predict",
            model,
            rows,
            "--data",
            Example("data/sleepstudy.csv"),
            "--format",
            "text"
        ).Output;
        Assert.Equal((0, expected, ""), Run("predict", old, rows, "--format", "text"));
    }

    [Theory]
    [InlineData("unconditional", 1, "Satterthwaite")]
    [InlineData("robust", 2, "cluster-robust over the 18 levels of Subject")]
    [InlineData("kenward_roger", 2, "adjustment of Kenward and Roger")]
    public void Only_a_fit_with_a_law_of_its_own_needs_the_second_version(string errors, int version, string words)
    {
        string model = folder.Save(
            "model.cim",
            $"response Reaction ~ Days + (Days | Subject); method auto(se = {errors})"
        );
        string data = Example("data/sleepstudy.csv");
        Assert.Equal(0, Run("fit", model, "--data", data, "--out", Saved).Status);
        var json = JsonNode.Parse(File.ReadAllText(Json))!;
        Assert.Equal((errors, version), ((string)json["standard_errors"]!, (int)json["saved"]!["version"]!));

        string report = folder.PathOf("report.html");
        Assert.Equal(0, Run("report", model, "--data", data, "--output", report).Status);
        Assert.Contains(words, File.ReadAllText(report), StringComparison.Ordinal);
    }

    [Fact]
    public void Another_method_on_the_command_line_keeps_robust_standard_errors()
    {
        string model = folder.Save("model.cim", "response Reaction ~ Days + (1 | Subject); method auto(se = robust)");
        string output = Run("fit", model, "--data", Example("data/sleepstudy.csv"), "--method", "pql").Output;
        Assert.Contains("standard errors are robust", output, StringComparison.Ordinal);
    }

    [Fact]
    public void With_an_empty_cell_only_what_the_data_determine_is_given()
    {
        string model = folder.Save(
            "model.cim",
            "where N != \"0.2cwt\" | V != \"Victory\"\nresponse Y ~ N * V + (1 | B) { family gaussian }"
        );
        Assert.Equal(0, Run("fit", model, "--data", Example("data/oats.csv"), "--out", Saved).Status);
        var (_, json, warnings) = Run("anova", Saved, "--format", "json");
        Assert.Equal([2, 1, 5], JsonNode.Parse(json)!["terms"]!.AsArray().Select(term => term!["df"]!.GetValue<int>()));
        Assert.Contains("only a part of `N`, `V` and `N:V`", warnings, StringComparison.Ordinal);
        string rows = folder.Save("rows.csv", "N,V,B\n0.2cwt,Victory,I\n0.4cwt,Victory,I\n");
        Assert.Equal([true, false], Cells(Run("predict", Saved, rows).Output).Select(row => row[2] == ""));
    }

    [Fact]
    public void The_fingerprint_follows_the_values_and_not_the_file()
    {
        string clean = File.ReadAllText(Example("data/sleepstudy.csv"));
        string Fingerprint(string data)
        {
            Assert.Equal(
                0,
                Run("fit", Example("slopes.cim"), "--data", folder.Save("data.csv", data), "--out", Saved).Status
            );
            return JsonNode.Parse(File.ReadAllText(Json))!["saved"]!["data_fingerprint"]!.GetValue<string>();
        }
        Assert.Equal(Fingerprint(clean), Fingerprint(clean.Replace(',', '\t')));
        Assert.NotEqual(Fingerprint(clean), Fingerprint(clean.Replace("249.56", "249.57", StringComparison.Ordinal)));
    }

    [Fact]
    public void Fitted_values_line_up_with_the_rows_and_are_their_predictions()
    {
        string model = Save("missing_values"),
            data = Example("data/gcsemv.csv");
        string[][] rows = Cells(File.ReadAllText(data)),
            fitted = Cells(File.ReadAllText(Path.Combine(Saved, "fitted.csv"))),
            predicted = Cells(Run("predict", model, data).Output);
        Assert.Equal(2 * rows.Length, fitted.Length);
        foreach (var (i, line) in fitted.Index())
        {
            string observed = rows[i % rows.Length][3 + (i / rows.Length)];
            Assert.Equal([$"{(i % rows.Length) + 1}", observed == "NA" ? "" : observed], line[1..3]);
            Assert.True(
                observed == "NA"
                    ? line[3..].All(cell => cell == "")
                    : Math.Abs(Number(line[3]) - Number(predicted[i][2])) < 1e-9
            );
        }
    }

    [Theory]
    [InlineData(
        "N,V,B\n0.2cwt,Victory,I\n0.8cwt,Victory,I\n",
        1,
        "row 2 (line 3): `N` is `0.8cwt`, a level that the fit of `Y` has not seen"
    )]
    [InlineData("N,B\n0.2cwt,I\n", 1, "no column `V`")]
    [InlineData("N,V,B\n0.2cwt,Victory,VII\n", 0, "does not know the level of `B` in 1 row (`VII`)")]
    [InlineData("N,V,B\nNA,Victory,I\n0.2cwt,Victory,I\n", 0, "the predictions of `Y` in 1 row are left empty")]
    public void Trouble_in_new_rows_is_named(string rows, int status, string message)
    {
        var result = Run("predict", Example("split_plot.cim"), folder.Save("rows.csv", rows));
        Assert.Equal(status, result.Status);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("means M Nn", 1, "did you mean `N`?")]
    [InlineData("means M N --at V=Victor", 1, "did you mean `Victory`?")]
    [InlineData("means M N --by N", 1, "named twice")]
    [InlineData("means M N --at V", 2, "--at takes")]
    [InlineData("means M N --response y", 1, "no response `y`")]
    [InlineData("graph M", 1, "no cluster has more than one term")]
    [InlineData("diagnose fit.json", 2, "needs the rows")]
    [InlineData("anova absent.json", 1, "no such file")]
    [InlineData("report M -o M", 1, "would replace a file that this run reads")]
    [InlineData("fit M --out M", 1, "cannot write")]
    public void A_wrong_question_is_refused(string call, int status, string message)
    {
        string model = folder.Save(
            "model.cim",
            File.ReadAllText(Example("split_plot.cim"))
                .Replace("data/oats.csv", Example("data/oats.csv"), StringComparison.Ordinal)
        );
        var result = Run([.. call.Split(' ').Select(word => word == "M" ? model : word)]);
        Assert.Equal(status, result.Status);
        Assert.Contains(message, result.Error, StringComparison.Ordinal);
    }

    private static string Example(string name) => Repository.PathOf("examples", name);

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static string[][] Cells(string csv) =>
        [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(','))];

    private string Save(string example)
    {
        Assert.Equal(0, Run("fit", Example(example + ".cim"), "--out", Saved).Status);
        return Example(example + ".cim");
    }
}
