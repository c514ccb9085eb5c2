using CondInf.Compiler.Syntax;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Compiler.Checking;

/// <summary>Checks expressions over the data, and lowers them to the IR: here names and operators.</summary>
/// <param name="lets">The kind of each <c>let</c> that has been checked.</param>
/// <param name="define">Adds a <c>let</c>.</param>
/// <param name="lineage">A name after those of the clusters that it is declared to lie in.</param>
internal sealed partial class ExpressionChecker(
    IReadOnlyDictionary<string, Typed> lets,
    Action<string, Typed, SourceSpan> define,
    Func<NameSyntax, List<NameSyntax>> lineage
)
{
    public static readonly ImmutableArray<string> NamedConstants = ["pi", "TRUE", "true", "FALSE", "false", "NA"];

    private const int LongestRange = 10_000;

    public Typed Check(ExpressionSyntax expression)
    {
        Reporter.RequireShallow(expression);
        return Lower(expression);
    }

    /// <summary>
    /// A whole variable of a formula. Only here can <c>poly</c>, <c>ns</c> and <c>bs</c> stand, and here a bare
    /// <c>pi</c> can only be a column.
    /// </summary>
    public Typed CheckVariable(ExpressionSyntax expression)
    {
        Reporter.RequireShallow(expression);
        var variable = Constants.Offering(
            expression.Bare,
            "term",
            "poly",
            "ns",
            "bs",
            "s",
            "offset",
            "us",
            "diag",
            "cs",
            "ar1"
        ) switch
        {
            NameSyntax { Text: "pi" } name => Name(name with { IsQuoted = true }),
            CallSyntax { Function.Text: "poly" } call => Polynomial(call),
            CallSyntax { Function.Text: "ns" or "bs" } call => Spline(call),
            _ => Lower(expression),
        };
        return variable.AsVarying();
    }

    private Typed Lower(ExpressionSyntax expression) =>
        expression.Bare switch
        {
            NameSyntax name => Name(name),
            NumberSyntax number => double.IsFinite(number.Value)
                ? Typed.Number(number.Value, number.Span)
                : throw Constants.Expected(number, "a number below 1e308"),
            TextSyntax text => Text(text.Value, text.Span),
            UnarySyntax unary => Unary(unary),
            BinarySyntax { Operator: "%in%" } membership => Membership(membership),
            BinarySyntax binary => Binary(binary, Lower(binary.Left), Lower(binary.Right)),
            CallSyntax call => Call(call),
            _ => throw Reporter.Fail(
                ModelErrors.Misplaced,
                expression.Span,
                "a list or an interval is not a value",
                "group with round brackets, and write decimals with a point"
            ),
        };

    private Typed Name(NameSyntax name)
    {
        name.Hole?.OfferVariables();
        name.Hole?.Offer("function", Functions.Except(["poly", "ns", "bs", "s", "offset"]));
        if (lets.TryGetValue(name.Text, out var let))
            return let with { Value = new NameExpression(name.Text, name.Span), Size = 1 };
        return (name.IsQuoted ? "" : name.Text) switch
        {
            "pi" => Typed.Number(Math.PI, name.Span),
            "TRUE" or "true" => Typed.Number(1, name.Span) with { Kind = ValueKind.Condition },
            "FALSE" or "false" => Typed.Number(0, name.Span) with { Kind = ValueKind.Condition },
            "NA" => Typed.Number(double.NaN, name.Span) with { Kind = ValueKind.Unknown },
            "." => throw Reporter.Fail(
                ModelErrors.BadTerm,
                name.Span,
                "`.` for all other columns is not supported",
                "name the columns"
            ),
            _ => new(new NameExpression(name.Text, name.Span), ValueKind.Unknown, IsConstant: false),
        };
    }

    private Typed Unary(UnarySyntax unary) =>
        (unary.Operator, Lower(unary.Operand)) switch
        {
            ("!", var operand) => Typed.Call(Not, ValueKind.Condition, unary.Span, operand.AsCondition()),
            ("-", { Value: NumberExpression number }) => Typed.Number(0 - number.Value, unary.Span),
            ("-", var operand) => Typed.Arithmetic(Negate, unary.Span, operand),
            (_, var operand) => operand.AsNumber(),
        };

    private static Typed Binary(BinarySyntax binary, Typed a, Typed b)
    {
        var span = binary.Span;
        return binary.Operator switch
        {
            "+" => Typed.Arithmetic(Add, span, a, b),
            "-" => Typed.Arithmetic(Subtract, span, a, b),
            "*" => Typed.Arithmetic(Multiply, span, a, b),
            "/" => Typed.Arithmetic(Divide, span, a, b),
            "^" => Typed.Arithmetic(Power, span, a, b),
            "%/%" => Quotient(),
            "%%" => Typed.Arithmetic(Subtract, span, a, Typed.Arithmetic(Multiply, span, b, Quotient())),
            "&" or "&&" => Typed.Call(And, ValueKind.Condition, span, a.AsCondition(), b.AsCondition()),
            "|" or "||" => Typed.Call(Or, ValueKind.Condition, span, a.AsCondition(), b.AsCondition()),
            "==" => Compare(Equal, span, a, b),
            "!=" => Compare(NotEqual, span, a, b),
            "<" => Compare(Less, span, a, b),
            "<=" => Compare(LessOrEqual, span, a, b),
            ">" => Compare(Greater, span, a, b),
            ">=" => Compare(GreaterOrEqual, span, a, b),
            ":" => throw Reporter.Fail(
                ModelErrors.Misplaced,
                span,
                "`:` joins the terms of a formula, and does not compute",
                "to multiply, write `*`"
            ),
            _ => throw Reporter.Fail(
                ModelErrors.UnknownName,
                span,
                $"no operator `{binary.Operator}`",
                "choose from %in%, %%, %/%"
            ),
        };

        Typed Quotient() => Typed.Arithmetic(Floor, span, Typed.Arithmetic(Divide, span, a, b));
    }

    private static Typed Compare(DataFunction comparison, SourceSpan span, Typed a, Typed b)
    {
        if (a.Value is NumberExpression { Value: double.NaN } || b.Value is NumberExpression { Value: double.NaN })
            throw Reporter.Fail(
                ModelErrors.WrongType,
                span,
                "a comparison with NA is never true or false",
                "test for a missing value with `is.na(x)`"
            );
        if ((a.Kind, b.Kind) is (ValueKind.Text, ValueKind.Number) or (ValueKind.Number, ValueKind.Text))
            throw Reporter.Fail(
                ModelErrors.WrongType,
                span,
                "this compares text with a number",
                "leave out the quotes around a number or a column"
            );
        return Typed.Call(comparison, ValueKind.Condition, span, a, b);
    }

    private Typed Membership(BinarySyntax membership)
    {
        var value = Lower(membership.Left);
        Typed[] tests =
        [
            .. Constants
                .List(membership.Right)
                .SelectMany(Members)
                .Select(member => Compare(Equal, member.Value.Span, value, member)),
        ];
        return Typed.Balanced(Or, ValueKind.Condition, membership.Span, tests);
    }

    private IEnumerable<Typed> Members(ExpressionSyntax item)
    {
        if (item is not BinarySyntax { Operator: ":" } range)
        {
            return Lower(item) is { IsConstant: true } member
                ? [member]
                : throw Reporter.Fail(
                    ModelErrors.WrongType,
                    item.Span,
                    "`%in%` takes a list of constants",
                    "put text in quotes, as in `sex %in% c(\"f\", \"m\")`"
                );
        }
        int first = Constants.Whole(range.Left, -1_000_000_000, 1_000_000_000);
        return Enumerable
            .Range(first, Constants.Whole(range.Right, first, first + LongestRange) - first + 1)
            .Select(number => Typed.Number(number, item.Span));
    }
}
