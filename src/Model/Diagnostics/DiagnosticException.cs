namespace CondInf;

/// <summary>A fault in a model or in its data.</summary>
public sealed class DiagnosticException : Exception
{
    internal DiagnosticException(ImmutableArray<Diagnostic> diagnostics) => Diagnostics = diagnostics;

    internal DiagnosticException(Diagnostic diagnostic)
        : this([diagnostic]) { }

    /// <summary>All that was found, with at least one error.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; }

    /// <summary>The diagnostics as <c>cimc</c> prints them.</summary>
    public override string Message => string.Join('\n', Diagnostics);
}
