namespace CondInf.Lsp.Names;

internal static class SyntaxParts
{
    public static ImmutableArray<ClauseSyntax> Clauses(this StatementSyntax statement) =>
        statement.Block?.Clauses ?? [];

    /// <summary>With its block.</summary>
    public static SourceSpan Extent(this StatementSyntax statement) =>
        statement.Span.Source.Between(
            statement.Span.Start,
            Math.Max(statement.Span.End, statement.Block?.Span.End ?? 0)
        );

    /// <summary>The name that a clause introduces, as in <c>let m = 2</c> or <c>parameter k in (0, 1)</c>.</summary>
    public static NameSyntax? Defined(this ClauseSyntax clause) =>
        clause.Keyword.Text switch
        {
            _ when clause.IsFormula => clause.Keyword,
            "parameter" => clause.Value as NameSyntax,
            "let" or "levels" or "covariate" or "vary" => clause.Phrases[0].Argument.Name,
            _ => null,
        };

    /// <summary>The lines of comment just above a statement, as one paragraph.</summary>
    public static string Remark(this StatementSyntax statement)
    {
        var source = statement.Span.Source;
        List<string> lines = [];
        for (
            int line = source.Locate(statement.Span.Start).Line - 1;
            line >= 0 && source.Line(line).Trim() is ['#', .. var text];
            line--
        )
            lines.Insert(0, text.Trim());
        return string.Join(' ', lines);
    }
}
