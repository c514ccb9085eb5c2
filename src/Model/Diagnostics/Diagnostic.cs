using CondInf.Model.Diagnostics;

namespace CondInf;

/// <summary>An error or a warning: the cause, the place and the cure.</summary>
public sealed record Diagnostic
{
    internal Diagnostic(DiagnosticKind kind, string message, string cure, SourceSpan? span = null) =>
        (Kind, Message, Cure, Span) = (kind, message, cure, span);

    /// <summary>
    /// Such as <c>CIM3001</c>. A code never changes its meaning, and <c>cimc explain</c> describes each.
    /// </summary>
    public string Code => Kind.Code;

    /// <summary>False for a warning.</summary>
    public bool IsError => Kind.Severity == Severity.Error;

    /// <summary>The cause, with any place in the data. Its wording may change between versions.</summary>
    public string Message { get; internal init; }

    /// <summary>What to do about it.</summary>
    public string Cure { get; internal init; }

    internal DiagnosticKind Kind { get; init; }

    /// <summary>The place in the model file.</summary>
    internal SourceSpan? Span { get; init; }

    /// <summary>
    /// Text that cures the problem when it replaces <see cref="Span"/>, such as the name in "did you mean".
    /// </summary>
    internal string? Replacement { get; init; }

    /// <summary>As <c>cimc</c> prints it, with the line of the model that it concerns.</summary>
    public override string ToString() => DiagnosticText.Render(this).TrimEnd('\n');
}
