using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>One <c>correlate</c> or <c>correlation</c> of the model.</summary>
public sealed class CorrelationResult
{
    internal CorrelationResult(CorrelationFit correlation)
    {
        Responses = correlation.Ir.Responses;
        Parameters = [.. correlation.AllParameters.Select(parameter => new ParameterResult(parameter))];
    }

    /// <summary>The names of those that take part.</summary>
    public ImmutableArray<string> Responses { get; }

    /// <summary>
    /// <c>rho</c>, <c>range</c> or each <c>cor a, b</c>; and then <c>sd y</c> for each response with row components.
    /// </summary>
    public ImmutableArray<ParameterResult> Parameters { get; }
}
