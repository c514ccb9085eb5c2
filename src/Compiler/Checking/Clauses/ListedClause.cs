using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Reads a clause that may repeat in its block, such as <c>levels plot = 4 in block</c>.</summary>
internal static class ListedClause
{
    public static void Each(BlockSyntax? block, string keyword, Reporter reporter, Action<ClauseSyntax> read)
    {
        foreach (var clause in (block?.Clauses ?? []).Where(clause => clause.Keyword.Text == keyword))
            reporter.Try(() => read(clause));
    }

    /// <summary>The name before the <c>=</c>.</summary>
    public static NameSyntax Name(ClauseSyntax clause, string example) =>
        clause.Phrases[0].Argument.Name
        ?? throw Reporter.Fail(
            SyntaxErrors.Incomplete,
            clause.Span,
            $"`{clause.Keyword.Text}` needs a name and a value",
            $"write it like `{example}`"
        );

    /// <summary>The values of the words that may follow the first, in the order of those words.</summary>
    public static ExpressionSyntax?[] Tail(ClauseSyntax clause, params string[] words)
    {
        var values = new ExpressionSyntax?[words.Length];
        foreach (var (word, argument) in clause.Phrases.Skip(1))
        {
            word.Hole?.Offer("clause", words.Where((_, at) => values[at] is null));
            int index = Array.IndexOf(words, word.Text);
            if (index < 0 || values[index] is not null || argument.Name is not null)
            {
                string allowed = words.Length == 0 ? "" : $"only {Phrases.List(words)} may follow here; ";
                throw Reporter.Fail(
                    SyntaxErrors.Unexpected,
                    word.Span,
                    $"unexpected `{word.Text}`",
                    $"{allowed}separate the clauses of a block with `;` or a line end"
                );
            }
            values[index] = argument.Value;
        }
        return values;
    }
}
