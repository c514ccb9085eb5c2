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
        ["completion", "hover", "signatureHelp", "definition", "documentHighlight", "documentSymbol", "foldingRange", "semanticTokens/full", "codeAction", "formatting"];

    /// <summary>Types each example, beside its data, and asks for everything after each character.</summary>
    [Fact]
    public void Every_prefix_of_every_example_is_answered()
    {
        using var editor = new Editor();
        var server = editor.Server;
        var examples = Directory.GetFiles(Repository.PathOf("examples"), "*.cim", SearchOption.AllDirectories).Select(path => (Path: path, Text: File.ReadAllText(path))).ToList();
        Assert.NotEmpty(examples);
        foreach (var (path, text) in examples.Append((Repository.PathOf("examples", "further.cim"), Further)))
        {
            server.Log.Clear();
            List<int> asked = [];
            using (var file = new OpenFile(server, new Uri(path).AbsoluteUri, ""))
            {
                foreach (var letter in text.EnumerateRunes())
                {
                    file.Edit(file.Text.Length, 0, letter.ToString());
                    object question = file.Question();
                    asked.AddRange(Features.Select(feature => server.Send($"textDocument/{feature}", question)));
                }
                Assert.True(text == Further || file.FirstDiagnostics().Count == 0, path);
            }
            int replies = 0;
            server.Await(message => message["id"] is not null && ++replies == asked.Count, 0);
            Assert.Equal(asked, server.Log.Select(message => (int?)message["id"]).OfType<int>().Order());
            Assert.Empty(server.Log.Where(IsFailure).Select(message => $"{path}: {message}").Take(1));
        }
    }

    private static bool IsFailure(JsonNode message) => message["error"] is not null || (string?)message["method"] == "window/logMessage"
        || message["params"]?["diagnostics"]?.AsArray().Any(diagnostic => (string?)diagnostic!["code"] == "CIM5003") == true;
}
