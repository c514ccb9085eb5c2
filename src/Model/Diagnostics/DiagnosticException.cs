namespace CondInf.Model.Diagnostics;

/// <summary>Stops a stage that cannot go on. It carries everything that the stage found, and at least one error.</summary>
public sealed class DiagnosticException(ImmutableArray<Diagnostic> diagnostics)
    : Exception(string.Join('\n', diagnostics.Select(diagnostic => $"{diagnostic.Code}: {diagnostic.Message}")))
{
    public DiagnosticException(Diagnostic diagnostic)
        : this([diagnostic])
    {
    }

    public ImmutableArray<Diagnostic> Diagnostics { get; } = diagnostics;
}
