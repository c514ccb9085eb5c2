using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// Reads numbers, lists and matrices in which the names of a study's settings stand for their values at one point of
/// its grid.
/// </summary>
/// <param name="used">Collects the settings that are met.</param>
internal sealed class GridPoint(ImmutableArray<SettingIr> settings, HashSet<string> used)
{
    private const int LongestRange = 100_000;

    public ImmutableArray<SettingIr> Settings => settings;

    public double Number(ExpressionSyntax value)
    {
        double number = Constants.Number(Bound(value));
        return double.IsFinite(number) ? number : throw Constants.Expected(value, "a finite number");
    }

    public double Number(ExpressionSyntax value, string name, Interval range) =>
        Constants.Number(Bound(value), name, range);

    public int Whole(ExpressionSyntax value, int least, int most) => Constants.Whole(Bound(value), least, most);

    /// <summary>A number, a list, or a range such as <c>0:9</c>.</summary>
    public double[] Numbers(ExpressionSyntax value) =>
        [
            .. Constants
                .List(value)
                .SelectMany(item => item.Bare is BinarySyntax { Operator: ":" } range ? Range(range) : [Number(item)]),
        ];

    /// <summary>
    /// A symmetric matrix, as its rows or those of its lower triangle. It may be multiplied or divided by a number.
    /// </summary>
    public double[][] Matrix(ExpressionSyntax value)
    {
        Reporter.RequireShallow(value);
        switch (value.Bare)
        {
            case BinarySyntax { Operator: "*" } product when HasList(product.Right):
                return Scaled(Matrix(product.Right), entry => Number(product.Left) * entry);
            case BinarySyntax { Operator: "*" or "/" } scaled when HasList(scaled.Left):
                return Scaled(Matrix(scaled.Left), entry =>
                    scaled.Operator == "*" ? entry * Number(scaled.Right) : entry / Number(scaled.Right)
                );
        }
        double[][] rows = [.. Constants.List(value.Bare).Select(Numbers)];
        var indices = Enumerable.Range(0, rows.Length);
        bool isFull =
            indices.All(i => rows[i].Length == rows.Length)
            && indices.All(i => indices.All(j => rows[i][j] == rows[j][i]));
        return isFull || indices.All(i => rows[i].Length == i + 1)
            ? [.. indices.Select(i => indices.Select(j => rows[Math.Max(i, j)][Math.Min(i, j)]).ToArray())]
            : throw Constants.Expected(value, "a symmetric matrix by its rows, such as ((0.28, 0.09), (0.09, 0.12))");
    }

    public static bool HasList(ExpressionSyntax value) =>
        value.Bare is BracketSyntax or CallSyntax { Function.Text: "c" }
        || (value.Bare is BinarySyntax binary && (HasList(binary.Left) || HasList(binary.Right)));

    private static double[][] Scaled(double[][] matrix, Func<double, double> scale) =>
        Array.ConvertAll(matrix, row => Array.ConvertAll(row, entry => scale(entry)));

    private IEnumerable<double> Range(BinarySyntax range)
    {
        int first = Whole(range.Left, -1_000_000_000, 1_000_000_000);
        return Enumerable
            .Range(first, Whole(range.Right, first, first + LongestRange) - first + 1)
            .Select(number => (double)number);
    }

    private ExpressionSyntax Bound(ExpressionSyntax value)
    {
        Reporter.RequireShallow(value);
        return value.Bare switch
        {
            NameSyntax name when settings.FirstOrDefault(setting => setting.Name == name.Text) is { } setting => Use(
                setting,
                name
            ),
            NameSyntax { Text: not ("pi" or "inf" or "Inf") } name => throw Unknown(name),
            UnarySyntax unary => new UnarySyntax(unary.Operator, Bound(unary.Operand), value.Span),
            BinarySyntax binary => new BinarySyntax(
                Bound(binary.Left),
                binary.Operator,
                Bound(binary.Right),
                value.Span
            ),
            CallSyntax { Function.Text: "log" or "exp" or "sqrt", Arguments: [{ Name: null } only] } call =>
                new NumberSyntax(Apply(call.Function.Text, Number(only.Value)), value.Span),
            _ => value,
        };
    }

    private static double Apply(string function, double x) =>
        function == "log" ? Math.Log(x)
        : function == "exp" ? Math.Exp(x)
        : Math.Sqrt(x);

    private NumberSyntax Use(SettingIr setting, NameSyntax name)
    {
        used.Add(setting.Name);
        return new(setting.Value, name.Span);
    }

    private DiagnosticException Unknown(NameSyntax name) =>
        settings.IsEmpty
            ? Reporter.Fail(
                ModelErrors.UnknownName,
                name.Span,
                $"no setting `{name.Text}`",
                $"write a number, or add `vary {Deparser.Name(name.Text)} = (1, 2)` to the study"
            )
            : Reporter.Unknown(ModelErrors.UnknownName, "setting", name, settings.Select(setting => setting.Name));
}
