using Antlr4.Runtime;
using CondInf.Compiler;
using CondInf.Lsp.Names;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Lsp.Features;

/// <summary>
/// A place in a half-typed line. To learn what may stand there, the line is cut at that place and finished around a
/// name that means nothing, and the checker is asked what it would have taken instead. So the language is described
/// once, in the checker.
/// </summary>
internal sealed class Cursor
{
    private const string Blank = "_blank_";

    private readonly DocumentAnalysis analysis;
    private readonly string rest;

    private Cursor(DocumentAnalysis analysis, SourceSpan word)
    {
        this.analysis = analysis;
        Word = word;
        string text = $"{word.Source.Text[..word.Start]} {Blank} {word.Source.Text[word.End..]}";
        var statements = Layout.Statements(FileParser.Tokens(new(word.Source.Path, text)));
        bool Holds(List<IToken> line) => line.Exists(token => token.StopIndex > word.Start);
        var statement = statements.Find(candidate => Holds(candidate.Header) || candidate.Clauses.Exists(Holds))!;
        var own = Holds(statement.Header) ? statement.Header : statement.Clauses.Find(Holds)!;
        Header = statement.Header;
        IsClause = own != statement.Header;
        Before = own.FindAll(token => token.StopIndex < word.Start);

        int end = own[^1].StopIndex + 1;
        int blockEnd = Math.Max(end, (statement.Clauses.LastOrDefault()?[^1] ?? statement.Open)?.StopIndex + 1 ?? 0);
        rest = statement is { Open: not null, Close: null }
            ? $"{text[end..blockEnd]} }}{text[blockEnd..]}"
            : text[end..];
    }

    /// <summary>The word or the quoted text that is being typed; empty between words.</summary>
    public SourceSpan Word { get; }

    /// <summary>The tokens of its statement or clause, up to the word.</summary>
    public List<IToken> Before { get; }

    public List<IToken> Header { get; }

    public bool IsClause { get; }

    public bool IsInText => Word.Text is ['"' or '\'', ..];

    /// <summary>The indices of the brackets that are still open, outermost first.</summary>
    public List<int> OpenBrackets => Unclosed(Before.Count);

    /// <summary>Null inside a comment.</summary>
    public static Cursor? At(DocumentAnalysis analysis, int offset)
    {
        var token = analysis.Tokens.LastOrDefault(token => token.StartIndex < offset && offset <= token.StopIndex + 1);
        if (token?.Type == COMMENT || analysis.Source.Text.Length > Limits.FileBytes)
            return null;
        var word = token?.Type switch
        {
            STRING when offset <= token.StopIndex => analysis.SpanOf(token),
            OPEN_STRING => analysis.Source.Between(token.StartIndex, offset),
            { } type when Layout.IsWord(type) || type == NUMBER => analysis.SpanOf(token),
            _ => new SourceSpan(analysis.Source, offset, 0),
        };
        return new(analysis, word);
    }

    /// <summary>What the checker takes here as a value, or as the first word of a phrase.</summary>
    public (Hole Hole, CheckedModel Model) AskForValue()
    {
        bool startsPhrase = IsClause && OpenBrackets.Count == 0 && (Before.Count == 0 || FollowsValue());
        return Ask(Before.Count, Word.Start, startsPhrase ? $" {Blank} 0" : $" {Blank}", Word.Start + 1);
    }

    /// <summary>What it takes as the name of an option or an argument, after the first few tokens.</summary>
    public Hole AskForLabel(int kept) =>
        Ask(kept, Before[kept - 1].StopIndex + 1, $" {Blank} = 0", Before[kept - 1].StopIndex + 2).Hole;

    /// <summary>The parameters of the function before a bracket.</summary>
    public Hole AskForParameters(int bracket) =>
        Ask(bracket + 1, Before[bracket].StopIndex + 1, Blank, Before[bracket - 1].StartIndex).Hole;

    /// <summary>In a clause, words and values alternate unless an operator joins them.</summary>
    private bool FollowsValue() =>
        Before
            .Skip(1)
            .Aggregate(false, (isValue, token) =>
                token.Type is NUMBER or STRING or CLOSE or CLOSE_SQUARE || (Layout.IsWord(token.Type) && !isValue)
            );

    private (Hole Hole, CheckedModel Model) Ask(int kept, int cut, string filler, int holeStart)
    {
        bool lacksTilde =
            !IsClause
            && Header[0].Type is RESPONSE or RANDOM
            && !Before.Take(kept).Any(token => token.Type == TILDE)
            && !IsInCurve(kept);
        var hole = new Hole(holeStart);
        string text =
            $"{analysis.Source.Text[..cut]}{filler}{new string(')', Unclosed(kept).Count)}{(lacksTilde ? " ~ normal" : "")}{rest}";
        return (hole, analysis.Probe(text, hole));
    }

    private bool IsInCurve(int kept) =>
        Header[0].Type == RESPONSE
        && Enumerable.Range(0, kept).Any(at => Before[at].Type == ASSIGN && Unclosed(at).Count == 0);

    private List<int> Unclosed(int count)
    {
        List<int> open = [];
        for (int i = 0; i < count; i++)
        {
            if (Layout.DepthChange(Before[i].Type) > 0)
                open.Add(i);
            else if (Layout.DepthChange(Before[i].Type) < 0 && open.Count > 0)
                open.RemoveAt(open.Count - 1);
        }
        return open;
    }
}
