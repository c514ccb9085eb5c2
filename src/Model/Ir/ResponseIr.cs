using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>One response with its formula expanded.</summary>
/// <param name="Name">The left side as R prints it: <c>y</c>, <c>log(y)</c>, <c>cbind(dead, alive)</c>.</param>
/// <param name="Dispersion">λ, if the family or the user fixes it.</param>
/// <param name="Shape">The family's shape parameter, if the user fixes it.</param>
/// <param name="InDegrees">An angle that the data holds in degrees. The model is in radians.</param>
internal sealed record ResponseIr(
    string Name,
    OutcomeIr Outcome,
    FormulaIr Fixed,
    ImmutableArray<DataExpression> Offsets,
    ImmutableArray<RandomTermIr> Random,
    DataExpression? Weights,
    FamilyIr Family,
    LinkIr Link,
    double? Dispersion,
    double? Shape,
    bool InDegrees,
    SourceSpan Span
)
{
    /// <summary>
    /// Those beside η. Predictor k of a random term or of the kernel is entry k - 1 here, and 0 is η.
    /// </summary>
    [AddedInFormat(3)]
    public ImmutableArray<PredictorIr> Predictors { get; init; } = [];

    /// <summary>Null if its residuals are independent.</summary>
    [AddedInFormat(3)]
    public CorrelationIr? Correlation { get; init; }

    [AddedInFormat(3)]
    public CurveIr? Curve { get; init; }

    /// <summary>The values that could have been seen, on the scale of the data.</summary>
    [AddedInFormat(3)]
    public Interval? Truncation { get; init; }

    /// <summary>Where it holds, the true value is at most the one recorded.</summary>
    [AddedInFormat(3)]
    public DataExpression? LeftCensored { get; init; }

    /// <summary>Where it holds, the true value is at least the one recorded.</summary>
    [AddedInFormat(3)]
    public DataExpression? RightCensored { get; init; }

    [AddedInFormat(3)]
    public bool HasEquidistantThresholds { get; init; }

    /// <summary>It would be linear normal, were it not for a formula of λ without random terms.</summary>
    [AddedInFormat(3)]
    public bool IsWeightedNormal { get; init; }

    public bool IsCensored => Outcome is EventTimeOutcome || LeftCensored is not null || RightCensored is not null;

    public bool HasExtraZeros => Predictors.Any(predictor => predictor.IsOfZeros);

    public bool HasDispersionFormula => Predictors.Any(predictor => predictor.Role == PredictorRole.Dispersion);

    /// <summary>The log density is quadratic in every random term, so Laplace's approximation is exact.</summary>
    public bool IsQuadratic => Link.IsLinearNormal || IsWeightedNormal;

    /// <summary>A weight says how often its row counts, and is no part of the row's distribution.</summary>
    public bool HasFrequencyWeights =>
        Family.HasFrequencyWeights
        || (
            Family.Outcomes is OutcomeKind.Counts or OutcomeKind.Categories
            && Dispersion is not null
            && !HasDispersionFormula
        );

    /// <summary>
    /// The columns of the kernel's further inputs: each predictor beside η; then, if it is censored, the side (-1 for
    /// left, 1 for right, 0 for neither); then the columns of its curve.
    /// </summary>
    public int InputCount => Predictors.Length + (IsCensored ? 1 : 0) + (Curve?.Columns.Length ?? 0);

    /// <summary>The family itself, with one predictor and nothing wrapped around it.</summary>
    public bool IsPlain => InputCount == 0 && Truncation is null && Curve is null;

    /// <summary>Those in which the kernel has second derivatives: η, and each other that has a random term.</summary>
    public int[] RandomPredictors => [.. Random.Select(term => term.Predictor).Append(0).Distinct().Order()];

    /// <summary>Its mean is not just the inverse link of η, or it has more to predict than that.</summary>
    public bool HasParts => !IsPlain || Family.HasOwnMean;

    /// <summary>In words, what keeps a response from being plain.</summary>
    public string Extension =>
        Curve is not null ? $"the curve of `{Name}`"
        : Family.Outcomes == OutcomeKind.Categories ? $"the ordered categories of `{Name}`"
        : Predictors is [var first, ..] ? $"the formula for `{first.Name}` of `{Name}`"
        : IsCensored ? $"the censoring of `{Name}`"
        : $"the truncation of `{Name}`";

    /// <summary>Null for η, unless it is a name in a curve.</summary>
    public string? PredictorName(int predictor) => predictor == 0 ? Curve?.Name : Predictors[predictor - 1].Name;
}

internal abstract record OutcomeIr;

/// <summary>A plain value, or with <paramref name="Trials"/> a number of successes.</summary>
internal sealed record ValueOutcome(DataExpression Value, DataExpression? Trials) : OutcomeIr;

/// <summary><c>cbind(successes, failures)</c></summary>
internal sealed record SuccessFailureOutcome(DataExpression Successes, DataExpression Failures) : OutcomeIr;

/// <summary>
/// <c>Surv(time, event)</c>: a binary row for each period at risk, and a baseline hazard for each period in place of
/// the intercept.
/// </summary>
internal sealed record SurvivalOutcome(DataExpression Time, DataExpression Event) : OutcomeIr;

/// <summary>
/// <c>Surv(time, event)</c> with a family of times. A time without its event is censored on the right.
/// </summary>
[AddedInFormat(3)]
internal sealed record EventTimeOutcome(DataExpression Time, DataExpression Event) : OutcomeIr;

/// <param name="Terms">In R's order: main effects, then interactions by degree.</param>
internal sealed record FormulaIr(bool HasIntercept, ImmutableArray<TermIr> Terms);

/// <param name="Variables">In order of their first appearance in the formula, as R names an interaction.</param>
internal sealed record TermIr(ImmutableArray<VariableIr> Variables)
{
    public string Label =>
        IsSmooth ? Variables[0].Label : string.Join(':', Variables.Select(variable => variable.Label));

    /// <summary>An <c>s()</c>, with its <c>by</c> as a second variable. Such terms come last.</summary>
    public bool IsSmooth => Variables is [{ Value: CallExpression { Function: DataFunction.Smooth } }, ..];
}

/// <param name="Label">As R prints it, such as <c>I(day/365.25)</c>. Equal labels are the same variable.</param>
internal sealed record VariableIr(string Label, DataExpression Value);

/// <summary>One bar term, after <c>||</c> and <c>/</c> have been expanded.</summary>
/// <param name="Cluster">An index into <see cref="ModelIr.Clusters"/>.</param>
/// <param name="Group">
/// How many earlier terms of this predictor are on the same cluster. Its different groups are uncorrelated.
/// </param>
internal sealed record RandomTermIr(int Cluster, int Group, FormulaIr Formula, SourceSpan Span)
{
    /// <summary>A part of a <c>||</c>, so that each of its columns is a group of its own.</summary>
    public bool IsUncorrelated { get; init; }

    /// <summary>Zero for η. A response's terms are in the order of their predictors.</summary>
    [AddedInFormat(3)]
    public int Predictor { get; init; }
}
