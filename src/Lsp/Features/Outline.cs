using CondInf.Lsp.Names;

namespace CondInf.Lsp.Features;

/// <summary>The symbols of a file, and its folds.</summary>
internal static class Outline
{
    private enum SymbolKind
    {
        File = 1,
        Module = 2,
        Class = 5,
        Method = 6,
        Field = 8,
        Enum = 10,
        Function = 12,
        Variable = 13,
        Struct = 23,
    }

    private sealed record Symbol(
        string Name,
        string Detail,
        SymbolKind Kind,
        TextRange Range,
        TextRange SelectionRange,
        List<Symbol> Children
    );

    public static object Symbols(Workspace workspace, DocumentAnalysis analysis, Client client) =>
        client.TakesSymbolTrees ? Tree(analysis) : Flat(workspace, analysis, "").ToList();

    public static List<object> Search(Workspace workspace, string query) =>
        [.. workspace.FilesWith(query).SelectMany(file => Flat(workspace, file, query))];

    /// <summary>Statements of several lines, which keep a closing brace in sight, and runs of comment lines.</summary>
    public static List<object> Folds(DocumentAnalysis analysis)
    {
        var source = analysis.Source;
        List<(int Start, int End, string? Kind)> folds = [];
        foreach (
            int line in analysis
                .Syntax.Comments.Select(comment => source.Locate(comment.Start).Line)
                .Where(line => source.Line(line).TrimStart().StartsWith('#'))
        )
        {
            if (folds.Count > 0 && folds[^1].End == line - 1)
                folds[^1] = folds[^1] with { End = line };
            else
                folds.Add((line, line, "comment"));
        }
        foreach (var (start, end) in analysis.Syntax.Statements.Select(statement => statement.Extent().Range()))
            folds.Add((start.Line, source.Line(end.Line).TrimStart().StartsWith('}') ? end.Line - 1 : end.Line, null));
        return
        [
            .. folds
                .Where(fold => fold.End > fold.Start)
                .OrderBy(fold => fold.Start)
                .Select(fold => new
                {
                    startLine = fold.Start,
                    endLine = fold.End,
                    kind = fold.Kind,
                }),
        ];
    }

    private static IEnumerable<object> Flat(Workspace workspace, DocumentAnalysis analysis, string query)
    {
        string uri = workspace.UriOf(analysis.Source);
        return Tree(analysis)
            .SelectMany(symbol =>
                symbol
                    .Children.Select(child => (Symbol: child, Parent: (string?)symbol.Name))
                    .Prepend((Symbol: symbol, Parent: null))
            )
            .Where(entry => entry.Symbol.Name.Contains(query, StringComparison.OrdinalIgnoreCase))
            .Select(entry => new
            {
                name = entry.Symbol.Name,
                kind = entry.Symbol.Kind,
                location = new Location(uri, entry.Symbol.Range),
                containerName = entry.Parent,
            });
    }

    private static List<Symbol> Tree(DocumentAnalysis analysis) =>
        [
            .. analysis.Syntax.Statements.SelectMany(statement =>
                Heads(statement)
                    .Select(head => new Symbol(
                        head.Name.Text.ReplaceLineEndings(" "),
                        head.Keyword,
                        head.Kind,
                        statement.Extent().Range(),
                        head.Name.Range(),
                        [.. statement.Clauses().Where(clause => clause.Defined() is not null).Select(Member)]
                    ))
            ),
        ];

    private static Symbol Member(ClauseSyntax clause) =>
        new(
            clause.Defined()!.Span.Text,
            clause.IsFormula ? "formula" : clause.Keyword.Text,
            SymbolKind.Field,
            clause.Span.Range(),
            clause.Defined()!.Span.Range(),
            []
        );

    private static IEnumerable<(SourceSpan Name, string Keyword, SymbolKind Kind)> Heads(StatementSyntax statement) =>
        statement switch
        {
            DataSyntax data => [(data.Path.Span, "data", SymbolKind.File)],
            ImportSyntax import => [(import.Path.Span, "import", SymbolKind.Module)],
            ReshapeSyntax reshape => reshape.NewNames.Select(name => (name.Span, "reshape", SymbolKind.Variable)),
            LetSyntax let => [(let.Name.Span, "let", SymbolKind.Variable)],
            FactorSyntax factor => factor.Names.Select(name => (name.Span, "factor", SymbolKind.Enum)),
            ClusterSyntax cluster => [(cluster.Name.Span, "cluster", SymbolKind.Struct)],
            ResponseSyntax response => [(response.Left.Span, "response", SymbolKind.Function)],
            RandomSyntax random => [(random.Cluster.Span, "random", SymbolKind.Struct)],
            MethodSyntax method => [(method.Name.Span, "method", SymbolKind.Method)],
            TruthSyntax truth => [(truth.Subject.Span, "truth", SymbolKind.Struct)],
            DesignSyntax or StudySyntax => [(statement.Span, "", SymbolKind.Module)],
            DeclarationSyntax declaration => [(declaration.Name.Span, declaration.Keyword, SymbolKind.Class)],
            _ => [],
        };
}
