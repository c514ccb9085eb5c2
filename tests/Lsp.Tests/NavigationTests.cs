namespace CondInf.Lsp.Tests;

[Collection(nameof(Editor))]
public class NavigationTests(Editor editor)
{
    private const string Law =
        "distribution tails {\n  parameter k in (0, inf) start 2\n  log_density (k - 1) * log(s) - s\n}\n";

    [Theory]
    [InlineData("response y ~ ¦z\nlet z = 2 * x", 1, 4)]
    [InlineData("response y ~ (1 | ¦plot)\ncluster plot in block", 1, 8)]
    [InlineData("response y ~ ¦x\ndata \"trial.csv\"", 1, 5)]
    [InlineData("let m = 1\nlink f { let m = 2; function ¦m * mu }", 1, 13)]
    [InlineData("design { rows ¦n }\nstudy { vary n = (2, 3) }", 1, 13)]
    public void A_name_leads_to_its_definition(string text, int line, int character)
    {
        using var file = editor.Open(text);
        var found = file.Ask("definition")!;
        Assert.Equal(
            (file.Uri, line, character),
            (
                (string?)found["uri"],
                (int)found["range"]!["start"]!["line"]!,
                (int)found["range"]!["start"]!["character"]!
            )
        );
    }

    [Theory]
    [InlineData("import \"far away/one.cim\"\nrandom id ~ ¦tails", "two.cim", "tails")]
    [InlineData("import \"far away/one.cim\"\nrandom id ~ tails(¦k = 1)", "two.cim", "k")]
    [InlineData("import \"far ¦away/one.cim\"", "one.cim", "")]
    [InlineData("response y ~ x { family ¦tweedie }", "tweedie.cim", "tweedie")]
    [InlineData("response y ~ x { family tweedie }\ntruth y { ¦power 1.5 }", "tweedie.cim", "power")]
    public void Definitions_lead_into_imports_and_the_prelude(string text, string target, string name)
    {
        editor.Save("far away/one.cim", "import \"two.cim\"");
        editor.Save("far away/two.cim", Law);
        using var file = editor.Open(text);
        var found = file.Ask("definition")!;
        string path = new Uri((string)found["uri"]!).LocalPath;
        Assert.Equal((target, name), (Path.GetFileName(path), OpenFile.Slice(File.ReadAllText(path), found["range"])));
    }

    [Fact]
    public void References_and_highlights_tell_a_column_from_a_keyword_and_a_local()
    {
        using var file = editor.Open(
            "where ¦family > 0\nresponse y ~ (1 | family) { family gamma; weights family }\nlink f { let family = 1 }"
        );
        Assert.Equal(
            [6, 18, 50],
            file.Ask("references")!.AsArray().Select(use => (int)use!["range"]!["start"]!["character"]!)
        );
        Assert.Equal(3, file.Ask("documentHighlight")!.AsArray().Count);
    }

    [Theory]
    [InlineData(
        "let ¦z = x\nresponse z ~ (1 | g) # z\nresponse y ~ log(z) + (1 | g)\nrandom g ~ normal(covariance = graph(z -- y))\ntruth z { dispersion 1 }",
        "new z",
        "let `new z` = x\nresponse `new z` ~ (1 | g) # z\nresponse y ~ log(`new z`) + (1 | g)\nrandom g ~ normal(covariance = graph(`new z` -- y))\ntruth `new z` { dispersion 1 }"
    )]
    [InlineData(
        "design { levels id = 4; covariate x = 1 per id }\nresponse y ~ (1 | ¦id)",
        "unit",
        "design { levels unit = 4; covariate x = 1 per unit }\nresponse y ~ (1 | unit)"
    )]
    [InlineData(
        "let m = x\nlink f { let m = 2; function ¦m * mu; inverse eta / m }\nresponse y ~ m",
        "two",
        "let m = x\nlink f { let two = 2; function two * mu; inverse eta / two }\nresponse y ~ m"
    )]
    [InlineData(
        "link ¦own { function mu; inverse eta }\nresponse y ~ x { family gamma(link = \"own\") }",
        "same",
        "link same { function mu; inverse eta }\nresponse y ~ x { family gamma(link = \"same\") }"
    )]
    public void A_rename_changes_every_use_and_nothing_else(string text, string name, string expected)
    {
        using var file = editor.Open(text);
        Assert.NotNull(file.Ask("prepareRename")!["placeholder"]);
        Assert.Equal(expected, OpenFile.Apply(file.Text, file.Ask("rename", name)!["changes"]![file.Uri]!.AsArray()));
    }

    [Theory]
    [InlineData(
        "response y = ¦top * x / (top + 1) { top ~ 1 start 1 }\nresponse z ~ top",
        "response y = peak * x / (peak + 1) { peak ~ 1 start 1 }\nresponse z ~ top"
    )]
    [InlineData(
        "let ¦t = x\nresponse y = top * t { top ~ t start 1; dispersion ~ t; left_censored t < 0 }",
        "let peak = x\nresponse y = top * peak { top ~ peak start 1; dispersion ~ peak; left_censored peak < 0 }"
    )]
    [InlineData(
        "family f { parameter k in (0, 1) start 0.5 }\nresponse y ~ k { family f; ¦k ~ k }",
        "family f { parameter peak in (0, 1) start 0.5 }\nresponse y ~ k { family f; peak ~ k }"
    )]
    public void A_rename_reaches_the_further_formulas_of_a_response(string text, string expected)
    {
        using var file = editor.Open(text);
        Assert.Equal(expected, OpenFile.Apply(file.Text, file.Ask("rename", "peak")!["changes"]![file.Uri]!.AsArray()));
    }

