using System.Globalization;

namespace CondInf.Compiler.Emit;

/// <summary>How often a value changes, and so how far out of the loop over rows it can move.</summary>
internal enum Stage
{
    Literal,
    Call,
    Weight,
    Row,
}

internal enum Precedence
{
    Sum,
    Product,
    Prefix,
    Primary,
}

/// <summary>
/// One C# operation on vectors. Its text comes from the compiler alone: a model contributes only numbers.
/// </summary>
/// <param name="template">A format string with a hole for each argument.</param>
internal sealed class Code(
    CodeTable table,
    int id,
    string template,
    Code[] arguments,
    Precedence precedence,
    Stage stage
)
{
    public int Id => id;

    public string Template => template;

    public Code[] Arguments => arguments;

    public Precedence Precedence => precedence;

    public Stage Stage => stage;

    /// <summary>
    /// The name of the function that this calls, if it is dear enough to be worth a variable of its own.
    /// </summary>
    public string? Function { get; init; }

    public bool IsTuple =>
        Function
            is "SinCos"
                or "Bessel"
                or "CompoundPoisson"
                or "ComPoisson"
                or "NegativeBinomialInformation"
                or "BetaBinomialInformation";

    private CodeTable Table => table;

    public static Code operator +(Code a, Code b) => a.Table.Make("{0} + {1}", Precedence.Sum, a, b);

    public static Code operator -(Code a, Code b) => a.Table.Make("{0} - {1}", Precedence.Sum, a, b);

    public static Code operator *(Code a, Code b) => a.Table.Make("{0} * {1}", Precedence.Product, a, b);

    public static Code operator /(Code a, Code b) => a.Table.Make("{0} / {1}", Precedence.Product, a, b);

    public static Code operator -(Code a) =>
        a.Precedence == Precedence.Prefix ? a.Arguments[0] : a.Table.Make("-{0}", Precedence.Prefix, a);
}

/// <summary>Makes each operation once, so that what two outputs have in common is computed once.</summary>
internal sealed class CodeTable
{
    private readonly Dictionary<string, Code> known = [];

    public Code Input(string name, Stage stage) => Intern(name, [], Precedence.Primary, stage, null);

    public Code Literal(double value) => Input($"Of({Number(value)})", Stage.Literal);

    public Code Make(string template, Precedence precedence, params Code[] arguments) =>
        Intern(template, arguments, precedence, StageOf(arguments), null);

    /// <param name="tail">Further arguments, as text.</param>
    public Code Call(string function, Code[] arguments, string tail = "") =>
        Intern(
            $"{function}({string.Join(", ", arguments.Select((_, i) => $"{{{i}}}"))}{tail})",
            arguments,
            Precedence.Primary,
            StageOf(arguments),
            function
        );

    private static Stage StageOf(Code[] arguments) =>
        (Stage)Math.Max((int)Stage.Call, arguments.Max(argument => (int)argument.Stage));

    private static string Number(double value) =>
        double.IsFinite(value) ? value.ToString("R", CultureInfo.InvariantCulture) + (Math.Abs(value) >= 1e9 ? "d" : "")
        : double.IsNaN(value) ? "double.NaN"
        : value > 0 ? "double.PositiveInfinity"
        : "double.NegativeInfinity";

    private Code Intern(string template, Code[] arguments, Precedence precedence, Stage stage, string? function)
    {
        string key = $"{template}|{string.Join(',', arguments.Select(argument => argument.Id))}";
        if (!known.TryGetValue(key, out var code))
            known[key] = code = new Code(this, known.Count, template, arguments, precedence, stage)
            {
                Function = function,
            };
        return code;
    }
}
