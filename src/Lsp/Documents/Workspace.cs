using CondInf.Compiler;
using CondInf.Lsp.Files;

namespace CondInf.Lsp.Documents;

/// <summary>The open files, and the folders around them.</summary>
internal sealed class Workspace
{
    private const int MaxEntries = 20_000;

    private readonly Dictionary<string, Document> documents = [];

    public List<string> Roots { get; } = [];

    public IReadOnlyCollection<Document> Documents => documents.Values;

    public Document this[string uri] =>
        documents.GetValueOrDefault(uri) ?? throw new RefusalException(ErrorCode.InvalidParams, $"`{uri}` is not open");

    /// <summary>An unsaved file counts as lying in the first folder of the workspace.</summary>
    public void Open(string uri, int version, string text)
    {
        string path = Places.PathOf(uri)
            ?? Path.Combine(Roots.FirstOrDefault() ?? Environment.CurrentDirectory, Uri.EscapeDataString(uri) + ".cim");
        documents.GetValueOrDefault(uri)?.Invalidate();
        documents[uri] = new(uri, new(path, text), Opened) { Version = version };
        InvalidateImporters(path);
    }

    public void Edit(string uri, int version, List<(TextRange? Range, string Text)> changes)
    {
        var document = this[uri];
        document.Version = version;
        changes.ForEach(change => document.Edit(change.Range, change.Text));
        InvalidateImporters(document.Source.Path);
    }

    public void Close(string uri)
    {
        var document = this[uri];
        document.Invalidate();
        documents.Remove(uri);
        InvalidateImporters(document.Source.Path);
    }

    public void NoticeChangedFiles()
    {
        foreach (var document in Documents.Where(document => document.Run is not null && document.HasChangedFiles))
            document.Invalidate();
    }

    /// <summary>An open file keeps the address that the editor gave it, however that is spelt.</summary>
    public string UriOf(SourceText source)
    {
        string path = PreludeFiles.Holds(source) ? PreludeFiles.Save(source) : Path.GetFullPath(source.Path);
        return Documents.FirstOrDefault(document => document.Source.Path == path)?.Uri ?? Places.UriOf(path);
    }

    public Location LocationOf(SourceSpan span) => new(UriOf(span.Source), span.Range());

    /// <summary>
    /// The files that hold a word, among the open ones, their imports, and those below the workspace's folders and
    /// beside the open ones.
    /// </summary>
    public IEnumerable<DocumentAnalysis> FilesWith(string word)
    {
        bool Holds(SourceText source) => source.Text.Contains(word, StringComparison.OrdinalIgnoreCase);
        var closed = Roots
            .SelectMany(root => ModelsIn(root, recurse: true))
            .Concat(
                Documents.SelectMany(document =>
                    ModelsIn(Path.GetDirectoryName(document.Source.Path) ?? "", recurse: false)
                )
            )
            .Concat(Documents.SelectMany(document => document.Analysis.Imports).Select(import => import.Path))
            .Distinct()
            .Where(path => Opened(path) is null)
            .Order(StringComparer.Ordinal);
        return Documents
            .Where(document => Holds(document.Source))
            .Select(document => document.Analysis)
            .Concat(
                closed
                    .Select(Read)
                    .OfType<SourceText>()
                    .Where(Holds)
                    .Select(source => new DocumentAnalysis(source, Opened))
            );
    }

    public SourceText? Opened(string path) =>
        Documents.FirstOrDefault(document => document.Source.Path == path)?.Source;

    private void InvalidateImporters(string path)
    {
        foreach (var document in Documents.Where(document => document.Imports(path)))
            document.Invalidate();
    }

    private static IEnumerable<string> ModelsIn(string folder, bool recurse) =>
        !Directory.Exists(folder)
            ? []
            : Directory
                .EnumerateFiles(
                    folder,
                    "*",
                    new EnumerationOptions
                    {
                        RecurseSubdirectories = recurse,
                        AttributesToSkip = FileAttributes.Hidden | FileAttributes.System | FileAttributes.ReparsePoint,
                    }
                )
                .Take(MaxEntries)
                .Where(path => path.EndsWith(".cim", StringComparison.OrdinalIgnoreCase));

    private static SourceText? Read(string path)
    {
        try
        {
            return FileStamp.Of(path).Length > 0 ? ModelCompiler.ReadSource(path) : null;
        }
        catch (DiagnosticException)
        {
            return null;
        }
    }
}
