using Antlr4.Runtime;
using CondInf.Compiler.Syntax;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Compiler.Formatting;

/// <summary>Lays the tokens of a sound file out in lines, each comment before the token that it preceded.</summary>
internal sealed class LineBuilder
{
    private const int Indent = 2;

    private readonly SourceText source;
    private readonly Queue<SourceSpan> comments;
    private readonly List<FormattedLine> lines = [];
    private int lastLine = -1;
    private bool isAtBlockStart;

    private LineBuilder(FileSyntax file) => (source, comments) = (file.Source, new(file.Comments));

    public static List<FormattedLine> Build(FileSyntax file)
    {
        var builder = new LineBuilder(file);
        var statements = Layout.Statements(FileParser.Tokens(file.Source));
        foreach (var (tokens, syntax) in statements.Zip(file.Statements))
            builder.Statement(tokens, syntax);
        builder.Comments(before: int.MaxValue, level: 0);
        return builder.lines;
    }

    private void Statement(StatementTokens tokens, StatementSyntax syntax)
    {
        HashSet<int> keywords =
        [
            .. (syntax.Block?.Clauses ?? [])
                .SelectMany(clause => clause.Phrases)
                .Select(phrase => phrase.Word.Span.Start),
        ];
        if (syntax is FactorSyntax factor)
            keywords.UnionWith(factor.Options.Select(option => option.Name!.Span.Start));
        if (syntax is ReshapeSyntax reshape)
            keywords.Add(reshape.By.Start);
        Start(tokens.Header[0], level: 0);
        var first = lines[^1];
        Rest(tokens.Header, keywords, level: 0, alignsTilde: syntax is ResponseSyntax);
        if (tokens is not { Open: { } open, Close: { } close })
            return;

        bool isOneLine = LineOf(open) == LineOf(close);
        if (Comments(before: open.StartIndex, level: 0))
            Start(open, level: 0);
        else
            Append(open, " ", isOneLine && syntax is ResponseSyntax && lines[^1] == first ? Stop.Brace : null);
        isAtBlockStart = true;
        foreach (var clause in tokens.Clauses)
        {
            if (isOneLine)
                Append(clause[0], clause == tokens.Clauses[0] ? " " : "; ");
            else
                Start(clause[0], level: 1);
            Rest(clause, keywords, level: 1, alignsTilde: false);
        }
        Comments(before: close.StartIndex, level: 1);
        if (isOneLine)
            Append(close, tokens.Clauses.Count > 0 ? " " : "");
        else
            Start(close, level: 0, keepsGap: false);
        isAtBlockStart = false;
    }

    /// <summary>
    /// A line that goes on is indented a step for each line above that left a bracket open, and at least one.
    /// </summary>
    private void Rest(List<IToken> line, HashSet<int> keywords, int level, bool alignsTilde)
    {
        bool[] tight = Spacing.Tight(line, keywords);
        Stack<int> openedAt = [];
        int current = level;
        for (int i = 1; i < line.Count; i++)
        {
            int change = Layout.DepthChange(line[i].Type);
            int inside = openedAt.TryPeek(out int opened) ? opened + 1 : level + 1;
            if (LineOf(line[i]) == lastLine)
            {
                bool joinsSides = line[i].Type is TILDE or ASSIGN && openedAt.Count == 0;
                Append(
                    line[i],
                    tight[i] ? "" : " ",
                    alignsTilde && joinsSides && LineOf(line[0]) == lastLine ? Stop.Tilde : null
                );
            }
            else
            {
                Comments(before: line[i].StartIndex, inside);
                Start(line[i], current = change < 0 ? opened : inside, keepsGap: false);
            }
            if (change > 0)
                openedAt.Push(current);
            else if (change < 0)
                openedAt.Pop();
        }
    }

    /// <returns>Whether there were any.</returns>
    private bool Comments(int before, int level)
    {
        int count = comments.Count;
        while (comments.TryPeek(out var comment) && comment.Start < before)
        {
            var (line, column) = source.Locate(comments.Dequeue().Start);

            // A comment that is set off by several spaces has been placed on purpose.
            string code = source.Line(line)[..column];
            if (line == lastLine)
                lines[^1].Comment = (
                    comment.Text.TrimEnd(),
                    code.EndsWith("  ", StringComparison.Ordinal) ? FormattedLine.WidthOf(code) : 0
                );
            else
                Start(comment.Text.TrimEnd(), line, level, keepsGap: true);
        }
        return comments.Count < count;
    }

    private void Start(IToken token, int level, bool keepsGap = true)
    {
        Comments(before: token.StartIndex, level);
        Start(token.Text, LineOf(token), level, keepsGap);
    }

    private void Start(string text, int line, int level, bool keepsGap)
    {
        if (keepsGap && !isAtBlockStart && lines.Count > 0 && line > lastLine + 1)
            lines.Add(new());
        lines.Add(new());
        lines[^1].Text.Append(' ', level * Indent).Append(text);
        lastLine = line;
        isAtBlockStart = false;
    }

    private void Append(IToken token, string gap, Stop? stop = null)
    {
        if (stop is { } aligned)
            lines[^1].Stops[aligned] = lines[^1].Text.Length;
        lines[^1].Text.Append(gap).Append(token.Text);
        lastLine = LineOf(token);
    }

    private int LineOf(IToken token) => source.Locate(token.StartIndex).Line;
}
