using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Follows the imports of a model. A file that is reached along two paths counts once.</summary>
internal sealed class Imports(Reporter reporter, Func<string, SourceText?>? opened)
{
    private readonly List<string> chain = [];
    private readonly HashSet<string> seen = [];
    private long size;

    /// <summary>The statements of all imported files.</summary>
    public List<StatementSyntax> Statements { get; } = [];

    /// <summary>False if an import failed, and so may have held any declaration.</summary>
    public bool AreComplete { get; private set; } = true;

    public void Follow(FileSyntax file)
    {
        foreach (var statement in file.Statements)
        {
            if (
                statement is BrokenSyntax { Keyword: "import" }
                || (statement is ImportSyntax import && reporter.Try(() => Load(import, file.Source)) is null)
            )
                AreComplete = false;
        }
    }

    private string Load(ImportSyntax import, SourceText importer)
    {
        var span = import.Path.Span;
        if (import.Path.Value.Length == 0 || import.Path.Value.Contains('\0', StringComparison.Ordinal))
            throw Constants.Expected(import.Path, "the path of a .cim file");
        string path = importer.Beside(import.Path.Value);
        string identity = Path.GetFullPath(path);
        chain.Add(Path.GetFullPath(importer.Path.Length > 0 ? importer.Path : "."));
        try
        {
            if (chain.IndexOf(identity) is >= 0 and var start)
            {
                string cycle = string.Join(" -> ", chain.Skip(start).Append(identity).Select(Path.GetFileName));
                throw Reporter.Fail(
                    ModelErrors.Circular,
                    span,
                    $"these imports go round in a circle: {cycle}",
                    "remove one of them"
                );
            }
            if (seen.Add(identity))
                Include(path, span);
            return identity;
        }
        finally
        {
            chain.RemoveAt(chain.Count - 1);
        }
    }

    private void Include(string path, SourceSpan span)
    {
        if (seen.Count > Limits.Imports)
            throw new DiagnosticException(
                Limits.Exceeded(
                    span,
                    "the number of imported files",
                    seen.Count,
                    Limits.Imports,
                    "gather the declarations in fewer files"
                )
            );
        var source = opened?.Invoke(path) ?? SourceReader.Read(path, span);
        size += source.Text.Length;
        if (size > Limits.FileBytes)
            throw new DiagnosticException(
                Limits.Exceeded(
                    span,
                    "the size of all imports in bytes",
                    size,
                    Limits.FileBytes,
                    "import only what the model uses"
                )
            );

        var file = FileParser.Parse(source);
        reporter.Add(file.Diagnostics);
        foreach (
            var statement in file.Statements.Where(statement =>
                statement is not (DeclarationSyntax or ImportSyntax or BrokenSyntax)
            )
        )
            reporter.Add(
                ModelErrors.Misplaced.At(
                    statement.Span,
                    "an imported file holds only families, links, distributions and imports",
                    "move this to the model file"
                )
            );
        Statements.AddRange(file.Statements);
        Follow(file);
    }
}
