using System.Reflection;

namespace CondInf.Model.Diagnostics;

internal enum Severity
{
    Warning,
    Error,
}

/// <summary>
/// A kind of problem, and the factory of its diagnostics. A code never changes its meaning:
/// CIM1xxx is the model file, 2xxx a data file, 3xxx the model against its data, 4xxx the fit, 5xxx the command.
/// </summary>
/// <param name="Explanation">A paragraph for the manual: what the problem is, why it matters, and what to do.</param>
internal sealed record DiagnosticKind(string Code, Severity Severity, string Title, string Explanation)
{
    /// <summary>Every kind that a catalogue of this assembly declares as a public static field, by code.</summary>
    public static IEnumerable<DiagnosticKind> All() =>
        typeof(DiagnosticKind)
            .Assembly.GetTypes()
            .SelectMany(type => type.GetFields(BindingFlags.Public | BindingFlags.Static))
            .Where(field => field.FieldType == typeof(DiagnosticKind))
            .Select(field => (DiagnosticKind)field.GetValue(null)!)
            .OrderBy(kind => kind.Code, StringComparer.Ordinal);

    /// <summary>The kind of a warning that was stored by its code, perhaps by a later version.</summary>
    public static DiagnosticKind OfWarning(string code) =>
        All().FirstOrDefault(kind => kind.Code == code) ?? new DiagnosticKind(code, Severity.Warning, "", "");

    public Diagnostic At(SourceSpan? span, string message, string cure) => new(this, message, cure, span);
}
