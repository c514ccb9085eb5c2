namespace CondInf.Lsp.Protocol;

/// <summary>What the editor can do.</summary>
internal sealed record Client(bool TakesSnippets, bool TakesSymbolTrees)
{
    public static Client Of(JsonFields capabilities) =>
        new(
            capabilities["textDocument"]["completion"]["completionItem"]["snippetSupport"].IsTrue,
            capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"].IsTrue
        );
}
