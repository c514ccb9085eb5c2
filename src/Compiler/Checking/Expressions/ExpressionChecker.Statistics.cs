using CondInf.Compiler.Syntax;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Compiler.Checking;

// The functions whose value on a row depends on other rows.
internal sealed partial class ExpressionChecker
{
    private static Typed OverAllRows(DataFunction statistic, SourceSpan span, Typed x) =>
        Typed.Arithmetic(statistic, span, x) with
        {
            IsConstant = true,
        };

    private Typed Statistic(DataFunction statistic, CallSyntax call)
    {
        RequireNames(
            call,
            1,
            statistic is Minimum or Maximum
                ? $"to compare values row by row, use `p{call.Function.Text}`"
                : $"for a value within each level, write `{call.Function.Text}(x, by = id)`"
        );
        var arguments = Arguments.Match(call, 1, "x", "by", "na.rm");
        if (arguments[2] is { } skips && !Constants.Truth(skips))
            throw Constants.Expected(skips, "TRUE or nothing: missing values are always left out");
        var x = Lower(arguments[0]!).AsVarying().AsNumber();
        return arguments[1] is { } by
            ? Named(call, Typed.Call(statistic, ValueKind.Number, call.Span, [x, .. Keys(by)]))
            : OverAllRows(statistic, call.Span, x);
    }

    private Typed Lagged(CallSyntax call)
    {
        RequireNames(call, 2, "write it like `lag(x, 1, by = id, order_by = time)`");
        var arguments = Arguments.Match(call, 1, "x", "n", "by", "order_by");
        var x = Lower(arguments[0]!).AsVarying();
        var steps = Typed.Number(arguments[1] is { } n ? Constants.Whole(n, 1, 1_000_000) : 1, call.Span);
        var order = arguments[3] is { } time ? Lower(time).AsVarying().AsNumber() : Typed.Number(double.NaN, call.Span);
        Typed[] keys = arguments[2] is { } by ? Keys(by) : [];
        return Named(call, Typed.Call(Lag, x.Kind, call.Span, [x, steps, order, .. keys]) with { HasLag = true });
    }

    private Typed Scaled(CallSyntax call)
    {
        var arguments = Arguments.Match(call, 1, "x", "center", "scale");
        var x = Lower(arguments[0]!).AsVarying().AsNumber();
        static bool? Switch(ExpressionSyntax? value) =>
            value is null ? true
            : value is NameSyntax { Text: "TRUE" or "true" or "T" or "FALSE" or "false" or "F" }
                ? Constants.Truth(value)
            : null;
        Typed Adjusted(Typed value, DataFunction operation, DataFunction statistic, ExpressionSyntax? option) =>
            Switch(option) switch
            {
                false => value,
                true => Typed.Arithmetic(operation, call.Span, value, OverAllRows(statistic, call.Span, value)),
                null => Typed.Arithmetic(operation, call.Span, value, Constant(option!)),
            };
        return Switch(arguments[1]) is true && Switch(arguments[2]) is true
            ? Typed.Arithmetic(Scale, call.Span, x)
            : Adjusted(Adjusted(x, Subtract, Mean, arguments[1]), Divide, RootMeanSquare, arguments[2]);
    }

    private Typed Constant(ExpressionSyntax value) =>
        Lower(value) is { IsConstant: true } constant
            ? constant.AsNumber()
            : throw Constants.Expected(value, "a number that is the same in every row, such as 50 or `median(x)`");

    /// <summary>From <c>id</c>, <c>a:b</c> or <c>c(a, b)</c>. A nested cluster brings those that it lies in.</summary>
    private Typed[] Keys(ExpressionSyntax by)
    {
        IEnumerable<ExpressionSyntax> Parts(ExpressionSyntax part) =>
            part.Bare switch
            {
                BinarySyntax { Operator: ":" } both => [.. Parts(both.Left), .. Parts(both.Right)],
                BinarySyntax { Operator: "/" or "+" or "*" } => throw Constants.Expected(
                    part,
                    "a column, or several as `a:b`"
                ),
                NameSyntax name => lineage(name),
                var other => [other],
            };
        return
        [
            .. Constants
                .List(by)
                .SelectMany(Parts)
                .Select(key => Typed.Call(Factor, ValueKind.Factor, key.Span, Lower(key).AsVarying())),
        ];
    }

    /// <summary>
    /// Makes a call a <c>let</c> that is named by its text. The grid of marginal means has neither levels nor an order
    /// of rows, so it must hold such a value as a variable of its own.
    /// </summary>
    private Typed Named(CallSyntax call, Typed value)
    {
        string name = Deparser.Print(call);
        if (!lets.ContainsKey(name))
            define(name, value, call.Span);
        return value with { Value = new NameExpression(name, call.Span), Size = 1 };
    }

    private static void RequireNames(CallSyntax call, int unnamed, string cure)
    {
        if (call.Arguments.Where(argument => argument.Name is null).ElementAtOrDefault(unnamed) is { } extra)
            throw Reporter.Fail(
                ModelErrors.WrongArguments,
                extra.Value.Span,
                $"`{call.Function.Text}` has too many arguments without a name",
                cure
            );
    }
}
