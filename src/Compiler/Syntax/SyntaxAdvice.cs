using Antlr4.Runtime;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Compiler.Syntax;

/// <summary>Turns the token at which a statement or a clause failed into a cause and a cure.</summary>
internal sealed class SyntaxAdvice(TreeBuilder builder, List<IToken> line, bool isClause)
{
    /// <summary>Every statement, by its keyword.</summary>
    public static readonly IReadOnlyDictionary<string, string> Examples = new Dictionary<string, string>
    {
        ["data"] = "data \"trial.csv\"",
        ["reshape"] = "reshape score = (w0, w6) by week = (0, 6)",
        ["import"] = "import \"families.cim\"",
        ["let"] = "let years = day / 365.25",
        ["where"] = "where age >= 18",
        ["factor"] = "factor dose reference 0",
        ["cluster"] = "cluster plot in block",
        ["response"] = "response y ~ x + (1 | id) { family poisson }",
        ["random"] = "random id ~ student_t(df = 6)",
        ["correlate"] = "correlate written, course",
        ["method"] = "method conditional",
        ["design"] = "design { levels id = 60; rows 10 }",
        ["truth"] = "truth y { coefficients (1.9, 0.2) }",
        ["study"] = "study { replicates 500 }",
        ["family"] = "family my_family { ... }",
        ["link"] = "link my_link { ... }",
        ["distribution"] = "distribution my_distribution { ... }",
    };

    private string Usage =>
        !isClause ? $"the statement is written like `{Examples[line[0].Text]}`"
        : line is [_, { Type: TILDE }, ..] ? "a formula stands in the block of a response, as in `dispersion ~ x`"
        : "each line of a block is a word and its value, as in `link log`";

    public Diagnostic Explain(int at)
    {
        if (line.Find(token => token.Type is CURLY_STRING or OPEN_STRING) is { } quote)
            return BadQuote(quote);
        if (at == 0 && line[0].Type != STRAY)
            return BadStart(line[0]);
        if (at < line.Count)
            return Unexpected(line[at], at > 0 ? line[at - 1] : null);
        if (line[^1].Type is not (>= TILDE and <= COMMA) && UnclosedBracket() is { } open)
            return SyntaxErrors.Unclosed.At(
                Span(open),
                $"this `{open.Text}` is never closed",
                "add the `)` that ends it"
            );
        return SyntaxErrors.Incomplete.At(Span(line[^1]), $"something is missing after `{line[^1].Text}`", Usage);
    }

    private Diagnostic BadQuote(IToken token)
    {
        if (token.Type == OPEN_STRING)
            return SyntaxErrors.Unclosed.At(
                Span(token),
                "this quote is never closed",
                $"end it with {token.Text[0]} on the same line"
            );
        string straight = string.Concat(token.Text.Select(c => c is >= '\u2018' and <= '\u201F' ? '"' : c));
        return SyntaxErrors.CurlyQuote.At(
            Span(token),
            "these are curly quotes, as a word processor writes them",
            $"use straight ones: {straight}"
        ) with
        {
            Replacement = straight,
        };
    }

    private Diagnostic BadStart(IToken token)
    {
        if (token.Type is >= TILDE and <= COMMA)
            return SyntaxErrors.Unexpected.At(
                Span(token),
                $"a line cannot start with `{token.Text}`",
                "to continue a line, end the one before with the operator"
            );
        if (isClause || !Layout.IsWord(token.Type))
            return SyntaxErrors.Unexpected.At(
                Span(token),
                $"unexpected `{token.Text}`",
                isClause ? Usage : "remove it, or start a statement before it"
            );
        string? nearest = Spelling.Nearest(token.Text, Examples.Keys);
        string cure =
            nearest is not null ? $"did you mean `{nearest}`?"
            : line.Exists(other => other.Type == TILDE) ? "put `response` before a formula"
            : line.Count > 1 && line[1].Text is "=" or "<" ? $"to define a variable, write `let {token.Text} = ...`"
            : $"a statement starts with one of {string.Join(", ", Examples.Keys)}";
        return SyntaxErrors.UnknownStatement.At(Span(token), $"no statement starts with `{token.Text}`", cure) with
        {
            Replacement = nearest,
        };
    }

    private Diagnostic Unexpected(IToken token, IToken? before)
    {
        if (token.Type == STRAY)
        {
            string shown = char.IsControl(token.Text[0]) ? "" : $"`{token.Text}` ";
            return SyntaxErrors.StrayCharacter.At(
                Span(token),
                $"the character {shown}(U+{(int)token.Text[0]:X4}) has no meaning here",
                token.Text switch
                {
                    "\u2013" or "\u2014" => "for a minus sign, type `-`",
                    "$" => "name the column alone, without its table",
                    _ => "remove it, or put the name that holds it in backticks",
                }
            );
        }
        bool followsValue =
            before is not null && before != line[0] && (Layout.IsWord(before.Type) || before.Type is NUMBER or CLOSE);
        string cure = token.Type switch
        {
            ASSIGN when line[0].Type == WHERE => "to compare, write `==`",
            ASSIGN when isClause && before == line[0] => "leave out the `=`, as in `link log`",
            COMMA when before?.Type == NUMBER => "write decimals with a point",
            COMMA when isClause => "separate the clauses of a block with `;` or a line end",
            COMPARE when line[0].Type != LET || before != line[1] =>
                "join two comparisons with `&`, as in `0 < x & x < 1`",
            CLOSE when line.Sum(other => Layout.DepthChange(other.Type)) < 0 =>
                "remove it, or add the `(` that it closes",
            NAME or NUMBER when followsValue =>
                "put an operator between the two, or backticks around a name that holds a space or starts with a digit",
            _ => Usage,
        };
        return SyntaxErrors.Unexpected.At(Span(token), $"unexpected `{token.Text}`", cure);
    }

    private IToken? UnclosedBracket()
    {
        int depth = 0;
        foreach (var token in Enumerable.Reverse(line))
        {
            depth += Layout.DepthChange(token.Type);
            if (depth > 0)
                return token;
        }
        return null;
    }

    private SourceSpan Span(IToken token) => builder.Span(token, token);
}
