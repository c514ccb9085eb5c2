namespace CondInf.Lsp.Tests;

[Collection(nameof(Editor))]
public class ProtocolTests(Editor editor)
{
    private ServerProcess Server => editor.Server;

    [Fact]
    public void A_session_runs_from_initialize_to_exit()
    {
        using var server = new ServerProcess(Editor.Cimc("lsp", "--stdio"));
        Assert.Equal(-32002, Code(server.Ask("textDocument/hover")));
        Assert.Equal(
            "utf-16",
            (string?)
                server.Ask("initialize", new { capabilities = new { } })["result"]!["capabilities"]!["positionEncoding"]
        );
        Assert.Equal(-32600, Code(server.Ask("initialize")));

        // This editor takes neither snippets nor trees of symbols.
        var file = new OpenFile(server, "untitled:plain", "let a = 1\n¦");
        Assert.DoesNotContain(file.Completions(), item => (int)item["insertTextFormat"]! == 2);
        Assert.Equal("untitled:plain", (string?)file.Ask("documentSymbol")![0]!["location"]!["uri"]);

        Assert.True(server.Ask("shutdown").AsObject().ContainsKey("result"));
        Assert.Equal(-32600, Code(server.Ask("textDocument/hover")));
        server.Notify("exit");
        Assert.Equal(0, server.ExitStatus());
    }

    [Fact]
    public void An_exit_without_shutdown_fails()
    {
        using var server = new ServerProcess(Editor.Cimc("lsp"));
        server.Notify("exit");
        Assert.Equal(1, server.ExitStatus());
    }

    [Fact]
    public void The_server_ends_when_its_input_does_even_inside_a_message()
    {
        using var server = new ServerProcess(Editor.Cimc("lsp"));
        server.SendBytes([.. "Content-Length: 90\r\n\r\n{"u8]);
        server.CloseInput();
        Assert.Equal(1, server.ExitStatus());
    }

    [Theory]
    [InlineData("Content-Length: 5\r\n\r\n{oops", -32700)]
    [InlineData("Content-Type: text\r\n\r\n", -32700)]
    [InlineData("Content-Length: many\r\n\r\n{}", -32700)]
    [InlineData("Content-Length: 99999999999\r\n\r\n", -32700)]
    [InlineData("Content-Length: 4\r\n\r\n{\"id\":7,\"method\":\"shutdown\"}", -32700)]
    [InlineData("Content-Length: 2\r\n\r\n[]", -32600)]
    [InlineData("content-length: 19\n\n{\"id\":0,\"method\":3}", -32600)]
    [InlineData("Content-Length: 25\r\n\r\n{\"id\":\"a\",\"method\":\"fly\"}", -32601)]
    [InlineData("Content-Length: 38\r\n\r\n{\"id\":0,\"method\":\"textDocument/hover\"}", -32602)]
    public void A_malformed_message_is_refused_and_the_next_is_served(string bytes, int code)
    {
        int from = Server.Log.Count;
        Server.SendBytes(System.Text.Encoding.UTF8.GetBytes(bytes));
        Assert.Equal(code, Code(Server.Await(message => message["error"] is not null, from)));
        using var file = editor.Open("respnse y ~ x");
        Assert.Equal(["CIM1005 respnse"], file.Marks(file.FirstDiagnostics()));
    }

    [Fact]
    public void A_malformed_notification_is_logged_and_changes_nothing()
    {
        using var file = editor.Open("let a=1");
        int from = Server.Log.Count;
        Server.Notify(
            "textDocument/didChange",
            new
            {
                textDocument = new { uri = file.Uri, version = 1 },
                contentChanges = new object[] { new { text = "" }, new { text = 5 } },
            }
        );
        Assert.Contains(
            "`text`",
            (string?)
                Server.Await(message => (string?)message["method"] == "window/logMessage", from)["params"]!["message"]
        );
        Assert.Equal("let a = 1\n", OpenFile.Apply(file.Text, file.Ask("formatting")!.AsArray()));
    }

    [Fact]
    public void A_message_may_arrive_a_byte_at_a_time()
    {
        int from = Server.Log.Count;
        foreach (
            byte part in ServerProcess.Frame(
                """{"jsonrpc":"2.0","id":-5,"method":"workspace/symbol","params":{"query":"😀"}}"""
            )
        )
            Server.SendBytes(part);
        Assert.Empty(Server.Reply(-5, from)["result"]!.AsArray());
    }

