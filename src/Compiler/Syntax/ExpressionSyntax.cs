namespace CondInf.Compiler.Syntax;

/// <summary>An expression as written. Formulas, data expressions and mathematics share this syntax, as in R.</summary>
internal abstract record ExpressionSyntax(SourceSpan Span)
{
    /// <summary>The longest path down to a leaf. Whoever recurses over a tree checks this first.</summary>
    public virtual int Height => 1;

    /// <summary>Keeps a record's own printing from following <see cref="Bare"/> for ever.</summary>
    public sealed override string ToString() => Span.Text;

    /// <summary>The expression inside any redundant parentheses.</summary>
    public ExpressionSyntax Bare => this is BracketSyntax { IsGroup: true } group ? group.Items[0].Bare : this;

    private IEnumerable<ExpressionSyntax> Children =>
        this switch
        {
            UnarySyntax unary => [unary.Operand],
            BinarySyntax binary => [binary.Left, binary.Right],
            CallSyntax call => call.Arguments.Select(argument => argument.Value),
            BracketSyntax brackets => brackets.Items,
            _ => [],
        };

    /// <summary>Every node, each before its children. It does not recurse, so a sum may be of any length.</summary>
    public IEnumerable<ExpressionSyntax> Nodes()
    {
        Stack<ExpressionSyntax> pending = new([this]);
        while (pending.TryPop(out var node))
        {
            yield return node;
            foreach (var child in node.Children.Reverse())
                pending.Push(child);
        }
    }

    protected static int Above(IEnumerable<ExpressionSyntax> children)
    {
        int highest = 0;
        foreach (var child in children)
            highest = Math.Max(highest, child.Height);
        return highest + 1;
    }
}

/// <param name="IsQuoted">Written in backticks, and so never a built-in constant.</param>
internal sealed record NameSyntax(string Text, bool IsQuoted, SourceSpan Span) : ExpressionSyntax(Span)
{
    /// <summary>Set only on the name that an editor asks about.</summary>
    public Hole? Hole { get; init; }
}

internal sealed record NumberSyntax(double Value, SourceSpan Span) : ExpressionSyntax(Span);

internal sealed record TextSyntax(string Value, SourceSpan Span) : ExpressionSyntax(Span);

internal sealed record UnarySyntax(string Operator, ExpressionSyntax Operand, SourceSpan Span) : ExpressionSyntax(Span)
{
    public override int Height { get; } = Operand.Height + 1;
}

internal sealed record BinarySyntax(ExpressionSyntax Left, string Operator, ExpressionSyntax Right, SourceSpan Span)
    : ExpressionSyntax(Span)
{
    public override int Height { get; } = Math.Max(Left.Height, Right.Height) + 1;
}

internal sealed record CallSyntax(NameSyntax Function, ImmutableArray<ArgumentSyntax> Arguments, SourceSpan Span)
    : ExpressionSyntax(Span)
{
    public override int Height { get; } = Above(Arguments.Select(argument => argument.Value));
}

internal sealed record ArgumentSyntax(NameSyntax? Name, ExpressionSyntax Value);

/// <summary>A group <c>(a + b)</c>, a list <c>(-99, "n.d.")</c> or an interval <c>[0, inf)</c>.</summary>
internal sealed record BracketSyntax(
    bool OpensSquare,
    ImmutableArray<ExpressionSyntax> Items,
    bool ClosesSquare,
    SourceSpan Span
) : ExpressionSyntax(Span)
{
    public override int Height { get; } = Above(Items);

    public bool IsGroup => Items.Length == 1 && !OpensSquare && !ClosesSquare;
}
