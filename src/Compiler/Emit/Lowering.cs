using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

/// <summary>
/// Expressions to vector operations: the arithmetic. Operands are combined from the steadiest on, so that as much as
/// possible leaves the loop.
/// </summary>
internal sealed partial class Lowering(
    Graph graph,
    CodeTable table,
    Func<Symbol, Code> input,
    MassWriter? masses = null
)
{
    private const int LargestUnrolledPower = 64;

    private readonly Dictionary<Node, Code> done = [];

    private Code One => table.Literal(1);

    private Code Zero => table.Literal(0);

    public Code Lower(Node node)
    {
        if (done.TryGetValue(node, out var code))
            return code;
        return done[node] = node.Op switch
        {
            Op.Constant => table.Literal(node.Value),
            Op.Variable => input((Symbol)node.Value),
            Op.Sum => Sum(node),
            Op.Product => Product(1, node),
            Op.Mass => masses!.Lower(node, this, table),
            _ => Function(node),
        };
    }

    private Code Sum(Node sum)
    {
        if (sum is { IsAffine: true, Value: 0 })
            return Product(sum.Weights[0], sum.Argument);
        if (sum is { IsAffine: true, Argument.Op: Op.Exp } && sum.Weights[0] == -sum.Value)
            return Scaled(sum.Weights[0], Call("Expm1", Lower(sum.Argument.Argument), Lower(sum.Argument)));

        var terms = sum
            .Arguments.Select(
                (term, i) => (Code: Product(Math.Abs(sum.Weights[i]), term), IsNegative: sum.Weights[i] < 0)
            )
            .ToList();
        if (sum.Value != 0)
            terms.Add((table.Literal(Math.Abs(sum.Value)), sum.Value < 0));
        terms = [.. terms.OrderBy(term => term.Code.Stage).ThenBy(term => term.IsNegative)];
        var (total, isNegative) = terms[0];
        foreach (var term in terms.Skip(1))
        {
            total =
                isNegative == term.IsNegative ? total + term.Code
                : isNegative ? term.Code - total
                : total - term.Code;
            isNegative &= term.IsNegative;
        }
        return isNegative ? -total : total;
    }

    /// <summary>Each divisor is inverted once, and that serves all its powers in all derivatives.</summary>
    private Code Product(double coefficient, Node node)
    {
        var factors =
            node.Op == Op.Product
                ? node.Arguments.Select((factor, i) => Power(Lower(factor), node.Weights[i]))
                : [Lower(node)];
        var ordered = factors.OrderBy(factor => factor.Stage).ToList();
        return ordered.Skip(1).Aggregate(Scaled(coefficient, ordered[0]), (product, factor) => product * factor);
    }

    private Code Scaled(double coefficient, Code code) =>
        coefficient == 1 ? code
        : coefficient == -1 ? -code
        : table.Literal(coefficient) * code;

    private Code Power(Code x, double exponent) =>
        exponent switch
        {
            1 => x,
            0.5 => Cheap("Vector.SquareRoot", x),
            _ when !double.IsInteger(2 * exponent) || Math.Abs(exponent) > LargestUnrolledPower => GeneralPower(
                x,
                exponent
            ),
            < 0 => Power(One / x, -exponent),
            _ when !double.IsInteger(exponent) => Power(x, exponent - 0.5) * Power(x, 0.5),
            _ when double.IsOddInteger(exponent) => Power(x, exponent - 1) * x,
            _ => Power(x * x, exponent / 2),
        };

    private Code GeneralPower(Code x, double exponent) =>
        double.IsOddInteger(exponent)
            ? GeneralPower(x, exponent - 1) * x
            : Call(
                "Exp",
                table.Literal(exponent) * Call("Log", double.IsInteger(exponent) ? Cheap("Vector.Abs", x) : x)
            );

    private Code Call(string function, params Code[] arguments) => table.Call(function, arguments);

    private Code Cheap(string function, params Code[] arguments) =>
        table.Make(
            $"{function}({string.Join(", ", arguments.Select((_, i) => $"{{{i}}}"))})",
            Precedence.Primary,
            arguments
        );
}
