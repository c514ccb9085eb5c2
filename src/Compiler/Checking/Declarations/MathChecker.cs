using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>The mathematics of one declaration or curve, from syntax to algebra.</summary>
/// <param name="data">
/// For a curve: the symbol of a part that the data alone decide, and null for any other part.
/// </param>
internal sealed class MathChecker(Graph graph, Func<ExpressionSyntax, Node?>? data = null)
{
    public static readonly ImmutableArray<string> Functions =
    [
        "exp",
        "expm1",
        "log",
        "log1p",
        "xlogy",
        "sqrt",
        "abs",
        "min",
        "max",
        "ifelse",
        "sin",
        "cos",
        "tan",
        "atan",
        "logistic",
        "softplus",
        "pnorm",
        "qnorm",
        "lgamma",
        "digamma",
        "trigamma",
        "stirling",
        "log_scaled_bessel",
        "bessel_ratio",
        "compound_poisson",
        .. CountFunctions.Names,
    ];

    private readonly Dictionary<string, Node> names = new() { ["pi"] = graph.Constant(Math.PI) };

    public void Define(string name, Node value) => names[name] = value;

    public void Define(NameSyntax name, Node value)
    {
        if (!names.TryAdd(name.Text, value))
            throw Reporter.Fail(
                ModelErrors.Repeated,
                name.Span,
                $"`{name.Text}` already has a meaning here",
                "choose another name"
            );
    }

    /// <param name="barred">A variable that this expression may not depend on, even through a <c>let</c>.</param>
    public Node Check(ExpressionSyntax expression, string? barred = null)
    {
        Reporter.RequireShallow(expression);
        var node = Lower(expression);
        if (barred is not null && node.Uses((Symbol)names[barred].Value))
            throw Reporter.Fail(
                ModelErrors.Misplaced,
                expression.Span,
                $"this must not depend on `{barred}`",
                $"write it without `{barred}`"
            );
        return node;
    }

    private Node Lower(ExpressionSyntax expression) =>
        data?.Invoke(expression.Bare)
        ?? expression.Bare switch
        {
            NumberSyntax number => graph.Constant(number.Value),
            NameSyntax name => names.GetValueOrDefault(name.Text) ?? throw Unknown(name),
            UnarySyntax { Operator: "+" } plus => Lower(plus.Operand),
            UnarySyntax { Operator: "-" } minus => graph.Negate(Lower(minus.Operand)),
            BinarySyntax { Operator: "+" } sum => graph.Add(Lower(sum.Left), Lower(sum.Right)),
            BinarySyntax { Operator: "-" } difference => graph.Subtract(
                Lower(difference.Left),
                Lower(difference.Right)
            ),
            BinarySyntax { Operator: "*" } product => graph.Multiply(Lower(product.Left), Lower(product.Right)),
            BinarySyntax { Operator: "/" } quotient => graph.Divide(Lower(quotient.Left), Lower(quotient.Right)),
            BinarySyntax { Operator: "^" } power => Power(Lower(power.Left), Lower(power.Right)),
            CallSyntax call => Call(call),
            _ => throw Reporter.Fail(
                ModelErrors.WrongType,
                expression.Span,
                $"`{Constants.Brief(expression.Span)}` is not a number",
                "write arithmetic; a comparison goes inside `ifelse`"
            ),
        };

    /// <summary>In a curve such as dose^slope, a dose of zero must not make the derivatives 0 log 0.</summary>
    private Node Power(Node x, Node exponent)
    {
        var power = graph.Power(x, exponent);
        if (data is null || exponent.IsConstant || x.IsConstant)
            return power;
        var (zero, infinity) = (graph.Constant(0), graph.Constant(double.PositiveInfinity));
        Node Limit(Node rising, Node falling) =>
            graph.IfEqual(exponent, 0, graph.Constant(1), graph.IfLess(zero, exponent, rising, falling));
        return graph.IfEqual(
            x,
            0,
            Limit(zero, infinity),
            graph.IfEqual(x, double.PositiveInfinity, Limit(infinity, zero), power)
        );
    }

    private DiagnosticException Unknown(NameSyntax name)
    {
        var failure = Reporter.Unknown(ModelErrors.UnknownName, "variable", name, names.Keys);
        name.Hole?.Offer("function", Functions);
        return failure;
    }

