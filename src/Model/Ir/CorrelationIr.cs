using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

internal enum CorrelationKind
{
    /// <summary><c>correlate a, b</c>: any correlations between the responses of a row.</summary>
    Responses,

    /// <summary>ρ to the power of the whole steps between two rows of a level.</summary>
    Ar1,

    /// <summary>exp(-distance / range)</summary>
    Exponential,

    /// <summary>Any correlations between the times of a level.</summary>
    Unstructured,
}

/// <summary>A correlation of residuals. Each response that takes part holds it, and none holds two.</summary>
/// <param name="Responses">By name, in the order of the model.</param>
/// <param name="Time">Null between responses, and so is <paramref name="Within"/>.</param>
/// <param name="Within">The grouping. It need not be among the model's clusters.</param>
internal sealed record CorrelationIr(
    CorrelationKind Kind,
    ImmutableArray<string> Responses,
    VariableIr? Time,
    ClusterIr? Within,
    SourceSpan Span
)
{
    /// <summary>Given one row of a level, the earlier ones say nothing of the later.</summary>
    public bool IsMarkov => Kind is CorrelationKind.Ar1 or CorrelationKind.Exponential;

    /// <summary>The name in the language and in JSON.</summary>
    public string KindName => Kind.ToString().ToLowerInvariant();

    /// <summary>The clause of a <c>truth</c> that gives its values.</summary>
    public string TruthClause =>
        Kind switch
        {
            CorrelationKind.Ar1 => "rho",
            CorrelationKind.Exponential => "range",
            _ => "correlations",
        };

    /// <summary>As the model writes it, but for backticks.</summary>
    public string Text =>
        Time is null
            ? $"correlate {string.Join(", ", Responses)}"
            : $"correlation {KindName}({Time.Label} | {Within!.Name})";
}
