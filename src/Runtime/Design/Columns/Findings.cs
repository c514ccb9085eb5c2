using CondInf.Model.Diagnostics;

namespace CondInf.Runtime.Design;

/// <summary>Collects diagnostics, each once, so that one run reports them all.</summary>
internal sealed class Findings(ImmutableArray<Diagnostic> earlier)
{
    private readonly List<Diagnostic> found = [.. earlier];

    public ImmutableArray<Diagnostic> All => [.. found];

    public void Add(Diagnostic diagnostic)
    {
        if (!found.Exists(other => other.Message == diagnostic.Message))
            found.Add(diagnostic);
    }

    public void Add(DiagnosticKind kind, SourceSpan? span, string message, string cure) =>
        Add(kind.At(span, message, cure));

    public void ThrowIfErrors()
    {
        if (found.Exists(diagnostic => diagnostic.IsError))
            throw new DiagnosticException(All);
    }
}