    [Fact]
    public void A_rename_reaches_the_import_and_closed_files_that_share_it()
    {
        const string User = "import \"laws.cim\"\nresponse y ~ (1 | id)\nrandom id ~ tails(k = 2)";
        editor.Save("project/laws.cim", Law);
        editor.Save("project/closed.cim", User);
        editor.Save("project/unrelated.cim", Law);
        using var file = editor.Open(User.Replace("tails", "¦tails"), "project/open.cim");
        var changes = file.Ask("rename", "wide")!["changes"]!.AsObject();
        Assert.Equal(
            ["closed.cim", "laws.cim", "open.cim"],
            changes.Select(change => Path.GetFileName(change.Key)).Order()
        );
        Assert.Equal(
            Law.Replace("tails", "wide"),
            OpenFile.Apply(Law, changes[editor.UriOf("project/laws.cim")]!.AsArray())
        );

        file.Cursor = file.Text.IndexOf("k =", StringComparison.Ordinal);
        Assert.Equal(4, file.Ask("references")!.AsArray().Count);
    }

    [Theory]
    [InlineData("response y ~ ¦x", "z", "is a column")]
    [InlineData("response y = ¦top * x { top ~ 1 start 1 }", "x", "already has a meaning")]
    [InlineData("let ¦t = x\nresponse y = top * t { top ~ 1 start 1 }", "top", "already has a meaning")]
    [InlineData("response y ~ x { family ¦gamma }", "z", "not defined by this model")]
    [InlineData("let ¦z = 2 * w\nresponse y ~ x + z", "x", "already has a meaning")]
    [InlineData("let ¦z = x\nresponse y ~ z\nwhere z >", "w", "does not parse")]
    [InlineData("let ¦z = x\nresponse y ~ z", "a`b", "backtick")]
    [InlineData("link ¦f { function mu; inverse eta }", "log", "already has a meaning")]
    [InlineData("link ¦identity { function mu; inverse eta }", "f", "replaces a built-in")]
    [InlineData("link f { let ¦m = 1; function m * mu; inverse eta }", "mu", "already has a meaning")]
    public void A_rename_that_would_change_the_model_is_refused(string text, string name, string reason)
    {
        using var file = editor.Open(text);
        Assert.Contains(reason, Assert.Throws<InvalidOperationException>(() => file.Ask("rename", name)).Message);
    }

    [Fact]
    public void Symbols_and_folds_outline_the_file()
    {
        using var file = editor.Open(
            $"# One\n# Two\n{Law}let zebra = x\nresponse log(y) ~ x +\n  zebra\nwhere x x\nstudy {{ vary n = 1 }}"
        );
        var symbols = file.Ask("documentSymbol")!.AsArray();
        Assert.Equal(
            ["tails k", "zebra ", "log(y) ", "study n"],
            symbols.Select(symbol => $"{symbol!["name"]} {symbol["children"]!.AsArray().FirstOrDefault()?["name"]}")
        );
        Assert.Equal(
            ["0-1comment", "2-4", "7-8"],
            file.Ask("foldingRange")!.AsArray().Select(fold => $"{fold!["startLine"]}-{fold["endLine"]}{fold["kind"]}")
        );
        Assert.Equal(
            file.Uri,
            (string?)
                Assert.Single(editor.Server.Ask("workspace/symbol", new { query = "ZEB" })["result"]!.AsArray())![
                    "location"
                ]!["uri"]
        );
    }

    [Fact]
    public void Semantic_tokens_colour_by_meaning()
    {
        using var file = editor.Open(
            "let `😀` = 1 # c\r\nresponse family ~ log(`😀`) + (1 | g) { family gamma }\r\nwhere x =="
        );
        string[] types =
        [
            .. editor.Greeting["capabilities"]!["semanticTokensProvider"]!["legend"]!["tokenTypes"]!
                .AsArray()
                .Select(type => (string)type!),
        ];
        var (line, column, found) = (0, 0, new List<string>());
        foreach (
            int[] token in file.Ask("semanticTokens/full")!["data"]!.AsArray().Select(number => (int)number!).Chunk(5)
        )
        {
            (line, column) = (line + token[0], token[1] + (token[0] == 0 ? column : 0));
            found.Add(
                $"{file.Text.Split('\n')[line].Substring(column, token[2])}:{types[token[3]]}{(token[4] > 0 ? token[4] : "")}"
            );
        }
        Assert.Equal(
            "let:keyword `😀`:variable1 =:operator 1:number # c:comment response:keyword family:property ~:operator log:function `😀`:variable +:operator 1:number "
                + "|:operator g:struct family:keyword gamma:type2 where:keyword x:property ==:operator",
            string.Join(' ', found)
        );
    }

    [Theory]
    [InlineData(
        "# 😀\r\nresponse y~x{family gamma}\r\nmethod pql\r\n",
        "# 😀\r\nresponse y ~ x { family gamma }\r\nmethod pql\r\n"
    )]
    [InlineData("let a = 1\n\n\n", "let a = 1\n")]
    [InlineData("response y~(", "response y~(")]
    public void The_editor_formats_a_file_that_parses(string text, string expected)
    {
        using var file = editor.Open(text);
        Assert.Equal(expected, OpenFile.Apply(text, file.Ask("formatting")!.AsArray()));
    }
}
