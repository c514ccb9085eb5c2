using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>A linear predictor of a response beside η. The kernel takes it as it is, and undoes its scale.</summary>
/// <param name="Name">
/// As the model writes it: <c>dispersion</c>, <c>theta</c>, <c>zero_inflation</c>, <c>middle</c>.
/// </param>
/// <param name="Range">
/// The open interval of the parameter, which implies the scale: itself on the whole line, the log of the distance from
/// one finite end (with a minus sign for an upper one), and the logit of the position between two.
/// </param>
/// <param name="Start">On the scale of the predictor. Null leaves it to the data.</param>
internal sealed record PredictorIr(
    string Name,
    PredictorRole Role,
    FormulaIr Fixed,
    ImmutableArray<DataExpression> Offsets,
    Interval Range,
    double? Start,
    SourceSpan Span
)
{
    public string Scale =>
        Range.IsWholeLine ? "identity"
        : double.IsFinite(Range.Low) && double.IsFinite(Range.High) ? "logit"
        : "log";

    public bool IsOfZeros => Role is PredictorRole.ZeroInflation or PredictorRole.Hurdle;

    public bool IsThreshold => Role is PredictorRole.LowerThreshold or PredictorRole.UpperThreshold;
}

internal enum PredictorRole
{
    /// <summary>log λ. The response's own <see cref="ResponseIr.Dispersion"/> is then one, and unused.</summary>
    Dispersion,

    /// <summary>A parameter that the family declares, which is then not its <see cref="FamilyIr.Shape"/>.</summary>
    Parameter,

    /// <summary>The logit of the share of extra zeros.</summary>
    ZeroInflation,

    /// <summary>The logit of P(0). The family is truncated above zero.</summary>
    Hurdle,

    /// <summary>A name in the expression of a nonlinear mean.</summary>
    Curve,

    /// <summary>
    /// The threshold below the row's category, or -∞. It has no formula, and the upper one follows it.
    /// </summary>
    LowerThreshold,

    /// <summary>The threshold above the row's category, or ∞.</summary>
    UpperThreshold,
}

/// <summary>
/// A mean that is an expression. η is one of its names: the first with random terms, or else the first. The others are
/// among the response's predictors.
/// </summary>
/// <param name="Text">The expression, as R prints it.</param>
/// <param name="Name">The name that η stands for.</param>
/// <param name="Start">Where η starts.</param>
/// <param name="Columns">The largest parts of the expression that hold no predictor and are not constant.</param>
internal sealed record CurveIr(string Text, string Name, double Start, ImmutableArray<DataExpression> Columns);
