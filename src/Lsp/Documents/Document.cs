using CondInf.Lsp.Files;

namespace CondInf.Lsp.Documents;

/// <summary>A file that is open in the editor.</summary>
internal sealed class Document(string uri, SourceText source, Func<string, SourceText?> opened)
{
    private readonly ParseMemo memo = new();
    private DocumentAnalysis? analysis;

    public string Uri => uri;

    public int Version { get; set; }

    public SourceText Source { get; private set; } = source;

    /// <summary>Made when it is first needed, so that a burst of edits is checked once.</summary>
    public DocumentAnalysis Analysis => analysis ??= new(Source, opened, memo);

    /// <summary>Null if the model names no file that can be read.</summary>
    public DataSource? Data { get; set; }

    /// <summary>
    /// The latest results of the background checks. They follow each edit until newer ones replace them.
    /// </summary>
    public RowFindings Findings { get; set; } = RowFindings.None;

    /// <summary>The background checks of this version; null until they are started.</summary>
    public CheckRun? Run { get; set; }

    /// <summary>What the editor shows.</summary>
    public ImmutableArray<Diagnostic> Published { get; set; } = [];

    public void Edit(TextRange? range, string text)
    {
        var (start, end) = range is { } given
            ? (Source.OffsetOf(given.Start), Source.OffsetOf(given.End))
            : (0, Source.Text.Length);
        var after = new SourceText(
            Source.Path,
            string.Concat(Source.Text.AsSpan(0, Math.Min(start, end)), text, Source.Text.AsSpan(Math.Max(start, end)))
        );
        Findings = Findings.Following(Source, after);
        Source = after;
        Invalidate();
    }

    public void Invalidate()
    {
        Run?.Overtake();
        analysis = null;
        Run = null;
    }

    public bool Imports(string path) => analysis?.Imports.Exists(import => import.Path == path) == true;

    public bool HasChangedFiles =>
        Data?.Stamp.IsCurrent == false || analysis?.Imports.Exists(import => !import.IsCurrent) == true;
}
