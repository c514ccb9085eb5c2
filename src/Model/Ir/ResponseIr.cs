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
);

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

/// <param name="Terms">In R's order: main effects, then interactions by degree.</param>
internal sealed record FormulaIr(bool HasIntercept, ImmutableArray<TermIr> Terms);

/// <param name="Variables">In order of their first appearance in the formula, as R names an interaction.</param>
internal sealed record TermIr(ImmutableArray<VariableIr> Variables)
{
    public string Label => string.Join(':', Variables.Select(variable => variable.Label));
}

/// <param name="Label">As R prints it, such as <c>I(day/365.25)</c>. Equal labels are the same variable.</param>
internal sealed record VariableIr(string Label, DataExpression Value);

/// <summary>One bar term, after <c>||</c> and <c>/</c> have been expanded.</summary>
/// <param name="Cluster">An index into <see cref="ModelIr.Clusters"/>.</param>
/// <param name="Group">
/// How many earlier terms of this response are on the same cluster. Different groups are uncorrelated.
/// </param>
internal sealed record RandomTermIr(int Cluster, int Group, FormulaIr Formula, SourceSpan Span)
{
    /// <summary>A part of a <c>||</c>, so that each of its columns is a group of its own.</summary>
    public bool IsUncorrelated { get; init; }
}
