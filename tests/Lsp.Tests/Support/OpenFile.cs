using System.Text.RegularExpressions;

namespace CondInf.Lsp.Tests.Support;

/// <summary>An open file as an editor holds it.</summary>
public sealed partial class OpenFile : IDisposable
{
    private readonly ServerProcess server;
    private int version,
        mark;

    public OpenFile(ServerProcess server, string uri, string text)
    {
        (this.server, Uri, Cursor, Text, mark) = (
            server,
            uri,
            Math.Max(0, text.IndexOf('¦')),
            text.Replace("¦", ""),
            server.Log.Count
        );
        server.Notify(
            "textDocument/didOpen",
            new
            {
                textDocument = new
                {
                    uri,
                    languageId = "cim",
                    version,
                    text = Text,
                },
            }
        );
    }

    public string Uri { get; }

    public string Text { get; private set; }

    public int Cursor { get; set; }

    /// <summary>Each list of diagnostics published for this version so far.</summary>
    public List<JsonArray> Publications =>
        [
            .. server
                .Log.Skip(mark)
                .Where(message => IsOwn(message, "textDocument/publishDiagnostics"))
                .Select(message => message["params"]!["diagnostics"]!.AsArray()),
        ];

    public static string Apply(string text, IEnumerable<JsonNode?> edits) =>
        edits
            .OrderByDescending(edit => Offset(text, edit!["range"]!["start"]!))
            .Aggregate(text, (edited, edit) =>
                edited[..Offset(text, edit!["range"]!["start"]!)]
                + edit["newText"]
                + edited[Offset(text, edit["range"]!["end"]!)..]
            );

    public static string Slice(string text, JsonNode? range) =>
        text[Offset(text, range!["start"]!)..Offset(text, range["end"]!)];

    public void Replace(string old, string text) => Edit(Text.IndexOf(old, StringComparison.Ordinal), old.Length, text);

    public void Edit(int start, int length, string text)
    {
        var change = new { range = new { start = PositionOf(start), end = PositionOf(start + length) }, text };
        (Text, Cursor, mark) = (Text.Remove(start, length).Insert(start, text), start + text.Length, server.Log.Count);
        server.Notify(
            "textDocument/didChange",
            new { textDocument = new { uri = Uri, version = ++version }, contentChanges = new[] { change } }
        );
    }

    /// <summary>Has every field that a request about the cursor may need.</summary>
    public object Question(string? newName = null) =>
        new
        {
            textDocument = new { uri = Uri },
            position = PositionOf(Cursor),
            range = new { start = PositionOf(0), end = PositionOf(Text.Length) },
            context = new { includeDeclaration = true },
            newName,
        };

    public JsonNode? Ask(string feature, string? newName = null)
    {
        var reply = server.Ask($"textDocument/{feature}", Question(newName));
        return reply["error"] is { } error
            ? throw new InvalidOperationException(error["message"]!.ToString())
            : reply["result"];
    }

    public JsonArray FirstDiagnostics() =>
        server.Await(message => IsOwn(message, "textDocument/publishDiagnostics"), mark)["params"]![
            "diagnostics"
        ]!.AsArray();

    /// <summary>The diagnostics once every check has finished.</summary>
    public JsonArray Settled()
    {
        server.Await(message => IsOwn(message, "$/condinf/status") && !(bool)message["params"]!["checking"]!, mark);
        return Publications[^1];
    }

    /// <summary>The same, for a check that something other than an edit of this file sets off.</summary>
    public JsonArray SettledAfter(Action cause)
    {
        int from = server.Log.Count;
        cause();
        mark = server.Log.LastIndexOf(server.Await(message => IsOwn(message, "textDocument/publishDiagnostics"), from));
        return Settled();
    }

    /// <summary>Each as its code and the text that it marks.</summary>
    public string[] Marks(JsonArray diagnostics) =>
        [.. diagnostics.Select(diagnostic => $"{diagnostic!["code"]} {Slice(Text, diagnostic["range"])}")];

    public List<JsonNode> Completions()
    {
        JsonNode? list;
        do list = Ask("completion");
        while ((bool?)list?["isIncomplete"] == true);
        return [.. list?["items"]!.AsArray().OfType<JsonNode>() ?? []];
    }

    public void Dispose() => server.Notify("textDocument/didClose", new { textDocument = new { uri = Uri } });

    private bool IsOwn(JsonNode message, string method) =>
        (string?)message["method"] == method
        && (string?)message["params"]!["uri"] == Uri
        && (int?)message["params"]!["version"] == version;

    private object PositionOf(int offset)
    {
        var starts = LineStarts(Text);
        int line = starts.FindLastIndex(start => start <= offset);
        return new { line, character = offset - starts[line] };
    }

    private static int Offset(string text, JsonNode position) =>
        LineStarts(text)[(int)position["line"]!] + (int)position["character"]!;

    private static List<int> LineStarts(string text) =>
        [0, .. LineEnd().Matches(text).Select(end => end.Index + end.Length)];

    [GeneratedRegex("\r\n|\r|\n")]
    private static partial Regex LineEnd();
}
