using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// Collects diagnostics. A check throws at its first fault, and <see cref="Try{T}"/> marks each part that is checked
/// regardless of the others.
/// </summary>
internal sealed class Reporter
{
    private readonly List<Diagnostic> diagnostics = [];

    public int ErrorCount { get; private set; }

    public static DiagnosticException Fail(DiagnosticKind kind, SourceSpan span, string message, string cure) =>
        new(kind.At(span, message, cure));

    /// <summary>A name that is not among the known ones, with the nearest of them or else the whole list.</summary>
    public static DiagnosticException Unknown(
        DiagnosticKind kind,
        string what,
        NameSyntax name,
        IEnumerable<string> known
    )
    {
        List<string> names = [.. known.Distinct()];
        name.Hole?.Offer(what, names);
        string? nearest = Spelling.Nearest(name.Text, names);
        string cure =
            nearest is not null ? $"did you mean `{nearest}`?"
            : names.Count == 0 ? "remove it: there are none here"
            : $"choose from {string.Join(", ", names.Take(40))}";
        return new(kind.At(name.Span, $"no {what} `{name.Text}`", cure) with { Replacement = nearest });
    }

    public static Diagnostic Twice(SourceSpan span, string what, SourceSpan first)
    {
        string file = first.Source == span.Source ? "" : $" of {first.Source.Path}";
        return ModelErrors.Repeated.At(
            span,
            $"{what} is already given on line {first.Source.Locate(first.Start).Line + 1}{file}",
            "keep one of the two"
        );
    }

    public static void RequireShallow(ExpressionSyntax expression)
    {
        if (expression.Height > Limits.ExpressionDepth)
            throw new DiagnosticException(
                Limits.Exceeded(
                    expression.Span,
                    "the depth of this expression",
                    expression.Height,
                    Limits.ExpressionDepth,
                    "name its parts with `let`"
                )
            );
    }

    public void Add(Diagnostic diagnostic)
    {
        diagnostics.Add(diagnostic);
        ErrorCount += diagnostic.IsError ? 1 : 0;
    }

    public void Add(ImmutableArray<Diagnostic> several)
    {
        foreach (var diagnostic in several)
            Add(diagnostic);
    }

    public T? Try<T>(Func<T?> check)
        where T : class
    {
        T? result = null;
        Try(() =>
        {
            result = check();
        });
        return result;
    }

    public void Try(Action check)
    {
        try
        {
            check();
        }
        catch (DiagnosticException failure)
        {
            Add(failure.Diagnostics);
        }
    }

    /// <summary>Each diagnostic once, in the order of the text, with the model's own file first.</summary>
    public ImmutableArray<Diagnostic> InOrder(SourceText main)
    {
        if (diagnostics.Count == 0)
            return [];
        var ordered = diagnostics
            .Distinct()
            .OrderBy(
                diagnostic =>
                    diagnostic.Span is null || diagnostic.Span.Source == main ? "" : diagnostic.Span.Source.Path,
                StringComparer.Ordinal
            )
            .ThenBy(diagnostic => diagnostic.Span?.Start ?? 0)
            .ToList();
        return ordered.Count <= Limits.Errors || ErrorCount == 0
            ? [.. ordered]
            :
            [
                .. ordered.Take(Limits.Errors),
                Limits.Exceeded(
                    null,
                    "the number of problems to show",
                    ordered.Count,
                    Limits.Errors,
                    "mend those above, and run again"
                ),
            ];
    }
}
