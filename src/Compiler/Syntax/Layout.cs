using Antlr4.Runtime;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Compiler.Syntax;

/// <summary>The tokens of one statement, and of each clause in its block.</summary>
/// <param name="Close">Null if the block is never closed.</param>
internal sealed record StatementTokens(List<IToken> Header, IToken? Open, List<List<IToken>> Clauses, IToken? Close);

/// <summary>
/// Cuts tokens into statements and clauses. Each goes on over a line end inside brackets and after an operator.
/// </summary>
internal sealed class Layout
{
    private readonly List<IToken> tokens;
    private int position;

    private Layout(List<IToken> tokens) => this.tokens = tokens;

    /// <summary>Comments are left out.</summary>
    public static List<StatementTokens> Statements(List<IToken> tokens) =>
        new Layout(tokens.FindAll(token => token.Type != COMMENT)).Statements();

    private List<StatementTokens> Statements()
    {
        List<StatementTokens> statements = [];
        while (SkipEnds())
        {
            var header = Line();
            int next = PastLineEnds(position);
            if (TypeAt(next) == OPEN_BRACE)
                statements.Add(WithBlock(header, next));
            else
                statements.Add(new(header.Count > 0 ? header : [tokens[position++]], null, [], null));
        }
        return statements;
    }

    private StatementTokens WithBlock(List<IToken> header, int open)
    {
        position = open + 1;
        List<List<IToken>> clauses = [];
        bool isClosed = ClosesBeforeNextBlock();
        while (SkipEnds() && TypeAt(position) != CLOSE_BRACE && (isClosed || !EndsUnclosedBlock()))
        {
            var clause = Line();
            clauses.Add(clause.Count > 0 ? clause : [tokens[position++]]);
        }
        return new(
            header.Count > 0 ? header : [tokens[open]],
            tokens[open],
            clauses,
            TypeAt(position) == CLOSE_BRACE ? tokens[position++] : null
        );
    }

    private bool ClosesBeforeNextBlock()
    {
        int at = position;
        while (TypeAt(at) is not (OPEN_BRACE or CLOSE_BRACE or TokenConstants.EOF))
            at++;
        return TypeAt(at) == CLOSE_BRACE;
    }

    private bool EndsUnclosedBlock() =>
        TypeAt(position) switch
        {
            DATA
            or RESHAPE
            or IMPORT
            or WHERE
            or FACTOR
            or CLUSTER
            or RESPONSE
            or RANDOM
            or CORRELATE
            or METHOD
            or DESIGN
            or TRUTH
            or STUDY
            or DISTRIBUTION => true,
            _ => TypeAt(position + 2) == OPEN_BRACE,
        };

    private List<IToken> Line()
    {
        List<IToken> line = [];
        int depth = 0;
        while (TypeAt(position) is not (TokenConstants.EOF or SEMICOLON or OPEN_BRACE or CLOSE_BRACE) and int type)
        {
            if (type == LINE_END)
            {
                int next = PastLineEnds(position);
                if ((depth <= 0 && line[^1].Type is not (>= TILDE and <= COMMA)) || StartsAfresh(next))
                    break;
                position = next;
                continue;
            }
            depth += DepthChange(type);
            line.Add(tokens[position++]);
        }
        return line;
    }

    public static int DepthChange(int type) =>
        type is OPEN or OPEN_SQUARE ? 1
        : type is CLOSE or CLOSE_SQUARE ? -1
        : 0;

    /// <summary>
    /// No expression holds a word followed by a value, so such a line is a new statement, even after an unclosed
    /// bracket.
    /// </summary>
    private bool StartsAfresh(int at) =>
        IsWord(TypeAt(at)) && (IsWord(TypeAt(at + 1)) || TypeAt(at + 1) is NUMBER or STRING);

    public static bool IsWord(int type) => type is (>= DATA and <= DISTRIBUTION) or NAME or QUOTED_NAME;

    private bool SkipEnds()
    {
        while (TypeAt(position) is LINE_END or SEMICOLON)
            position++;
        return position < tokens.Count;
    }

    private int PastLineEnds(int at)
    {
        while (TypeAt(at) == LINE_END)
            at++;
        return at;
    }

    private int TypeAt(int at) => at < tokens.Count ? tokens[at].Type : TokenConstants.EOF;
}
