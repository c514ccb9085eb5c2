using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <param name="Bars">The random terms, not yet expanded.</param>
internal sealed record ExpandedFormula(
    FormulaIr Formula,
    ImmutableArray<DataExpression> Offsets,
    ImmutableArray<Bar> Bars
);

/// <summary>Expands the right side of a formula, or the left side of one bar, as R and lme4 do.</summary>
internal sealed class FormulaExpander(ExpressionChecker expressions, TermAlgebra algebra, Reporter reporter)
{
    private readonly List<VariableIr> variables = [];
    private readonly Dictionary<string, int> positions = [];
    private readonly Dictionary<string, DataExpression> offsets = [];
    private readonly List<Bar> bars = [];
    private readonly List<TermIr> smooths = [];
    private bool hasIntercept = true;

    /// <summary>Whether <c>s()</c> may stand in this formula.</summary>
    public bool TakesSmooths { get; init; }

    /// <summary>Where a part stands. Intercepts can be added or removed; bars and offsets can only be added.</summary>
    private enum Position
    {
        Added,
        Removed,
        Combined,
    }

    public ExpandedFormula Expand(ExpressionSyntax formula)
    {
        var terms = reporter.Try(() => Terms(formula, Position.Added, 0)) ?? [];
        return new(
            new(hasIntercept, [.. terms.OrderBy(term => term.Degree).Select(Named), .. smooths]),
            [.. offsets.Values],
            [.. bars]
        );
    }

    private TermIr Named(Term term)
    {
        List<VariableIr> members = [];
        foreach (int position in term.Variables)
            members.Add(variables[position]);
        return new([.. members]);
    }

    private List<Term> Terms(ExpressionSyntax part, Position position, int depth)
    {
        if (depth > Limits.ExpressionDepth)
            throw new DiagnosticException(
                Limits.Exceeded(
                    part.Span,
                    "the depth of this formula",
                    depth + part.Height,
                    Limits.ExpressionDepth,
                    "simplify it"
                )
            );
        switch (part.Bare)
        {
            case BinarySyntax { Operator: "+" or "-" } sum:
                return Sum(sum, position, depth + 1);
            case BinarySyntax { Operator: "*" or ":" or "/" or "%in%" or "^" } product:
                return Product(product, depth + 1);
            case UnarySyntax { Operator: "+" } plus:
                return Terms(plus.Operand, position, depth + 1);
            case UnarySyntax { Operator: "-", Operand.Bare: not NumberSyntax } minus when position == Position.Combined:
                reporter.Add(
                    ModelErrors.BadTerm.At(
                        minus.Span,
                        $"in a formula, `{Constants.Brief(minus.Span)}` removes a term, so there is nothing here to combine",
                        $"for arithmetic, write `I({Constants.Brief(minus.Span)})`"
                    )
                );
                return [];
            case UnarySyntax { Operator: "-" } minus:
                Terms(minus.Operand, Opposite(position), depth + 1);
                return [];
            default:
                return reporter.Try(() => Leaf(part, position)) ?? [];
        }
    }

    /// <summary>A sum may have thousands of terms, so it is walked without recursion.</summary>
    private List<Term> Sum(BinarySyntax sum, Position position, int depth)
    {
        Stack<BinarySyntax> spine = [];
        for (ExpressionSyntax left = sum; left is BinarySyntax { Operator: "+" or "-" } next; left = next.Left)
            spine.Push(next);
        if (spine.Count >= Limits.FormulaTerms)
            throw new DiagnosticException(
                Limits.Exceeded(
                    sum.Span,
                    "the number of terms in this sum",
                    spine.Count + 1,
                    Limits.FormulaTerms,
                    "use fewer terms"
                )
            );

        var terms = Terms(spine.Peek().Left, position, depth);
        foreach (var step in spine)
        {
            if (step.Operator == "-")
                terms = algebra.Without(terms, Terms(step.Right, Opposite(position), depth), step.Span);
            else
                terms = algebra.Append(terms, Terms(step.Right, position, depth), step.Span);
        }
        return algebra.Union(terms, [], sum.Span);
    }

    private List<Term> Product(BinarySyntax product, int depth)
    {
        var left = Terms(product.Left, Position.Combined, depth);
        if (product.Operator is "^")
            return reporter.Try(() => Power(product, left)) ?? left;
        var right = Terms(product.Right, Position.Combined, depth);
        return product.Operator switch
        {
            "*" => algebra.Cross(left, right, product.Span),
            ":" => algebra.Interact(left, right, product.Span),
            "/" => algebra.Nest(left, right, product.Span),
            _ => algebra.Within(left, right, product.Span),
        };
    }

