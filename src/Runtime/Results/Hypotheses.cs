namespace CondInf.Runtime.Results;

/// <summary>Wald's test that a term has no effect.</summary>
/// <param name="Responses">One, or all that have the term.</param>
/// <param name="Numerator">
/// Fewer than the term's columns where some are aliased, and zero if nothing can be tested.
/// </param>
/// <param name="Denominator">Infinite where Numerator · F is referred to χ².</param>
internal sealed record TermTest(
    string Term,
    ImmutableArray<string> Responses,
    double F,
    int Numerator,
    double Denominator,
    double PValue
)
{
    /// <summary>Aliased columns leave only a part of the hypothesis to test.</summary>
    public bool IsPartial { get; init; }
}

internal enum Adjustment
{
    Tukey,
    Holm,
    Bonferroni,
    None,
}

/// <param name="Variables">The means are for each combination of their values.</param>
/// <param name="By">Comparisons are made, and adjusted, within each combination of these.</param>
/// <param name="At">Values in place of a covariate's mean, or of all a factor's levels.</param>
/// <param name="Response">Null for all that have the variables.</param>
internal sealed record MeansRequest(
    ImmutableArray<string> Variables,
    ImmutableArray<string> By,
    ImmutableArray<(string Variable, ImmutableArray<string> Values)> At,
    Adjustment Adjustment = Adjustment.Tukey,
    string? Response = null
)
{
    /// <summary>What to compare in place of the mean, such as <c>mu</c> or <c>zero_inflation</c>.</summary>
    public string? Part { get; init; }
}

/// <summary>What a difference on the scale of the link is on the scale of the response.</summary>
internal enum RatioKind
{
    None,
    Ratio,
    OddsRatio,
    HazardRatio,
}

/// <param name="Averaged">The variables whose values are averaged over, with equal weights.</param>
/// <param name="Held">The other variables, with the one value of each.</param>
internal sealed record MarginalMeans(
    string Response,
    bool IsLinkIdentity,
    RatioKind Ratio,
    ImmutableArray<string> Averaged,
    ImmutableArray<(string Variable, string Value)> Held,
    ImmutableArray<MarginalMean> Means,
    ImmutableArray<MeanContrast> Contrasts
)
{
    /// <summary>
    /// Null unless the response has parts. The link is then the scale that this part's range implies.
    /// </summary>
    public string? Part { get; init; }

    /// <summary>Those of the request, and after them any that they are nested in.</summary>
    public required ImmutableArray<string> Variables { get; init; }

    /// <inheritdoc cref="Variables"/>
    public required ImmutableArray<string> By { get; init; }

    /// <summary>The factors whose levels count within those of others.</summary>
    public required ImmutableArray<(string Factor, ImmutableArray<string> Parents)> Nested { get; init; }
}

/// <param name="Values">Of <see cref="MarginalMeans.Variables"/>, and <paramref name="By"/> of the others.</param>
internal sealed record MarginalMean(
    ImmutableArray<string> Values,
    ImmutableArray<string> By,
    IntervalEstimate Link,
    IntervalEstimate Mean,
    double DegreesOfFreedom
);

/// <summary>The first mean less the second. The intervals and the p-value are adjusted.</summary>
internal sealed record MeanContrast(
    MarginalMean First,
    MarginalMean Second,
    IntervalEstimate Difference,
    IntervalEstimate Ratio,
    double DegreesOfFreedom,
    double PValue
);

/// <summary>A cluster's share of a response's variance on the scale of the link, given the covariates.</summary>
/// <param name="Residual">The variance of one observation on that scale.</param>
internal sealed record IntraclassCorrelation(
    string Response,
    string Cluster,
    double Variance,
    double Residual,
    IntervalEstimate Share
);
