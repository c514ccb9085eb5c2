namespace CondInf.Compiler.Syntax;

/// <summary>
/// A parsed file. The statements and comments hold spans, so that the text between them can be recovered.
/// </summary>
internal sealed record FileSyntax(
    SourceText Source,
    ImmutableArray<StatementSyntax> Statements,
    ImmutableArray<SourceSpan> Comments,
    ImmutableArray<Diagnostic> Diagnostics
);

/// <param name="Span">The statement without its block.</param>
internal abstract record StatementSyntax(SourceSpan Span)
{
    public BlockSyntax? Block { get; init; }
}

internal sealed record DataSyntax(TextSyntax Path, ImmutableArray<ArgumentSyntax> Options, SourceSpan Span)
    : StatementSyntax(Span);

/// <param name="Stacks">Each new column, with the wide ones that it holds.</param>
/// <param name="By">Where that keyword stands.</param>
internal sealed record ReshapeSyntax(
    ImmutableArray<ArgumentSyntax> Stacks,
    SourceSpan By,
    NameSyntax Key,
    ExpressionSyntax? Labels,
    NameSyntax? Unit,
    SourceSpan Span
) : StatementSyntax(Span)
{
    public IEnumerable<NameSyntax> NewNames =>
        Stacks.Select(stack => stack.Name).Append(Key).Append(Unit).OfType<NameSyntax>();
}

internal sealed record ImportSyntax(TextSyntax Path, SourceSpan Span) : StatementSyntax(Span);

internal sealed record LetSyntax(NameSyntax Name, ExpressionSyntax Value, SourceSpan Span) : StatementSyntax(Span);

internal sealed record WhereSyntax(ExpressionSyntax Condition, SourceSpan Span) : StatementSyntax(Span);

/// <param name="Options">Each is named by its keyword.</param>
internal sealed record FactorSyntax(
    ImmutableArray<NameSyntax> Names,
    ImmutableArray<ArgumentSyntax> Options,
    SourceSpan Span
) : StatementSyntax(Span);

internal sealed record ClusterSyntax(NameSyntax Name, NameSyntax? Parent, SourceSpan Span) : StatementSyntax(Span);

internal sealed record ResponseSyntax(ExpressionSyntax Left, ExpressionSyntax Right, SourceSpan Span)
    : StatementSyntax(Span)
{
    /// <summary>Written with <c>=</c>: the right side is the mean itself, and no formula.</summary>
    public bool IsCurve { get; init; }
}

internal sealed record RandomSyntax(
    ExpressionSyntax Cluster,
    NameSyntax Distribution,
    ImmutableArray<ArgumentSyntax> Options,
    SourceSpan Span
) : StatementSyntax(Span);

internal sealed record CorrelateSyntax(ImmutableArray<ExpressionSyntax> Responses, SourceSpan Span)
    : StatementSyntax(Span);

internal sealed record MethodSyntax(NameSyntax Name, ImmutableArray<ArgumentSyntax> Options, SourceSpan Span)
    : StatementSyntax(Span);

internal sealed record DesignSyntax(SourceSpan Span) : StatementSyntax(Span);

/// <param name="Subject">A response or a cluster.</param>
internal sealed record TruthSyntax(ExpressionSyntax Subject, SourceSpan Span) : StatementSyntax(Span);

internal sealed record StudySyntax(SourceSpan Span) : StatementSyntax(Span);

/// <param name="Keyword"><c>family</c>, <c>link</c> or <c>distribution</c>.</param>
internal sealed record DeclarationSyntax(string Keyword, NameSyntax Name, SourceSpan Span) : StatementSyntax(Span);

/// <summary>
/// A statement that did not parse. Its first two words tell what it would have declared, so that no use of that is
/// blamed.
/// </summary>
internal sealed record BrokenSyntax(string Keyword, string? Name, SourceSpan Span) : StatementSyntax(Span);

/// <param name="Broken">The clauses that did not parse.</param>
internal sealed record BlockSyntax(
    ImmutableArray<ClauseSyntax> Clauses,
    ImmutableArray<SourceSpan> Broken,
    SourceSpan Span
);

/// <summary>A line of a block: one or more words, each with a value.</summary>
internal sealed record ClauseSyntax(ImmutableArray<PhraseSyntax> Phrases, SourceSpan Span)
{
    /// <summary>Written <c>name ~ formula</c>, so that its first word is a name and no keyword.</summary>
    public bool IsFormula { get; init; }

    public NameSyntax Keyword => Phrases[0].Word;

    public ExpressionSyntax Value => Phrases[0].Argument.Value;
}

internal sealed record PhraseSyntax(NameSyntax Word, ArgumentSyntax Argument);
