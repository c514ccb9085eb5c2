using System.Text.RegularExpressions;

namespace CondInf.Lsp.Tests;

[Collection(nameof(Editor))]
public class DiagnosticTests(Editor editor)
{
    [Theory]
    [InlineData(
        "data \"trial.csv\"\nresponse y ~ doze + lgo(x) { family gausian }",
        "CIM1103 lgo",
        "CIM1103 gausian",
        "CIM3001 doze"
    )]
    [InlineData("data \"trial.csv\"\nresponse y ~ x + (1 | block) { family poisson }", "CIM3005 y")]
    [InlineData(
        "data \"trial.csv\"\nresponse y ~ x + (1 | block) + (1 | rater)\nmethod quadrature",
        "CIM4* method quadrature"
    )]
    [InlineData("data \"trail.csv\"\nresponse y ~ x", "CIM2* \"trail.csv\"")]
    public void Diagnostics_are_those_of_the_command(string text, params string[] expected)
    {
        using var file = editor.Open(text);
        var found = file.Settled();
        Assert.Equal(expected, file.Marks(found).Select(mark => Regex.Replace(mark, "^(CIM[24])[0-9]+", "$1*")));

        string printed = Editor.Run("check", editor.Save("same.txt", text)).Error;
        Assert.Equal(
            Regex
                .Matches(printed, @":(\d+):(\d+): \w+ (CIM\d+): (.*)\n.*\n.*\n  (help: .*)")
                .Select(match => string.Join('|', match.Groups.Values.Skip(1))),
            found.Select(d =>
                $"{(int)d!["range"]!["start"]!["line"]! + 1}|{(int)d["range"]!["start"]!["character"]! + 1}|{d["code"]}|{d["message"]!.ToString().Replace('\n', '|')}"
            )
        );
    }

    [Fact]
    public void An_unknown_column_shows_at_once_and_a_finding_in_the_rows_never_flickers()
    {
        using var file = editor.OpenOnTrial("response y ~ x + (1 | block) { family poisson }\n");
        Assert.Equal(["CIM3005 y"], file.Marks(file.Settled()));

        file.Edit(0, 0, "# 😀 moved down\n");
        Assert.Equal(["CIM3005 y"], file.Marks(file.Settled()));
        Assert.Single(file.Publications);

        file.Edit(file.Text.Length, 0, "response count ~ (");
        Assert.Equal(["CIM1004 (", "CIM3005 y"], file.Marks(file.FirstDiagnostics()));
        Assert.Equal(["CIM1004 (", "CIM3005 y"], file.Marks(file.Settled()));

        file.Edit(file.Text.Length, 0, "doze)");
        Assert.Equal(["CIM3001 doze", "CIM3005 y"], file.Marks(file.FirstDiagnostics()));
        file.Replace("doze", "DOSE");
        Assert.Equal(["CIM3005 y"], file.Marks(file.FirstDiagnostics()));
        file.Replace("poisson", "gamma");
        Assert.Empty(file.Settled());
    }

    [Fact]
    public void Data_is_read_again_when_it_appears_and_when_it_changes()
    {
        using var file = editor.Open("data \"late.csv\"\nresponse n ~ 1 { family poisson }");
        Assert.StartsWith("CIM2", Assert.Single(file.Marks(file.Settled())));
        Assert.Equal(
            ["CIM3005 n"],
            file.Marks(file.SettledAfter(() => editor.Save("late.csv", "n,m\n1,1\n2.5,1\n3,1\n")))
        );
        Assert.Empty(file.SettledAfter(() => editor.Save("late.csv", "n,m\n1,1\n2,1\n3,1\n")));
    }

    [Theory]
    [InlineData("cluster plot in block\nresponse y ~ (1 | block) + (1 | plot)")]
    [InlineData("response y ~ (1 | block/rater)")]
    [InlineData("response y ~ (1 | plot:block)")]
    [InlineData("cluster block in plot\nresponse y ~ (1 | block)", "CIM3030 block")]
    [InlineData("response y ~ (1 | plot/block)", "CIM3030 block", "CIM4130 plot/block")]
    public void A_nesting_is_held_against_the_labels(string text, params string[] expected)
    {
        using var file = editor.OpenOnTrial(text);
        Assert.Equal(expected, file.Marks(file.Settled()));
    }

