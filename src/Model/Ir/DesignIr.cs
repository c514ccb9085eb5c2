using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>
/// A table to be made up: a cell for each combination of the groupings' levels, the last changing fastest.
/// </summary>
/// <param name="Rows">The rows of each cell, taken in turn.</param>
internal sealed record DesignIr(
    ImmutableArray<GroupingIr> Groupings,
    ImmutableArray<int> Rows,
    ImmutableArray<CovariateIr> Covariates,
    SourceSpan Span
);

/// <param name="Levels">In all, or within each level of the parent.</param>
/// <param name="Parent">The index of an earlier grouping.</param>
internal sealed record GroupingIr(string Name, int Levels, int? Parent);

internal enum CovariateKind
{
    /// <summary>The mean and the standard deviation.</summary>
    Normal,

    /// <summary>The two ends.</summary>
    Uniform,

    /// <summary>The probability of a one.</summary>
    Bernoulli,

    /// <summary>Values that are equally likely.</summary>
    Sample,

    /// <summary>Values that are taken in turn.</summary>
    Cycle,
}

/// <param name="Numbers">The parameters, or the values.</param>
/// <param name="Labels">The values, where they are text.</param>
/// <param name="Per">The index of the grouping whose levels each have one value; null for a value in each row.</param>
internal sealed record CovariateIr(
    string Name,
    CovariateKind Kind,
    ImmutableArray<double> Numbers,
    ImmutableArray<string> Labels,
    int? Per
);
