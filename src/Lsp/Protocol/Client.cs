using System.Diagnostics;

namespace CondInf.Lsp.Protocol;

/// <summary>The editor, and what it has declared that it can do. It is sent nothing else.</summary>
internal sealed class Client(JsonFields greeting)
{
    private readonly JsonFields features = greeting["capabilities"]["textDocument"];
    private readonly int? processId = greeting["processId"].IsGiven ? greeting["processId"].Whole : null;

    public bool TakesSnippets => features["completion"]["completionItem"]["snippetSupport"].IsTrue;

    public bool TakesSymbolTrees => features["documentSymbol"]["hierarchicalDocumentSymbolSupport"].IsTrue;

    public bool TakesActionLiterals => features["codeAction"]["codeActionLiteralSupport"].IsGiven;

    public bool TakesLabelOffsets =>
        features["signatureHelp"]["signatureInformation"]["parameterInformation"]["labelOffsetSupport"].IsTrue;

    public bool PreparesRenames => features["rename"]["prepareSupport"].IsTrue;

    public bool TakesMarkdownInHovers => PrefersMarkdown(features["hover"]["contentFormat"]);

    public bool TakesMarkdownInCompletions =>
        PrefersMarkdown(features["completion"]["completionItem"]["documentationFormat"]);

    /// <summary>The input may stay open after the editor's death, if another process has inherited the pipe.</summary>
    public bool HasDied()
    {
        if (processId is not (> 0 and var id))
            return false;
        try
        {
            Process.GetProcessById(id).Dispose();
            return false;
        }
        catch (ArgumentException)
        {
            return true;
        }
    }

    /// <summary>The formats come in the order of preference.</summary>
    private static bool PrefersMarkdown(JsonFields formats) =>
        formats.Items.Select(format => format.Text).FirstOrDefault(format => format is "markdown" or "plaintext")
        == "markdown";
}
