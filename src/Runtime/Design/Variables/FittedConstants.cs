using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>
/// All that building a design takes from the data, and that new rows must share to be coded alike. It is filled once,
/// by that build.
/// </summary>
internal sealed class FittedConstants
{
    /// <summary>The rows are new ones, and <see cref="Statistics"/> are those of the fit.</summary>
    public bool AreGiven { get; init; }

    /// <summary>By where each call starts in the model's text, and its function.</summary>
    public Dictionary<string, FittedStatistic> Statistics { get; init; } = [];

    public Dictionary<CallExpression, Scaling> Scalings { get; } = new(ReferenceEqualityComparer.Instance);

    public Dictionary<CallExpression, Polynomials> Polynomials { get; } = new(ReferenceEqualityComparer.Instance);

    public Dictionary<CallExpression, Spline> Splines { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>For each response, the levels of each factor by its label, the reference first.</summary>
    public Dictionary<ResponseIr, Dictionary<string, string[]>> Levels { get; } =
        new(ReferenceEqualityComparer.Instance);

    /// <summary>For each survival response, the times that have a baseline hazard.</summary>
    public Dictionary<ResponseIr, double[]> Periods { get; } = new(ReferenceEqualityComparer.Instance);
}
