namespace CondInf.Model.Diagnostics;

public enum Severity { Warning, Error }

/// <summary>One problem as the user meets it: the cause, the place and the cure.</summary>
/// <param name="Span">The place in the model file. A place in the data (file, row, column, value) is part of the message.</param>
public sealed record Diagnostic(DiagnosticKind Kind, string Message, string Cure, SourceSpan? Span = null)
{
    public string Code => Kind.Code;

    public bool IsError => Kind.Severity == Severity.Error;

    /// <summary>Text that cures the problem when it replaces <see cref="Span"/>, such as the name in "did you mean".</summary>
    public string? Replacement { get; init; }
}
