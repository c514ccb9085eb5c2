using CondInf.Lsp.Names;

namespace CondInf.Lsp.Features;

internal static class Navigation
{
    private const int Read = 2,
        Write = 3;

    /// <summary>
    /// A path leads to its file. A column leads to its <c>cluster</c> or <c>factor</c> statement, or else to
    /// <c>data</c>.
    /// </summary>
    public static Location? Definition(Workspace workspace, Document document, int offset)
    {
        var analysis = document.Analysis;
        var statements = analysis.Syntax.Statements;
        if (statements.SelectMany(Paths).FirstOrDefault(path => path.Span.Touches(offset)) is { } named)
        {
            string path = analysis.Source.Beside(named.Value);
            return File.Exists(path) ? workspace.LocationOf(new(new(path, ""), 0, 0)) : null;
        }

        var name = analysis.NameAt(offset);
        var home = name is not { Home: null, IsVariable: true }
            ? name?.Home
            : statements
                .SelectMany(statement =>
                    statement is ClusterSyntax cluster ? [cluster.Name] : (statement as FactorSyntax)?.Names ?? []
                )
                .FirstOrDefault(declared => declared.Text == name.Name)
                ?.Span
                ?? analysis.Model.PartialIr.Data?.Span;
        return home is null ? null : workspace.LocationOf(home);
    }

    public static List<Location> References(
        Workspace workspace,
        DocumentAnalysis analysis,
        int offset,
        bool withDefinition
    )
    {
        if (analysis.NameAt(offset) is not { } name)
            return [];
        var uses = Uses(workspace, analysis, name)
            .SelectMany(file => file.Uses)
            .Where(use => !use.IsDefinition)
            .Select(use => use.Span);
        return [.. (withDefinition && name.Home is { } home ? uses.Prepend(home) : uses).Select(workspace.LocationOf)];
    }

    public static object Highlights(DocumentAnalysis analysis, int offset) =>
        (analysis.NameAt(offset) is { } name ? analysis.Names.FindAll(name.IsSameAs) : []).ConvertAll(use => new
        {
            range = use.Span.Range(),
            kind = use.IsDefinition ? Write : Read,
        });

    /// <summary>Declarations and their parameters are seen from other files; all else only from its own.</summary>
    public static List<(DocumentAnalysis File, List<Occurrence> Uses)> Uses(
        Workspace workspace,
        DocumentAnalysis analysis,
        Occurrence name
    )
    {
        var files = name.IsDeclared || name.Role == Role.Parameter ? workspace.FilesWith(name.Name) : [analysis];
        return
        [
            .. files
                .Select(file => (File: file, Uses: file.Names.FindAll(name.IsSameAs)))
                .Where(found => found.Uses.Count > 0),
        ];
    }

    private static IEnumerable<TextSyntax> Paths(StatementSyntax statement) =>
        statement switch
        {
            DataSyntax data => [data.Path],
            ImportSyntax import => [import.Path],
            StudySyntax => statement.Clauses().Select(clause => clause.Value).OfType<TextSyntax>(),
            _ => [],
        };
}