    private List<Term> Power(BinarySyntax power, List<Term> terms)
    {
        string cure = $"for arithmetic, write `I({Constants.Brief(power.Span)})`";
        if (power.Right.Bare is not NumberSyntax { Value: >= 1 and var exponent } || !double.IsInteger(exponent))
            throw Reporter.Fail(
                ModelErrors.BadTerm,
                power.Right.Span,
                "in a formula, `^` takes the highest degree of interaction: a whole number",
                cure
            );
        if (terms.Count == 1)
            reporter.Add(
                ModelErrors.IdlePower.At(
                    power.Span,
                    $"in a formula, `{Constants.Brief(power.Span)}` is just `{Constants.Brief(power.Left.Span)}`",
                    cure
                )
            );
        return algebra.Power(terms, (int)Math.Min(exponent, int.MaxValue), power.Span);
    }

    private List<Term> Leaf(ExpressionSyntax part, Position position)
    {
        switch (part.Bare)
        {
            case NumberSyntax { Value: 0 or 1 } number when position != Position.Combined:
                hasIntercept = (number.Value == 1) == (position == Position.Added);
                return [];
            case NumberSyntax number:
                throw Reporter.Fail(
                    ModelErrors.BadTerm,
                    number.Span,
                    $"the number {number.Span.Text} is not a term",
                    "put arithmetic inside `I()`, as in `I(day / 7)`"
                );
            case BinarySyntax { Operator: "|" or "||" } bar when part is not BracketSyntax:
                throw Reporter.Fail(
                    ModelErrors.BadTerm,
                    bar.Span,
                    "a random term needs parentheses of its own",
                    "write it like `x + (1 | id)`"
                );
            case BinarySyntax { Operator: "|" or "||" }
            or CallSyntax { Function.Text: "offset" } when position != Position.Added:
            case CallSyntax term when Bar.IsTerm(term) && position != Position.Added:
                throw Reporter.Fail(
                    ModelErrors.Misplaced,
                    part.Span,
                    "a random term or an offset can only be added to a formula",
                    "join it to the rest with `+`"
                );
            case BinarySyntax { Operator: "|" or "||" } bar:
                bars.Add(new(bar));
                return [];
            case CallSyntax term when Bar.IsTerm(term):
                bars.Add(Bar.Of(term));
                return [];
            case CallSyntax
            {
                Function.Text: "exp",
                Arguments: [{ Value: BinarySyntax { Operator: "|", Left: BinarySyntax { Operator: "+" } } }]
            } spatial:
                throw Reporter.Fail(
                    ModelErrors.UnknownName,
                    spatial.Span,
                    "there is no structure like glmmTMB's `exp`",
                    "for equally spaced times, use `ar1`"
                );
            case CallSyntax { Function.Text: "s" } call when TakesSmooths:
                AddSmooth(call, position);
                return [];
            case CallSyntax { Function.Text: "offset" } call:
                var offset = expressions.Check(Arguments.Match(call, 1, "x")[0]!).AsNumber();
                offsets.TryAdd(Deparser.Print(call), offset.Value);
                return [];
            default:
                return [Variable(part.Bare)];
        }
    }

    private void AddSmooth(CallSyntax call, Position position)
    {
        if (position != Position.Added)
            throw Reporter.Fail(
                ModelErrors.Misplaced,
                call.Span,
                "`s` can only be added to a formula",
                "for a curve in each level of `f`, write `f + s(x, by = f)`"
            );
        var (curve, by) = expressions.CheckSmooth(call);
        var own = new VariableIr(Deparser.Print(call), curve.Value);
        var term = new TermIr(by is null ? [own] : [own, new(Deparser.Print(by.Bare), expressions.Check(by).Value)]);

        static string Smooths(TermIr smooth) =>
            $"{((TextExpression)((CallExpression)smooth.Variables[0].Value).Arguments[2]).Value} {smooth.Variables.ElementAtOrDefault(1)?.Label}";
        if (smooths.Find(earlier => Smooths(earlier) == Smooths(term)) is { } first)
            throw new DiagnosticException(Reporter.Twice(call.Span, "this curve", first.Variables[0].Value.Span));
        smooths.Add(term);
    }

    private Term Variable(ExpressionSyntax variable)
    {
        var value = expressions.CheckVariable(variable).Value;
        string label = Deparser.Print(variable);
        if (positions.TryAdd(label, variables.Count))
            variables.Add(new(label, value));
        return new([positions[label]]);
    }

    private static Position Opposite(Position position) =>
        position switch
        {
            Position.Added => Position.Removed,
            Position.Removed => Position.Added,
            _ => position,
        };
}
