using CondInf.Compiler.Algebra;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// Splits the expression of a mean into the kernel's mathematics and the columns that the data decide.
/// </summary>
internal sealed class CurveChecker(ResponseSyntax response, List<WrittenPredictor> written, Scope scope)
{
    private readonly Graph graph = new(response.Left.Span);
    private readonly List<string> labels = [];
    private readonly List<DataExpression> columns = [];

    /// <summary>
    /// The predictors that the expression names. η comes first: the first with random terms, if any has.
    /// </summary>
    public List<WrittenPredictor> Names { get; } = Find(response, written);

    /// <param name="firstColumn">Where the columns start among the kernel's inputs.</param>
    public (CurveIr Ir, CurveDefinition Definition) Check(int firstColumn)
    {
        foreach (var name in response.Right.Nodes().OfType<NameSyntax>())
        {
            name.Hole?.OfferVariables();
            name.Hole?.Offer("predictor", written.Select(predictor => predictor.Name.Text));
        }
        if (Names.Count == 0)
            throw Reporter.Fail(
                ResponseErrors.BadCurve,
                response.Right.Span,
                "with `=` the mean is an expression, but none of its names has a formula",
                "for a linear formula write `~`; for a curve, add a clause such as `top ~ 1 start 200` for each name to estimate"
            );
        RequireFew("names", Names.Count, Limits.CurveNames, "fix some of them");
        foreach (var name in Names.Where(name => name.Start is null).Select(name => name.Name))
            scope.Reporter.Add(
                ResponseErrors.BadCurve.At(
                    name.Span,
                    $"`{name.Text}` has no start, and a curve may have several optima",
                    "end the clause with a rough value, as in `start 1`"
                )
            );

        var math = new MathChecker(graph, part => Column(part, firstColumn));
        for (int k = 0; k < Names.Count; k++)
            math.Define(Names[k].Name.Text, graph.Variable(ResponseForm.SymbolOf(k), Ranges.Real));
        var mean = math.Check(response.Right);
        for (int k = 0; k < Names.Count; k++)
        {
            if (new Differentiator(graph, ResponseForm.SymbolOf(k)).Of(mean).Is(0))
                throw Reporter.Fail(
                    ResponseErrors.BadCurve,
                    Names[k].Name.Span,
                    $"the expression has no slope in `{Names[k].Name.Text}`, so no search can move it",
                    "remove it if it cancels out; write a step as a steep `logistic`, or a bend with `pmax`"
                );
        }

        double start = Names[0].Lower(PredictorRole.Curve, Ranges.Real, 0, scope.Reporter).Start!.Value;
        return (
            new(Deparser.Print(response.Right), Names[0].Name.Text, start, [.. columns]),
            new(mean, $"{response.Right.Span.Text}\n{Names[0].Name.Text}")
        );
    }

    private static List<WrittenPredictor> Find(ResponseSyntax response, List<WrittenPredictor> written)
    {
        HashSet<string> used = [.. response.Right.Nodes().OfType<NameSyntax>().Select(name => name.Text)];
        var names = written.FindAll(predictor => used.Contains(predictor.Name.Text));
        if (names.Find(predictor => !predictor.Random.IsEmpty) is { } first)
        {
            names.Remove(first);
            names.Insert(0, first);
        }
        return names;
    }

    /// <summary>
    /// Null for a part that the kernel computes: one with a predictor, a number, or a function that data lack.
    /// </summary>
    private Node? Column(ExpressionSyntax part, int firstColumn)
    {
        if (part is BinarySyntax { Operator: "|" or "||", Left: NumberSyntax or BinarySyntax { Operator: "+" } })
            throw Reporter.Fail(
                ResponseErrors.BadCurve,
                part.Span,
                "a random term cannot stand in the expression of a mean",
                $"add it to the formula of a name, as in `{Names[0].Name.Text} ~ 1 + ({Constants.Brief(part.Span)})`"
            );
        var inside = part.Nodes().ToList();
        if (inside.Exists(IsMathematics) || inside.TrueForAll(IsArithmetic))
            return null;

        string label = Deparser.Print(part);
        if (!labels.Contains(label))
        {
            columns.Add(scope.Expressions.Check(part).AsNumber().Value);
            labels.Add(label);
            RequireFew("columns", labels.Count, Limits.CurveColumns, "move covariates into the formulas of its names");
        }
        return graph.Variable(Symbol.Input + firstColumn + labels.IndexOf(label), Ranges.Real);
    }

    private bool IsMathematics(ExpressionSyntax part) =>
        part switch
        {
            NameSyntax name => Names.Exists(predictor => predictor.Name.Text == name.Text),
            CallSyntax { Function.Text: var function } => MathChecker.Functions.Contains(function)
                && !ExpressionChecker.Functions.Contains(function),
            _ => false,
        };

    private static bool IsArithmetic(ExpressionSyntax part) =>
        part
            is NumberSyntax
                or NameSyntax { Text: "pi", IsQuoted: false }
                or UnarySyntax { Operator: "+" or "-" }
                or BinarySyntax { Operator: "+" or "-" or "*" or "/" or "^" }
                or BracketSyntax { IsGroup: true }
                or CallSyntax { Function.Text: "exp" or "log" or "sqrt", Arguments.Length: 1 };

    private void RequireFew(string what, int count, int limit, string cure)
    {
        if (count > limit)
            throw new DiagnosticException(
                Limits.Exceeded(response.Right.Span, $"the number of {what} in this curve", count, limit, cure)
            );
    }
}
