namespace CondInf.Lsp.Documents;

/// <summary>
/// What the background checks found, by the stage that found it, so that each stage replaces only its own.
/// </summary>
/// <param name="Reading">Why the file cannot be read.</param>
/// <param name="Rows">From holding the model against its rows.</param>
/// <param name="Kernels">From the checks that run compiled code.</param>
internal sealed record RowFindings(
    ImmutableArray<Diagnostic> Reading,
    ImmutableArray<Diagnostic> Rows,
    ImmutableArray<Diagnostic> Kernels,
    DesignFacts? Facts
)
{
    public static RowFindings None { get; } = new([], [], [], null);

    /// <summary>Moves each finding with its text, and drops those whose text was edited.</summary>
    public RowFindings Following(SourceText before, SourceText after)
    {
        var change = Change.Between(before, after);
        ImmutableArray<Diagnostic> Follow(ImmutableArray<Diagnostic> found) =>
            [
                .. found
                    .Select(diagnostic =>
                        diagnostic.Span?.Source != before ? diagnostic
                        : change.Follow(diagnostic.Span) is { } span ? diagnostic with { Span = span }
                        : null
                    )
                    .OfType<Diagnostic>(),
            ];
        return new(Follow(Reading), Follow(Rows), Follow(Kernels), Facts);
    }
}
