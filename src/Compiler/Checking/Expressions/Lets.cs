using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// Checks the lets in an order in which each follows those that it uses. A faulty one becomes NA, so that its uses are
/// not blamed.
/// </summary>
/// <param name="lineage">A name after those of the clusters that it is declared to lie in.</param>
internal sealed class Lets(Reporter reporter, Func<NameSyntax, List<NameSyntax>> lineage)
{
    private readonly Dictionary<string, LetSyntax> declared = [];
    private readonly Dictionary<string, Typed> values = [];

    public List<LetIr> Ordered { get; } = [];

    public ExpressionChecker Expressions => new(values, Define, lineage);

    public void Check(ImmutableArray<StatementSyntax> statements)
    {
        foreach (var statement in statements)
        {
            if (statement is LetSyntax let && !declared.TryAdd(let.Name.Text, let))
                reporter.Add(Reporter.Twice(let.Name.Span, $"`{let.Name.Text}`", declared[let.Name.Text].Span));
        }
        foreach (var statement in statements)
        {
            if (
                statement is BrokenSyntax broken
                && MeantName(broken) is { } name
                && !declared.ContainsKey(name)
                && !values.ContainsKey(name)
            )
                Define(name, null, broken.Span);
        }
        foreach (var let in declared.Values)
            Visit(let);
    }

    /// <summary>The name in <c>let x = (</c>, <c>Let x = 1</c> or <c>x = 1</c>.</summary>
    private static string? MeantName(BrokenSyntax broken) =>
        broken.Name is "=" or "<" ? broken.Keyword
        : Spelling.Nearest(broken.Keyword, ["let"]) is not null ? broken.Name
        : null;

    /// <summary>Depth first, on a stack of its own, since a chain of lets may be thousands long.</summary>
    private void Visit(LetSyntax root)
    {
        List<Visiting> path = values.ContainsKey(root.Name.Text) ? [] : [new(root, Uses(root.Value))];
        while (path.Count > 0)
        {
            var current = path[^1];
            if (!current.Pending.TryDequeue(out var use))
            {
                path.RemoveAt(path.Count - 1);
                Define(
                    current.Let.Name.Text,
                    current.IsCircular ? null : reporter.Try(() => Expressions.Check(current.Let.Value)),
                    current.Let.Name.Span
                );
            }
            else if (values.ContainsKey(use.Text) || current.IsCircular)
            {
                continue;
            }
            else if (path.FindIndex(step => step.Let.Name.Text == use.Text) is >= 0 and var start)
            {
                reporter.Add(Circle(use, path[start..]));
                current.IsCircular = true;
            }
            else
            {
                path.Add(new(declared[use.Text], Uses(declared[use.Text].Value)));
            }
        }
    }

    private static Diagnostic Circle(NameSyntax use, List<Visiting> circle) =>
        circle.Count == 1
            ? ModelErrors.Circular.At(
                use.Span,
                $"`{use.Text}` is defined by itself: a `let` hides any column of its name",
                $"give the new variable a name of its own, such as `{use.Text}_new`"
            )
            : ModelErrors.Circular.At(
                use.Span,
                $"these lets go round in a circle: {string.Join(" -> ", circle.Take(10).Select(step => step.Let.Name.Text))} -> {use.Text}",
                "compute one of them from the data alone"
            );

    private void Define(string name, Typed? value, SourceSpan span)
    {
        values[name] = value ??= new(new NumberExpression(double.NaN, span), ValueKind.Unknown, IsConstant: false);
        Ordered.Add(new(name, value.Value, span));
    }

    private Queue<NameSyntax> Uses(ExpressionSyntax root) =>
        new(root.Nodes().SelectMany(NamesAt).Where(name => declared.ContainsKey(name.Text)));

    /// <summary><c>by = plot</c> also uses the clusters that a plot lies in.</summary>
    private IEnumerable<NameSyntax> NamesAt(ExpressionSyntax node) =>
        node switch
        {
            NameSyntax name => [name],
            CallSyntax call => call
                .Arguments.Where(argument => argument.Name?.Text == "by")
                .SelectMany(by => by.Value.Nodes().OfType<NameSyntax>())
                .SelectMany(lineage),
            _ => [],
        };

    private sealed record Visiting(LetSyntax Let, Queue<NameSyntax> Pending)
    {
        public bool IsCircular { get; set; }
    }
}
