using Antlr4.Runtime;
using CondInf.Compiler;
using CondInf.Compiler.Checking;
using CondInf.Lsp.Files;
using CondInf.Lsp.Names;

namespace CondInf.Lsp.Documents;

/// <summary>What the front end makes of one version of a file.</summary>
internal sealed class DocumentAnalysis
{
    private readonly Func<string, SourceText?> opened;
    private readonly ParseMemo? memo;

    /// <param name="opened">The editor's text of a file, which an import prefers to the one on disk.</param>
    public DocumentAnalysis(SourceText source, Func<string, SourceText?> opened, ParseMemo? memo = null)
    {
        this.opened = opened;
        this.memo = memo;
        memo?.StartVersion();
        Syntax = FileParser.Parse(source, hole: null, memo);
        var checker = new ModelChecker(Syntax, Import);
        Model = checker.Check();
        Library = checker.Library;
    }

    public FileSyntax Syntax { get; }

    public CheckedModel Model { get; }

    public Library Library { get; }

    /// <summary>The files that it imports or tries to, by full path, as they were then.</summary>
    public List<FileStamp> Imports { get; } = [];

    public SourceText Source => Syntax.Source;

    public List<IToken> Tokens => field ??= FileParser.Tokens(Source);

    public List<Occurrence> Names => field ??= NameIndex.Of(Syntax, Tokens, Model.PartialIr, Library);

    /// <summary>A file of declarations, made to be imported, lacks no response.</summary>
    public IEnumerable<Diagnostic> Diagnostics =>
        Syntax.Statements.All(statement => statement is DeclarationSyntax or ImportSyntax)
            ? Model.Diagnostics.Where(diagnostic => diagnostic.Kind != ModelErrors.NoResponse)
            : Model.Diagnostics;

    /// <summary>A name that holds the offset, or else one that ends there.</summary>
    public Occurrence? NameAt(int offset) => Names.FindLast(name => name.Span.Touches(offset));

    public SourceSpan SpanOf(IToken token) => Source.Between(token.StartIndex, token.StopIndex + 1);

    /// <summary>Checks another text for the same file, with one name left open.</summary>
    public CheckedModel Probe(string text, Hole hole) =>
        new ModelChecker(FileParser.Parse(new(Source.Path, text), hole, memo), Import).Check();

    private SourceText? Import(string path)
    {
        var stamp = FileStamp.Of(Path.GetFullPath(path));
        if (!Imports.Exists(known => known.Path == stamp.Path))
            Imports.Add(stamp);
        return opened(stamp.Path) ?? (stamp.IsEmptyOrStream ? new SourceText(path, "") : null);
    }
}