    [Fact]
    public void A_cancelled_request_is_answered_once_as_cancelled()
    {
        using var file = editor.OpenOnTrial("response y ~ ¦x");
        int from = Server.Log.Count;
        Server.SendBytes([
            .. ServerProcess.Frame(
                new
                {
                    jsonrpc = "2.0",
                    id = -9,
                    method = "textDocument/hover",
                    @params = file.Question(),
                }
            ),
            .. ServerProcess.Frame(
                new
                {
                    jsonrpc = "2.0",
                    method = "$/cancelRequest",
                    @params = new { id = -9 },
                }
            ),
        ]);
        Assert.Equal(-32800, Code(Server.Reply(-9, from)));

        Server.Notify("$/cancelRequest", new { id = -9 });
        Assert.NotNull(file.Ask("hover"));
        Assert.Single(Server.Log, message => message["id"]?.ToString() == "-9");
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Positions_count_UTF16_units_after_emoji_with_any_line_end(string end)
    {
        using var file = editor.Open(
            $"# 😀{end}let `🌱 a` = 2 * x{end}response y ~ `🌱 a` + lgo(x) + 😀 + $z{end}response z ~ `🌱 a` + lgo(x)"
        );
        var found = file.FirstDiagnostics();
        Assert.Equal(["CIM1007 $", "CIM1103 lgo"], file.Marks(found));
        Assert.Equal("""{"line":3,"character":22}""", found[1]!["range"]!["start"]!.ToJsonString());

        file.Replace("lgo(x) + 😀 + $z", "log(x)");
        file.Replace("lgo", "exp");
        Assert.Empty(file.FirstDiagnostics());
        file.Cursor = file.Text.LastIndexOf(" a`", StringComparison.Ordinal);
        Assert.Equal(
            file.Text.Replace("`🌱 a`", "b"),
            OpenFile.Apply(file.Text, file.Ask("rename", "b")!["changes"]![file.Uri]!.AsArray())
        );
    }

    [Fact]
    public void Random_incremental_edits_leave_the_server_with_the_same_text()
    {
        var random = new Random(3);
        string[] pieces = ["# a😀\r\n", "#é\n", "", "# one\n# two\r\n"];
        using var file = editor.Open("");
        for (int i = 0; i < 200; i++)
        {
            int[] starts = [0, .. file.Text.Index().Where(c => c.Item == '\n').Select(c => c.Index + 1)];
            int first = random.Next(starts.Length),
                last = Math.Min(starts.Length - 1, first + random.Next(2));
            file.Edit(starts[first], starts[last] - starts[first], pieces[random.Next(pieces.Length)]);
        }

        // The edit that formatting returns is the server's own copy of all that lies between these two.
        file.Edit(0, 0, " #\n");
        file.Edit(file.Text.Length, 0, " #");
        Assert.Equal(
            file.Text.Replace("\r", "").Replace(" #", "#") + "\n",
            (string?)file.Ask("formatting")![0]!["newText"]
        );
    }

    [Fact]
    public void Changes_in_one_message_apply_in_order_and_places_past_the_end_mean_the_end()
    {
        using var file = editor.Open("gone");
        static object At(int line, int character, string text) =>
            new { range = new { start = new { line, character }, end = new { line, character } }, text };
        Server.Notify(
            "textDocument/didChange",
            new
            {
                textDocument = new { uri = file.Uri, version = 1 },
                contentChanges = new[] { new { text = "let a\r\n" }, At(0, 99, "=1"), At(9, 0, "let b=2") },
            }
        );
        Assert.Equal("let a = 1\r\nlet b = 2\r\n", (string?)file.Ask("formatting")![0]!["newText"]);
    }

    [Fact]
    public void An_untitled_file_finds_its_data_in_the_workspace_and_closing_it_clears_its_diagnostics()
    {
        var file = new OpenFile(Server, "untitled:Untitled-1", "data \"trial.csv\"\nresponse y ~ doze");
        Assert.Equal(["CIM3001 doze"], file.Marks(file.Settled()));
        int from = Server.Log.Count;
        file.Dispose();
        Assert.Empty(
            Server.Await(message => (string?)message["params"]?["uri"] == file.Uri, from)["params"]![
                "diagnostics"
            ]!.AsArray()
        );
    }

    [Theory]
    [InlineData("response y ~ x", " + x", "")]
    [InlineData("let z = ", "-", "x")]
    [InlineData("where ", "f(", "x")]
    [InlineData("family f { a", " b", " }")]
    public void A_line_far_past_the_limits_is_still_served(string head, string repeated, string tail)
    {
        using var file = editor.Open($"{head}{string.Concat(Enumerable.Repeat(repeated, 5_000))}¦{tail}");
        Assert.NotEmpty(file.FirstDiagnostics());
        Assert.All(["completion", "hover", "signatureHelp", "semanticTokens/full", "formatting"], feature =>
            Assert.Null(Code(Server.Ask($"textDocument/{feature}", file.Question())))
        );
    }

    private static int? Code(JsonNode reply) => (int?)reply["error"]?["code"];
}
