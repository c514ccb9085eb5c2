using CondInf.Model.Ir;
using static CondInf.Model.Ir.DataFunction;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// The column that receives the values drawn for one part of a formula's left side. Where that part can be undone, as
/// <c>log(y + 1)</c> can, it is the column of the data, so that any model of <c>y</c> can be fitted. Else it is a new
/// one, named by the expression.
/// </summary>
/// <param name="Undo">From the value of the expression to that of the column.</param>
internal sealed record Target(string Name, Func<double, double> Undo)
{
    /// <summary>Its name beside the observed columns, which no name in a model can equal.</summary>
    public string Key => KeyOf(Name);

    /// <summary>The response is the column after <c>pmax</c> or <c>pmin</c>, which censor it.</summary>
    public bool IsClipped { get; init; }

    public static string KeyOf(string name) => $"`{name}`";

    public static string NameOf(DataExpression expression) =>
        expression is NameExpression name
            ? name.Name
            : string.Concat(expression.Span.Text.Where(c => !char.IsWhiteSpace(c)));

    public static Target Of(DataExpression expression, ModelIr model, bool isCensored = false)
    {
        bool isClipped = false;
        List<Func<double, double>> steps = [];
        for (var inner = expression; ; )
        {
            if (inner is NameExpression name)
            {
                if (model.Lets.FirstOrDefault(let => let.Name == name.Name) is not { } let)
                    return new Target(name.Name, value => steps.Aggregate(value, (undone, step) => step(undone)))
                    {
                        IsClipped = isClipped,
                    };
                inner = let.Value;
            }
            else if (inner is CallExpression call && Inverse(call) is var (operand, step))
            {
                steps.Add(step);
                inner = operand;
            }
            else if (isCensored && inner is CallExpression { Function: Max or Min, Arguments: [var first, var second] })
            {
                (inner, isClipped) = (first is NumberExpression ? second : first, true);
            }
            else
            {
                return new Target(NameOf(expression), value => value);
            }
        }
    }

    private static (DataExpression Operand, Func<double, double> Step)? Inverse(CallExpression call) =>
        (call.Function, call.Arguments) switch
        {
            (Log, [var x]) => (x, Math.Exp),
            (Log2, [var x]) => (x, double.Exp2),
            (Log10, [var x]) => (x, double.Exp10),
            (Log1p, [var x]) => (x, value => Math.Exp(value) - 1),
            (Negate, [var x]) => (x, value => -value),
            (Add, [var x, NumberExpression c]) => (x, value => value - c.Value),
            (Add, [NumberExpression c, var x]) => (x, value => value - c.Value),
            (Subtract, [var x, NumberExpression c]) => (x, value => value + c.Value),
            (Subtract, [NumberExpression c, var x]) => (x, value => c.Value - value),

            // Scaling there and back would not keep a whole number whole.
            _ => null,
        };
}