    [Fact]
    public void A_label_that_strays_from_its_nesting_is_named()
    {
        editor.Save(
            "pupils.csv",
            "y,school,pupil\n"
                + string.Concat(
                    Enumerable.Range(0, 60).Select(row => $"{row * 7 % 11},s{(row == 0 ? 3 : row / 15)},p{row / 3}\n")
                )
        );
        using var file = editor.Open("data \"pupils.csv\"\ncluster pupil in school\nresponse y ~ (1 | pupil)");
        Assert.Contains(
            "for 1 of its 20 labels: `p0` occurs in `s0` and `s3`",
            (string?)Assert.Single(file.Settled())!["message"]
        );
    }

    [Fact]
    public void An_import_is_read_from_the_editor_while_it_is_open_and_its_faults_show_at_the_import()
    {
        const string Law = "distribution mine { log_density -s }";
        editor.Save("lib/laws.cim", Law);
        using var file = editor.Open("import \"lib/laws.cim\"\nresponse y ~ (1 | id)\nrandom id ~ mine");
        Assert.Empty(file.Settled());
        using var library = editor.Open(Law, "lib/laws.cim");
        Assert.Empty(library.Settled());

        var found = file.SettledAfter(() => library.Replace("-s", "-t"));
        Assert.Equal(["CIM1103 \"lib/laws.cim\""], file.Marks(found));
        Assert.Equal(library.Uri, (string?)found[0]!["relatedInformation"]![0]!["location"]!["uri"]);
    }

    [Fact]
    public void A_declaration_is_checked_by_running_it()
    {
        using var file = editor.Open(
            "link odd { domain (0, inf); function log(mu); inverse exp(2 * eta) }\nresponse y ~ x { family gamma; link odd }"
        );
        Assert.Empty(file.FirstDiagnostics());
        Assert.EndsWith(" odd", Assert.Single(file.Marks(file.Settled())));
    }

    [Theory]
    [InlineData("data \"-\"")]
    [InlineData("data \"/dev/stdin\"")]
    public void Standard_input_is_never_read_as_data(string statement)
    {
        using var file = editor.Open($"{statement}\nresponse y ~ x");
        Assert.DoesNotContain(file.Marks(file.Settled()), mark => mark.StartsWith("CIM3", StringComparison.Ordinal));
        Assert.Equal(2, file.Ask("documentSymbol")!.AsArray().Count);
    }

    [Theory]
    [InlineData("response y ~ bodymas", "response y ~ `body mass`")]
    [InlineData("response y ~ x { family gausian }", "response y ~ x { family gaussian }")]
    [InlineData("y ~ x", "response y ~ x")]
    [InlineData("z = 2 * x\nresponse y ~ z", "let z = 2 * x\nresponse y ~ z")]
    [InlineData("where arm = \"drug\"\nresponse y ~ x", "where arm == \"drug\"\nresponse y ~ x")]
    [InlineData("response y ~ (1 | plot { link log }", "response y ~ (1 | plot) { link log }")]
    [InlineData("response y ~ x { link log", "response y ~ x { link log }")]
    [InlineData("cluster plot\nresponse y ~ x", "response y ~ x")]
    [InlineData("response arm ~ x { link logit }", "response arm ~ x { link logit; family binomial }")]
    [InlineData("cluster block in plot\nresponse y ~ (1 | block)", "cluster plot in block\nresponse y ~ (1 | block)")]
    public void A_quick_fix_carries_out_the_cure(string text, string cured) =>
        Assert.Equal([$"data \"trial.csv\"\n{cured}"], Fixes($"data \"trial.csv\"\n{text}"));

    [Fact]
    public void Quick_fixes_mend_the_data_statement()
    {
        editor.Save("data/days.csv", "y,day\n1,01/02/2020\n2,03/04/2020\n4,05/06/2020\n");
        const string Rest = "\nresponse y ~ day";
        Assert.Equal([$"data \"data/days.csv\"{Rest}"], Fixes($"data \"data/dayz.csv\"{Rest}"));
        Assert.Equal(
            [$"data \"data/days.csv\" (dates = dmy){Rest}", $"data \"data/days.csv\" (dates = mdy){Rest}"],
            Fixes($"data \"data/days.csv\"{Rest}")
        );
    }

    private List<string> Fixes(string text)
    {
        using var file = editor.Open(text);
        if (file.FirstDiagnostics().Count == 0)
            file.Settled();
        return
        [
            .. file.Ask("codeAction")!
                .AsArray()
                .Select(action => OpenFile.Apply(file.Text, action!["edit"]!["changes"]![file.Uri]!.AsArray())),
        ];
    }
}
