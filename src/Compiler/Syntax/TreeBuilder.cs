using System.Globalization;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using static CondInf.Compiler.Syntax.CimParser;

namespace CondInf.Compiler.Syntax;

/// <summary>ANTLR's parse tree to the syntax tree.</summary>
/// <param name="shift">How far the text has moved since its tokens were read.</param>
internal sealed class TreeBuilder(SourceText source, Hole? hole, int shift = 0)
{
    public SourceSpan Span(IToken first, IToken last) =>
        new(source, first.StartIndex + shift, last.StopIndex + 1 - first.StartIndex);

    public TreeBuilder Shifted(int distance) => distance == 0 ? this : new(source, hole, distance);

    public StatementSyntax Statement(StatementContext statement)
    {
        var rule = (ParserRuleContext)statement.GetChild(0);
        var span = Span(rule.Start, rule.Stop);
        return rule switch
        {
            DataStatementContext s => new DataSyntax(Text(s.STRING().Symbol), Arguments(s.arguments()), span),
            ReshapeStatementContext s => new ReshapeSyntax(
                [.. s.stack().Select(stack => new ArgumentSyntax(Name(stack.name()), Expression(stack.expression())))],
                Span(s.BY().Symbol, s.BY().Symbol),
                Name(s.name(0)),
                s.expression() is { } labels ? Expression(labels) : null,
                s.name(1) is { } unit ? Name(unit) : null,
                span
            ),
            ImportStatementContext s => new ImportSyntax(Text(s.STRING().Symbol), span),
            LetStatementContext s => new LetSyntax(Name(s.name()), Expression(s.expression()), span),
            WhereStatementContext s => new WhereSyntax(Expression(s.expression()), span),
            FactorStatementContext s => new FactorSyntax(
                [.. s.name().Select(Name)],
                [
                    .. s.factorOption()
                        .Select(option => new ArgumentSyntax(Name(option.Start), Expression(option.expression()))),
                ],
                span
            ),
            ClusterStatementContext s => new ClusterSyntax(
                Name(s.name(0)),
                s.name(1) is { } parent ? Name(parent) : null,
                span
            ),
            ResponseStatementContext s => new ResponseSyntax(
                Expression(s.expression(0)),
                Expression(s.expression(1)),
                span
            )
            {
                IsCurve = s.ASSIGN() is not null,
            },
            RandomStatementContext s => new RandomSyntax(
                Expression(s.expression()),
                Name(s.name()),
                Arguments(s.arguments()),
                span
            ),
            CorrelateStatementContext s => new CorrelateSyntax([.. s.expression().Select(Expression)], span),
            MethodStatementContext s => new MethodSyntax(Name(s.name()), Arguments(s.arguments()), span),
            DesignStatementContext => new DesignSyntax(span),
            TruthStatementContext s => new TruthSyntax(Expression(s.expression()), span),
            StudyStatementContext => new StudySyntax(span),
            _ => new DeclarationSyntax(rule.Start.Text, Name(((DeclarationContext)rule).name()), span),
        };
    }

    public ClauseSyntax Clause(ClauseContext clause)
    {
        var phrases = clause.phrase();
        var first = clause.expression() is { } formula ? new(null, Expression(formula)) : Argument(clause.argument());
        var last = (ParserRuleContext)clause.GetChild(clause.ChildCount - 2);
        return new(
            [
                new(Name(clause.name()), first),
                .. phrases.Select(phrase => new PhraseSyntax(Name(phrase.name()), Argument(phrase.argument()))),
            ],
            Span(clause.Start, last.Stop)
        )
        {
            IsFormula = clause.TILDE() is not null,
        };
    }

    private ExpressionSyntax Expression(IParseTree tree)
    {
        while (tree is not PrimaryContext && tree.ChildCount == 1)
            tree = tree.GetChild(0);
        return tree switch
        {
            PrimaryContext primary => Primary(primary),
            PowerContext power => Power(power),
            NegationContext or SignedContext => Prefixed(tree, Expression(tree.GetChild(tree.ChildCount - 1))),
            _ => Chain(tree),
        };
    }

    private ExpressionSyntax Chain(IParseTree tree)
    {
        var left = Expression(tree.GetChild(0));
        for (int i = 1; i < tree.ChildCount; i += 2)
            left = Binary(left, Operator(tree.GetChild(i)), Expression(tree.GetChild(i + 1)));
        return left;
    }

    /// <summary>Powers group from the right, and bind before a sign: -a^-b^c is -(a^(-(b^c))).</summary>
    private ExpressionSyntax Power(PowerContext power)
    {
        ExpressionSyntax? exponent = null;
        foreach (var signed in Enumerable.Reverse(power.signed()))
        {
            var primary = Primary(signed.primary());
            exponent = Prefixed(signed, exponent is null ? primary : Binary(primary, "^", exponent));
        }
        return exponent!;
    }

    private ExpressionSyntax Prefixed(IParseTree tree, ExpressionSyntax operand)
    {
        for (int i = tree.ChildCount - 2; i >= 0; i--)
        {
            int start = ((ITerminalNode)tree.GetChild(i)).Symbol.StartIndex + shift;
            operand = new UnarySyntax(
                Operator(tree.GetChild(i)),
                operand,
                new(source, start, operand.Span.End - start)
            );
        }
        return operand;
    }

    private BinarySyntax Binary(ExpressionSyntax left, string symbol, ExpressionSyntax right) =>
        new(left, symbol, right, new(source, left.Span.Start, right.Span.End - left.Span.Start));

    private static string Operator(IParseTree token) =>
        ((ITerminalNode)token).Symbol.Type switch
        {
            MINUS => "-",
            CARET => "^",
            _ => token.GetText(),
        };

    private ExpressionSyntax Primary(PrimaryContext primary)
    {
        var span = Span(primary.Start, primary.Stop);
        return primary.Start.Type switch
        {
            NUMBER => new NumberSyntax(
                double.Parse(primary.Start.Text.TrimEnd('L'), CultureInfo.InvariantCulture),
                span
            ),
            STRING => Text(primary.Start),
            OPEN or OPEN_SQUARE => new BracketSyntax(
                primary.Start.Type == OPEN_SQUARE,
                [.. primary.expression().Select(Expression)],
                primary.Stop.Type == CLOSE_SQUARE,
                span
            ),
            _ => primary.arguments() is { } arguments
                ? new CallSyntax(Name(primary.name()), Arguments(arguments), span)
                : Name(primary.name()),
        };
    }

    private ImmutableArray<ArgumentSyntax> Arguments(ArgumentsContext? arguments) =>
        arguments is null ? [] : [.. arguments.argument().Select(Argument)];

    private ArgumentSyntax Argument(ArgumentContext argument)
    {
        var first = Expression(argument.GetChild(0));
        if (argument.ChildCount == 1)
            return new(null, first);
        return first is NameSyntax name
            ? new(name, Expression(argument.GetChild(2)))
            : throw new DiagnosticException(
                SyntaxErrors.Unexpected.At(
                    Span(argument.ASSIGN().Symbol, argument.ASSIGN().Symbol),
                    "unexpected `=`",
                    "to compare, write `==`"
                )
            );
    }

    private NameSyntax Name(NameContext name) => Name(name.Start);

    private NameSyntax Name(IToken token) =>
        new(token.Text.Trim('`'), token.Type == QUOTED_NAME, Span(token, token))
        {
            Hole = token.StartIndex + shift == hole?.Start ? hole : null,
        };

    private TextSyntax Text(IToken token) => new(token.Text[1..^1], Span(token, token));
}
