using CondInf.Lsp.Features;

namespace CondInf.Lsp;

/// <summary>What the editor is told that the server can do.</summary>
internal static class ServerCapabilities
{
    private const int IncrementalEdits = 2;

    private static readonly string[] CompletionTriggers = ["\"", "'", "`", "/"],
        SignatureTriggers = ["(", ","],
        ActionKinds = [QuickFixes.Kind];

    public static object Greeting =>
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
                renameProvider = new { prepareProvider = true },
                documentSymbolProvider = true,
                workspaceSymbolProvider = true,
                foldingRangeProvider = true,
                semanticTokensProvider = new { legend = SemanticTokens.Legend, full = true },
                codeActionProvider = new { codeActionKinds = ActionKinds },
                documentFormattingProvider = true,
            },
        };
}
