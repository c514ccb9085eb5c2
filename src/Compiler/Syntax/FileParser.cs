using Antlr4.Runtime;
using Antlr4.Runtime.Misc;

namespace CondInf.Compiler.Syntax;

/// <summary>Text to tree. Any text gives a tree, with at most one error for each statement and each clause.</summary>
internal sealed class FileParser
{
    private readonly TreeBuilder builder;
    private readonly ParseMemo? memo;
    private readonly List<Diagnostic> diagnostics = [];

    private FileParser(SourceText source, Hole? hole, ParseMemo? memo) =>
        (builder, this.memo) = (new TreeBuilder(source, hole), memo);

    /// <summary>All but the spaces.</summary>
    public static List<IToken> Tokens(SourceText source) =>
        [.. new CimLexer(new AntlrInputStream(source.Text), TextWriter.Null, TextWriter.Null).GetAllTokens()];

    public static FileSyntax Parse(SourceText source, Hole? hole = null, ParseMemo? memo = null)
    {
        if (source.Text.Length > Limits.FileBytes)
            return new(source, [], [], [SourceReader.TooLong(source.Path, source.Text.Length)]);

        var parser = new FileParser(source, hole, memo);
        var tokens = Tokens(source);
        var comments = tokens
            .FindAll(token => token.Type == CimLexer.COMMENT)
            .ConvertAll(token => parser.builder.Span(token, token));
        var statements = Layout.Statements(tokens);
        int count = 0;
        foreach (var statement in statements)
            count += 1 + statement.Clauses.Count;
        if (count > Limits.Statements)
        {
            return new(
                source,
                [],
                [.. comments],
                [
                    Limits.Exceeded(
                        new(source, 0, 0),
                        "the number of statements and clauses",
                        count,
                        Limits.Statements,
                        "check that this is a model file"
                    ),
                ]
            );
        }
        return new(source, [.. statements.ConvertAll(parser.Statement)], [.. comments], [.. parser.diagnostics]);
    }

    private StatementSyntax Statement(StatementTokens tokens)
    {
        var header = tokens.Header;
        var statement = Run(header, isClause: false, (placed, tree) =>
            placed.Statement((CimParser.StatementContext)tree)
        )
            ?? new BrokenSyntax(
                header[0].Text,
                header.Count > 1 ? header[1].Text.Trim('`') : null,
                builder.Span(header[0], header[^1])
            );
        if (tokens.Open is null)
            return statement;
        if (
            statement
            is not (ResponseSyntax or DesignSyntax or TruthSyntax or StudySyntax or DeclarationSyntax or BrokenSyntax)
        )
        {
            diagnostics.Add(
                SyntaxErrors.Unexpected.At(
                    builder.Span(tokens.Open, tokens.Open),
                    $"`{header[0].Text}` takes no block",
                    "options go in parentheses, as in `data \"trial.csv\" (separator = \";\")`"
                )
            );
            return new BrokenSyntax(header[0].Text, header[1].Text, statement.Span);
        }
        return statement with { Block = Block(tokens.Open, tokens, statement is ResponseSyntax or BrokenSyntax) };
    }

    private BlockSyntax Block(IToken open, StatementTokens tokens, bool takesFormulas)
    {
        List<ClauseSyntax> clauses = [];
        List<SourceSpan> broken = [];
        foreach (var line in tokens.Clauses)
        {
            var clause = Run(line, isClause: true, (placed, tree) => placed.Clause((CimParser.ClauseContext)tree));
            if (clause is { IsFormula: true } && !takesFormulas)
            {
                diagnostics.Add(new SyntaxAdvice(builder, line, isClause: true).Explain(1));
                clause = null;
            }
            if (clause is not null)
                clauses.Add(clause);
            else
                broken.Add(builder.Span(line[0], line[^1]));
        }
        if (tokens.Close is null && open != tokens.Header[0])
        {
            diagnostics.Add(
                SyntaxErrors.Unclosed.At(
                    builder.Span(open, open),
                    "this `{` is never closed",
                    "add `}` at the end of the block"
                )
            );
            broken.Add(builder.Span(open, open));
        }
        return new(
            [.. clauses],
            [.. broken],
            builder.Span(open, tokens.Close ?? tokens.Clauses.LastOrDefault()?[^1] ?? open)
        );
    }

    private T? Run<T>(List<IToken> line, bool isClause, Func<TreeBuilder, ParserRuleContext, T> build)
        where T : class
    {
        int depth = 0,
            deepest = 0;
        foreach (var token in line)
            deepest = Math.Max(deepest, depth += Layout.DepthChange(token.Type));
        if (deepest > Limits.Brackets)
        {
            diagnostics.Add(
                Limits.Exceeded(
                    builder.Span(line[0], line[0]),
                    "the nesting of brackets",
                    deepest,
                    Limits.Brackets,
                    "name the inner parts with `let`"
                )
            );
            return null;
        }

        try
        {
            var tree = memo?.Tree(builder.Span(line[0], line[^1]).Text, isClause, () => Tree(line, isClause))
                ?? Tree(line, isClause);
            return build(builder.Shifted(line[0].StartIndex - tree.Start.StartIndex), tree);
        }
        catch (ParseCanceledException failure)
        {
            int at = ((RecognitionException)failure.InnerException!).OffendingToken.TokenIndex;
            diagnostics.Add(new SyntaxAdvice(builder, line, isClause).Explain(at));
        }
        catch (DiagnosticException failure)
        {
            diagnostics.AddRange(failure.Diagnostics);
        }
        return null;
    }

    private static ParserRuleContext Tree(List<IToken> line, bool isClause)
    {
        var parser = new CimParser(new CommonTokenStream(new ListTokenSource(line)), TextWriter.Null, TextWriter.Null)
        {
            ErrorHandler = new BailErrorStrategy(),
        };
        parser.RemoveErrorListeners();
        return isClause ? parser.clause() : parser.statement();
    }
}
