using CondInf.Tests;

namespace CondInf.Lsp.Tests;

public class PrefixTests
{
    private const string Further = """
        data "data/pair.csv" (missing = (-99, "😀"), skip = 0)
        factor x reference -1; where !is.na(y1) & unit %in% c(1:3, 7)
        response y1 ~ poly(x, 2) + (x || unit) { family tweedie(link = "log") }
        response `y2` ~ (1 | unit)
        random unit ~ normal(covariance = graph(y1 -- y2))
        design { levels unit = n; rows 2; covariate x = normal(0, 1) per unit }
        truth y2 { coefficients c(x = 1) }
        study { vary n = (5, 9); fit "pair.cim" by pql as b }
        link l { domain (0, 1]; let m = 2; function mu^m; inverse sqrt(eta) }
        """;

    private static readonly string[] Features =
    [
        "completion",
        "hover",
        "signatureHelp",
        "definition",
        "references",
        "documentHighlight",
        "documentSymbol",
        "foldingRange",
        "semanticTokens/full",
        "codeAction",
        "formatting",
    ];

    /// <summary>
    /// The suite asks for the features in turn, to stay quick. .ci/checks/prefixes asks for all of them after each
    /// edit.
    /// </summary>
    private static readonly bool AsksAll = Environment.GetEnvironmentVariable("ASK_ALL_FEATURES") is not null;

    /// <summary>Types each example beside its data, a character at a time.</summary>
    [Fact]
    public void Every_prefix_of_every_example_is_answered()
    {
        using var editor = new Editor();
        var examples = Directory.GetFiles(Repository.PathOf("examples"), "*.cim", SearchOption.AllDirectories);
        Assert.NotEmpty(examples);
        foreach (string path in examples)
            AssertAnswered(editor.Server, path, "", Typing(File.ReadAllText(path)));

        // The same for the rest of the language, and then with slips in the middle of the text.
        var random = new Random(5);
        string[] slips = ["", "(", ")", "{", "}", "\"", "`", "\n", " ", ",", "=", "~", ";", "#", "\0", "[", "link "];
        Action<OpenFile> slip = file =>
            file.Edit(random.Next(file.Text.Length - 3), random.Next(3), slips[random.Next(slips.Length)]);
        string further = Repository.PathOf("examples", "further.cim");
        AssertAnswered(editor.Server, further, "", Typing(Further));
        for (int round = 0; round < (AsksAll ? 150 : 20); round++)
            AssertAnswered(editor.Server, further, Further.Replace("😀", "é"), Enumerable.Repeat(slip, 12));
    }

    private static IEnumerable<Action<OpenFile>> Typing(string text) =>
        text.EnumerateRunes()
            .Select(letter => (Action<OpenFile>)(file => file.Edit(file.Text.Length, 0, letter.ToString())));

    private static void AssertAnswered(
        ServerProcess server,
        string path,
        string text,
        IEnumerable<Action<OpenFile>> edits
    )
    {
        server.Log.Clear();
        Dictionary<int, string> asked = [];
        using (var file = new OpenFile(server, new Uri(path).AbsoluteUri, text))
        {
            foreach (var edit in edits)
            {
                edit(file);
                foreach (string feature in AsksAll ? Features : [Features[asked.Count % Features.Length]])
                    asked.Add(server.Send($"textDocument/{feature}", file.Question()), file.Text);
            }
        }
        int replies = 0;
        server.Await(message => message["id"] is not null && ++replies == asked.Count, 0);
        Assert.Equal(asked.Keys, server.Log.Select(message => (int?)message["id"]).OfType<int>().Order());
        if (server.Log.Find(IsFailure) is { } failure)
            Assert.Fail($"{path}: {failure}\n{asked.GetValueOrDefault((int?)failure["id"] ?? 0)}");
    }

    private static bool IsFailure(JsonNode message) =>
        message["error"] is not null
        || (string?)message["method"] == "window/logMessage"
        || message["params"]?["diagnostics"]?.AsArray().Any(diagnostic => (string?)diagnostic!["code"] == "CIM5003")
            == true;
}
