using CondInf.Lsp.Files;

namespace CondInf.Lsp.Checks;

/// <summary>A diagnostic as the protocol carries it.</summary>
internal static class DiagnosticView
{
    private const int Error = 1,
        Warning = 2;

    public static object Of(Diagnostic diagnostic, Document document, Workspace workspace) =>
        new
        {
            range = PlaceOf(diagnostic, document.Analysis).Range(),
            severity = diagnostic.IsError ? Error : Warning,
            code = diagnostic.Code,
            source = "cimc",
            message = diagnostic.Cure.Length == 0
                ? diagnostic.Message
                : $"{diagnostic.Message}\nhelp: {diagnostic.Cure}",
            relatedInformation = diagnostic.Span is { } span
            && span.Source != document.Source
            && !PreludeFiles.Holds(span.Source)
                ? new[] { new { location = workspace.LocationOf(span), message = diagnostic.Message } }
                : null,
        };

    /// <summary>
    /// A fault in another file shows at the import that leads there, and one without a place at the <c>data</c>
    /// statement.
    /// </summary>
    public static SourceSpan PlaceOf(Diagnostic diagnostic, DocumentAnalysis analysis)
    {
        if (diagnostic.Span is not { } span)
            return analysis.Model.PartialIr.Data?.Span ?? new(analysis.Source, 0, 0);
        if (span.Source == analysis.Source)
            return span;

        // Imports are followed depth first, so a file is reached through the last direct import that was read before
        // it.
        var imports = analysis
            .Syntax.Statements.OfType<ImportSyntax>()
            .Where(import => !import.Path.Value.Contains('\0', StringComparison.Ordinal))
            .ToList();
        int Rank(string path) =>
            analysis.Imports.FindIndex(import =>
                import.Path == Path.GetFullPath(path, Path.GetDirectoryName(analysis.Source.Path)!)
            );
        return (
            imports.FindLast(import => Rank(import.Path.Value) is >= 0 and var rank && rank <= Rank(span.Source.Path))
            ?? imports.FirstOrDefault()
        )
            ?.Path
            .Span
            ?? new(analysis.Source, 0, 0);
    }
}
