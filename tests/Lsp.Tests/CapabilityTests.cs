using System.Diagnostics;
using CondInf.Lsp.Features;

namespace CondInf.Lsp.Tests;

/// <summary>An editor is sent only what it has declared and asked for.</summary>
[Collection(nameof(Editor))]
public class CapabilityTests(Editor editor)
{
    private const string Misspelt = "response y ~ x { family poison }";

    [Fact]
    public void An_editor_that_declares_nothing_gets_the_plain_forms()
    {
        using var server = new ServerProcess(Editor.Cimc("lsp"));
        var offers = server.Ask("initialize", new { capabilities = new { } })["result"]!["capabilities"]!;
        Assert.Equal((true, false), ((bool)offers["renameProvider"]!, (bool)offers["codeActionProvider"]!));

        var faulty = new OpenFile(server, "untitled:faulty", Misspelt);
        Assert.NotEmpty(faulty.FirstDiagnostics());
        Assert.Empty(faulty.Ask("codeAction")!.AsArray());

        var call = new OpenFile(server, "untitled:call", "let z = ifelse(x, ¦");
        Assert.Equal("yes", (string?)call.Ask("signatureHelp")!["signatures"]![0]!["parameters"]![1]!["label"]);

        var file = new OpenFile(server, "untitled:sound", "response y ~ x { family pois¦son }");
        Assert.All(
            [
                file.Ask("hover")!["contents"]!,
                file.Completions().Find(item => (string?)item["label"] == "poisson")!["documentation"]!,
            ],
            text =>
            {
                Assert.Equal("plaintext", (string?)text["kind"]);
                Assert.Matches("^family poisson[^`]*$", (string?)text["value"]);
            }
        );
    }

    [Fact]
    public void An_editor_that_declares_them_gets_the_rich_forms()
    {
        var offers = editor.Greeting["capabilities"]!;
        Assert.True((bool)offers["renameProvider"]!["prepareProvider"]!);
        Assert.Equal("quickfix", (string?)offers["codeActionProvider"]!["codeActionKinds"]![0]);
        using var file = editor.Open("response y ~ x { family pois¦son }");
        Assert.Equal("markdown", (string?)file.Ask("hover")!["contents"]!["kind"]);
    }

    [Theory]
    [InlineData("a *b* \\_ <c> [d](e)")]
    [InlineData("`a` **b** ``c``")]
    public void Plain_text_gives_back_what_was_marked(string text) =>
        Assert.Equal(
            $"column {text}: {text}\n\n{text}\n{text}",
            RichText
                .Of(
                    $"**column** {Markdown.Code(text)}: {Markdown.Plain(text)}\n\n{Markdown.Block($"{text}\n{text}")}",
                    takesMarkdown: false
                )
                .Value
        );

    [Theory]
    [InlineData(1, "refactor", "quickfix")]
    [InlineData(1, "")]
    [InlineData(0, "source.fixAll", "quick", "quickfix.other")]
    public void Only_the_kinds_of_action_that_are_asked_for_are_given(int count, params string[] only)
    {
        using var file = editor.Open(Misspelt);
        var range = file.FirstDiagnostics()[0]!["range"];
        var reply = editor.Server.Ask(
            "textDocument/codeAction",
            new
            {
                textDocument = new { uri = file.Uri },
                range,
                context = new { only },
            }
        );
        Assert.Equal(count, reply["result"]!.AsArray().Count);
    }

    [Fact]
    public void The_server_ends_with_the_editors_process_though_its_input_stays_open()
    {
        using var parent = Process.Start(new ProcessStartInfo("sort") { RedirectStandardInput = true })!;
        using var server = new ServerProcess(Editor.Cimc("lsp"));
        Assert.NotNull(server.Ask("initialize", new { processId = parent.Id, capabilities = new { } })["result"]);
        parent.StandardInput.Close();
        parent.WaitForExit();
        Assert.Equal(1, server.ExitStatus());
    }
}
