using CondInf.Lsp.Checks;
using CondInf.Lsp.Features;

namespace CondInf.Lsp;

/// <summary>Serves the Language Server Protocol, version 3.17, for model files.</summary>
internal sealed class LanguageServer
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(500);

    private readonly Workspace workspace = new();
    private readonly Dispatcher dispatcher;
    private readonly Checker checker;
    private Client? client;
    private bool isShutDown;

    private LanguageServer(Wire wire)
    {
        dispatcher = new(wire);
        checker = new(workspace, wire, dispatcher.Post);
    }

    /// <summary>Serves until the editor leaves.</summary>
    /// <returns>Whether it asked for a shutdown first.</returns>
    public static bool Run(Stream input, Stream output)
    {
        var server = new LanguageServer(new Wire(new BufferedStream(input), output));

        // Asking for a few time stamps works with every editor and on every file system, which watching does not.
        using var watch = new Timer(_ => server.dispatcher.Post(server.Watch), null, WatchInterval, WatchInterval);
        server.dispatcher.Run(server.Handle, whenIdle: server.checker.CheckAll);
        return server.isShutDown;
    }

    private void Watch()
    {
        if (client?.HasDied() == true)
            dispatcher.Stop();
        else
            workspace.NoticeChangedFiles();
    }

    private object? Handle(Message message)
    {
        if (message.Method == "exit")
            dispatcher.Stop();
        else if (message.Id is not null)
            return Request(message.Method!, message.Parameters);
        else if (client is not null && !isShutDown)
            Notification(message.Method!, message.Parameters);
        return null;
    }

    private void Notification(string method, JsonFields parameters)
    {
        var file = parameters["textDocument"];
        switch (method)
        {
            case "textDocument/didOpen":
                workspace.Open(file["uri"].Text, file["version"].Whole, file["text"].Text);
                break;
            case "textDocument/didChange":
                workspace.Edit(
                    file["uri"].Text,
                    file["version"].Whole,
                    parameters["contentChanges"]
                        .Items.ConvertAll(change =>
                            (change["range"].IsGiven ? change["range"].Range : (TextRange?)null, change["text"].Text)
                        )
                );
                break;
            case "textDocument/didClose":
                workspace.Close(file["uri"].Text);
                checker.Clear(file["uri"].Text);
                break;
            case "textDocument/didSave" or "workspace/didChangeWatchedFiles":
                workspace.NoticeChangedFiles();
                break;
        }
    }

    private object? Request(string method, JsonFields parameters)
    {
        Document File()
        {
            var document = workspace[parameters["textDocument"]["uri"].Text];
            checker.Check(document);
            return document;
        }

        int Offset() => File().Source.OffsetOf(parameters["position"].Position);

        return method switch
        {
            "initialize" when client is null => Initialize(parameters),
            _ when client is null => throw new RefusalException(
                ErrorCode.NotInitialized,
                "`initialize` must come first"
            ),
            _ when isShutDown => throw new RefusalException(ErrorCode.InvalidRequest, "the server has been shut down"),
            "initialize" => throw new RefusalException(ErrorCode.InvalidRequest, "the server is already initialized"),
            "shutdown" => ShutDown(),
            "textDocument/completion" => Completion.At(File(), Offset(), client),
            "textDocument/hover" => Hover.At(File(), Offset(), client),
            "textDocument/signatureHelp" => Signatures.At(File().Analysis, Offset(), client),
            "textDocument/definition" => Navigation.Definition(workspace, File(), Offset()),
            "textDocument/references" => Navigation.References(
                workspace,
                File().Analysis,
                Offset(),
                parameters["context"]["includeDeclaration"].IsTrue
            ),
            "textDocument/documentHighlight" => Navigation.Highlights(File().Analysis, Offset()),
            "textDocument/prepareRename" => Renaming.Prepare(File().Analysis, Offset()),
            "textDocument/rename" => Renaming.Apply(workspace, File().Analysis, Offset(), parameters["newName"].Text),
            "textDocument/documentSymbol" => Outline.Symbols(workspace, File().Analysis, client),
            "workspace/symbol" => Outline.Search(workspace, parameters["query"].Text),
            "textDocument/foldingRange" => Outline.Folds(File().Analysis),
            "textDocument/semanticTokens/full" => SemanticTokens.Of(File().Analysis),
            "textDocument/codeAction" => QuickFixes.AreWanted(client, parameters["context"]["only"])
                ? QuickFixes.In(workspace, File(), parameters["range"].Range)
                : [],
            "textDocument/formatting" => Reformatting.Edits(File().Analysis),
            _ => throw new RefusalException(ErrorCode.MethodNotFound, $"no method `{method}`"),
        };
    }

    private object Initialize(JsonFields parameters)
    {
        var folders = parameters["workspaceFolders"]
            .Items.Select(folder => folder["uri"])
            .Append(parameters["rootUri"])
            .Where(uri => uri.IsGiven);
        workspace.Roots.AddRange(folders.Select(uri => Places.PathOf(uri.Text)).OfType<string>().Distinct());
        client = new Client(parameters);
        return ServerCapabilities.Greeting(client);
    }

    private object? ShutDown()
    {
        isShutDown = true;
        foreach (var document in workspace.Documents.ToList())
            workspace.Close(document.Uri);
        return null;
    }
}
