using Antlr4.Runtime;

namespace CondInf.Compiler.Syntax;

/// <summary>
/// The parse trees of a file's statements and clauses, by their text. An edit changes one, and parsing the others again
/// would be most of its cost.
/// </summary>
internal sealed class ParseMemo
{
    private Dictionary<(string Text, bool IsClause), ParserRuleContext> current = [],
        earlier = [];

    /// <summary>Forgets what the last version did not use.</summary>
    public void StartVersion() => (earlier, current) = (current, []);

    /// <summary>The tree's tokens may stand where the text stood in an earlier version.</summary>
    public ParserRuleContext Tree(string text, bool isClause, Func<ParserRuleContext> parse) =>
        current[(text, isClause)] = current.GetValueOrDefault((text, isClause))
            ?? earlier.GetValueOrDefault((text, isClause))
            ?? parse();
}