    private Node Call(CallSyntax call)
    {
        string name =
            data is not null && call.Function.Text is "pmin" or "pmax" ? call.Function.Text[1..] : call.Function.Text;
        if (data is not null && name is "log2" or "log10" && call.Arguments is [{ Name: null } only])
            return graph.Scale(1 / Math.Log(name == "log2" ? 2 : 10), graph.Log(Lower(only.Value)));
        if (!Functions.Contains(name))
            throw Reporter.Unknown(ModelErrors.UnknownName, "function", call.Function, Functions);
        int count = name switch
        {
            "ifelse" => 3,
            "xlogy" or "min" or "max" or "compound_poisson" => 2,
            _ when CountFunctions.Names.Contains(name) => CountFunctions.ArgumentCount(name),
            _ => 1,
        };
        call.Function.Hole?.Offer(
            "parameter",
            name == "ifelse" ? ["test", "yes", "no"]
                : count == 3 ? ["a", "b", "m"]
                : count == 2 ? ["x", "y"]
                : ["x"]
        );
        if (call.Arguments.Length != count || call.Arguments.Any(argument => argument.Name is not null))
            throw Reporter.Fail(
                ModelErrors.WrongArguments,
                call.Span,
                $"`{name}` takes {count} unnamed {(count == 1 ? "argument" : "arguments")}",
                "check the commas and brackets"
            );
        if (name == "ifelse")
            return Branch(call.Arguments[0].Value, Lower(call.Arguments[1].Value), Lower(call.Arguments[2].Value));
        if (CountFunctions.Names.Contains(name))
            return CountFunctions.Apply(graph, name, [.. call.Arguments.Select(argument => Lower(argument.Value))]);
        var x = Lower(call.Arguments[0].Value);
        return count == 1 ? Function(name, x) : Function(name, x, Lower(call.Arguments[1].Value));
    }

    private Node Function(string name, Node x, Node y) =>
        name switch
        {
            "xlogy" => graph.Apply(Op.XLogY, [x, y]),
            "min" => graph.Apply(Op.IfLess, [x, y, x, y]),
            "max" => graph.Apply(Op.IfLess, [x, y, y, x]),
            _ => graph.Apply(Op.CompoundPoisson, [x, y]),
        };

    private Node Function(string name, Node x) =>
        name switch
        {
            "exp" => graph.Exp(x),
            "expm1" => graph.Sum(-1, [graph.Exp(x)], [1]),
            "log" => graph.Log(x),
            "log1p" => graph.Log(graph.Sum(1, [x], [1])),
            "sqrt" => graph.Power(x, 0.5),
            "abs" => graph.Apply(Op.IfLess, [x, graph.Constant(0), graph.Negate(x), x]),
            "sin" => graph.Apply(Op.Sin, x),
            "cos" => graph.Apply(Op.Cos, x),
            "tan" => graph.Divide(graph.Apply(Op.Sin, x), graph.Apply(Op.Cos, x)),
            "atan" => graph.Apply(Op.Atan, x),
            "logistic" => graph.Apply(Op.Logistic, x),
            "softplus" => graph.Apply(Op.Softplus, x),
            "pnorm" => graph.Apply(Op.Pnorm, x),
            "qnorm" => graph.Apply(Op.Qnorm, x),
            "lgamma" => graph.Apply(Op.LogGamma, x),
            "digamma" => graph.Apply(Op.LogGamma, x, order: 1),
            "trigamma" => graph.Apply(Op.LogGamma, x, order: 2),
            "stirling" => graph.Apply(Op.Stirling, x),
            "log_scaled_bessel" => graph.Apply(Op.LogScaledBessel, x),
            _ => graph.Apply(Op.BesselRatio, x),
        };

    private Node Branch(ExpressionSyntax condition, Node then, Node otherwise) =>
        condition.Bare switch
        {
            var part when data?.Invoke(part) is { } column => graph.IfEqual(column, 0, otherwise, then),
            UnarySyntax { Operator: "!" } not => Branch(not.Operand, otherwise, then),
            BinarySyntax { Operator: "&" or "&&" } both => Branch(
                both.Left,
                Branch(both.Right, then, otherwise),
                otherwise
            ),
            BinarySyntax { Operator: "|" or "||" } either => Branch(
                either.Left,
                then,
                Branch(either.Right, then, otherwise)
            ),
            BinarySyntax { Operator: "==" } test => graph.Apply(
                Op.IfEqual,
                [Lower(test.Left), Lower(test.Right), then, otherwise]
            ),
            BinarySyntax { Operator: "!=" } test => graph.Apply(
                Op.IfEqual,
                [Lower(test.Left), Lower(test.Right), otherwise, then]
            ),
            BinarySyntax { Operator: "<" } test => graph.Apply(
                Op.IfLess,
                [Lower(test.Left), Lower(test.Right), then, otherwise]
            ),
            BinarySyntax { Operator: ">" } test => graph.Apply(
                Op.IfLess,
                [Lower(test.Right), Lower(test.Left), then, otherwise]
            ),
            BinarySyntax { Operator: "<=" } test => graph.Apply(
                Op.IfLess,
                [Lower(test.Right), Lower(test.Left), otherwise, then]
            ),
            BinarySyntax { Operator: ">=" } test => graph.Apply(
                Op.IfLess,
                [Lower(test.Left), Lower(test.Right), otherwise, then]
            ),
            _ => throw Reporter.Fail(
                ModelErrors.WrongType,
                condition.Span,
                $"`{Constants.Brief(condition.Span)}` is not a condition",
                "compare it with something, as in `y > 0`"
            ),
        };
}
