using CondInf.Lsp.Features;

namespace CondInf.Lsp;

/// <summary>What the editor is told that the server can do.</summary>
internal static class ServerCapabilities
{
    private const int IncrementalEdits = 2;

    private static readonly string[] CompletionTriggers = ["\"", "'", "`", "/"],
        SignatureTriggers = ["(", ","],
        ActionKinds = [QuickFixes.Kind];

    public static object Greeting(Client client) =>
        new
        {
            serverInfo = new
            {
                name = "cimc",
                version = typeof(ServerCapabilities).Assembly.GetName().Version!.ToString(3),
            },
            capabilities = new
            {
                positionEncoding = "utf-16",
                textDocumentSync = new
                {
                    openClose = true,
                    change = IncrementalEdits,
                    save = true,
                },
                completionProvider = new { triggerCharacters = CompletionTriggers },
                signatureHelpProvider = new { triggerCharacters = SignatureTriggers },
                hoverProvider = true,
                definitionProvider = true,
                referencesProvider = true,
                documentHighlightProvider = true,
                renameProvider = client.PreparesRenames ? new { prepareProvider = true } : (object)true,
                documentSymbolProvider = true,
                workspaceSymbolProvider = true,
                foldingRangeProvider = true,
                semanticTokensProvider = new { legend = SemanticTokens.Legend, full = true },
                codeActionProvider = client.TakesActionLiterals ? new { codeActionKinds = ActionKinds } : (object)false,
                documentFormattingProvider = true,
            },
        };
}
