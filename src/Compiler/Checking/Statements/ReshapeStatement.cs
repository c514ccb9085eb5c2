using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

internal static class ReshapeStatement
{
    /// <param name="lets">They would hide the new columns of their names.</param>
    public static ReshapeIr Check(ReshapeSyntax reshape, IEnumerable<LetSyntax> lets)
    {
        Dictionary<string, SourceSpan> taken = [];
        foreach (var let in lets)
            taken.TryAdd(let.Name.Text, let.Name.Span);
        foreach (var name in reshape.NewNames)
            Take(name, taken);

        ImmutableArray<StackIr> stacks = [.. reshape.Stacks.Select(Stack)];
        ImmutableArray<string> labels = reshape.Labels is { } given
            ? FactorOptions.Labels(given)
            : [.. stacks[0].Columns.Select(column => column.Name)];
        foreach (var (stack, syntax) in stacks.Zip(reshape.Stacks))
        {
            if (stack.Columns.Length != labels.Length)
                throw Reporter.Fail(
                    ModelErrors.BadValue,
                    syntax.Value.Span,
                    $"`{stack.Name}` has {Phrases.Count(stack.Columns.Length, "column")}, and `{reshape.Key.Text}` has {Phrases.Count(labels.Length, "value")}",
                    "list one column for each value, in the same order"
                );
        }
        return new(stacks, reshape.Key.Text, labels, reshape.Unit?.Text, reshape.Span);
    }

    private static StackIr Stack(ArgumentSyntax stack)
    {
        Dictionary<string, SourceSpan> listed = [];
        NameExpression Column(ExpressionSyntax item)
        {
            var name = item is NameSyntax or TextSyntax
                ? Constants.Word(item)
                : throw Constants.Expected(item, "the name of a column");
            name.Hole?.OfferVariables();
            Take(name, listed);
            return new(name.Text, name.Span);
        }
        return new(stack.Name!.Text, [.. Constants.List(stack.Value).Select(Column)]);
    }

    private static void Take(NameSyntax name, Dictionary<string, SourceSpan> taken)
    {
        if (!taken.TryAdd(name.Text, name.Span))
            throw new DiagnosticException(Reporter.Twice(name.Span, $"`{name.Text}`", taken[name.Text]));
    }
}
