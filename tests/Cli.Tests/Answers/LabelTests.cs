using System.Text.RegularExpressions;
using System.Xml.Linq;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Answers;

/// <summary>
/// Names of responses, factor levels and cluster levels that mean something to a browser, a spreadsheet or a
/// typesetter.
/// </summary>
public sealed partial class LabelTests : IDisposable
{
    private static readonly string[] Labels = ["<script>", "=1+1", "a_b & c", "-2", "x\"|\\y", "@{0}"];

    private readonly ScratchFolder folder = new();
    private readonly string model;

    public LabelTests()
    {
        var random = new Random(1);
        double[] effects = [.. Enumerable.Range(0, 24).Select(_ => 4 * random.NextDouble())];
        static string Quoted(string label) => $"\"{label.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        folder.Save(
            "data.csv",
            "g,f,<script>,a_b & c\\\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 144)
                        .Select(i =>
                            FormattableString.Invariant(
                                $"{Quoted(i < 72 ? Labels[i / 12] : $"g{i / 12}")},{Quoted(Labels[i % 6])},{effects[i / 12] + random.NextDouble() - 9},{effects[12 + (i / 12)] + random.NextDouble()}\n"
                            )
                        )
                )
        );
        model = folder.Save(
            "model.cim",
            "data \"data.csv\" # </pre><script>\nresponse `<script>` ~ f + (1 | g) { family gaussian }\nresponse `a_b & c\\` ~ f + (1 | g) { family gaussian }"
        );
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void In_the_page_they_are_text()
    {
        string html = Output("report", model, "--title", "</title><script>");
        var page = XDocument.Parse(Meta().Replace(html, "").Replace("&nbsp;", " ", StringComparison.Ordinal));
        Assert.DoesNotContain(page.Descendants(), element => element.Name.LocalName is "script" or "link" or "img");
        Assert.Equal("</title><script>", page.Descendants("h1").Single().Value);
        Assert.Subset(
            page.Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value)
                .ToHashSet(),
            Labels.ToHashSet()
        );
        Assert.Contains(page.Descendants("td"), cell => cell.Value == "fa_b & c");
    }

    [Fact]
    public void In_pictures_they_are_text()
    {
        Assert.Equal(
            ["<script>", "a_b & c\\"],
            XDocument
                .Parse(Output("graph", model, "--format", "svg"))
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value)
                .TakeLast(2)
        );
        Assert.Contains(
            "n0 [label=\"<script>\"];\n  n1 [label=\"a_b &amp; c\\\\\"];",
            Output("graph", model, "--format", "dot"),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(
        "latex",
        @"\textless{}script\textgreater{} & $-$",
        @"a\_b \& c & ",
        "x\"\\textbar{}\\textbackslash{}y & ",
        @"@\{0\} & "
    )]
    [InlineData("markdown", "| &lt;script&gt; | -", @"| a\_b &amp; c |", "| x\"\\|\\\\y |", "| =1+1 |")]
    public void In_tables_they_are_escaped(string format, params string[] expected)
    {
        string output = Output("means", model, "f", "--format", format);
        Assert.All(expected, part => Assert.Contains(part, output, StringComparison.Ordinal));
        Assert.DoesNotContain("<script>", Output("report", model, "--format", format), StringComparison.Ordinal);
    }

    [Fact]
    public void In_csv_no_label_is_a_formula_and_negative_numbers_stay_numbers()
    {
        Output("fit", model, "--out", folder.PathOf("out"));
        string levels = File.ReadAllText(folder.PathOf("out/levels.csv"));
        Assert.All(["\ng,'=1+1,<script>,", "\ng,'@{0},", "\ng,-2,", "\ng,a_b & c,", "\ng,\"x\"\"|\\y\","], line =>
            Assert.Contains(line, levels, StringComparison.Ordinal)
        );
        Assert.Matches(@"\n<script>,\(Intercept\),-\d\.\d+,", File.ReadAllText(folder.PathOf("out/coefficients.csv")));
    }

    [Fact]
    public void The_selected_graph_can_be_pasted_into_the_model()
    {
        string paired = folder.Save(
            "paired.cim",
            "data \"data.csv\"\nlet `x y` = `<script>` + `a_b & c\\`\nresponse `x y` ~ (1 | g) { family gaussian }\nresponse log(-`<script>`) ~ (1 | g) { family gaussian }\n"
        );
        string graph = System.Text.Json.Nodes.JsonNode.Parse(
            Output("graph", paired, "--select", "bic", "--format", "json")
        )!["selected"]![0]!["covariance"]!.GetValue<string>();
        Assert.Contains(" -- ", graph, StringComparison.Ordinal);
        Output("fit", folder.Save("chosen.cim", File.ReadAllText(paired) + $"random g ~ normal(covariance = {graph})"));
    }

    private static string Output(params string[] args)
    {
        var (status, output, error) = Run(args);
        Assert.True(status == 0, error);
        return output;
    }

    [GeneratedRegex("<meta [^>]*>|<!DOCTYPE html>")]
    private static partial Regex Meta();
}
