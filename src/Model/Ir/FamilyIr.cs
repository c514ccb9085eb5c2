namespace CondInf.Model.Ir;

/// <summary>All that the runtime knows of a family, beside its kernel.</summary>
/// <param name="Support">
/// The values of y. A closed finite end can separate a level: all its values may lie there. The mean lies strictly
/// inside.
/// </param>
/// <param name="HasDeviance">False for a family given by its log density, where the root for β depends on λ.</param>
internal sealed record FamilyIr(
    string Name,
    Interval Support,
    OutcomeKind Outcomes,
    bool HasDeviance,
    ParameterIr? Shape
)
{
    /// <summary>A prior weight multiplies the log density, and leaves λ as it is.</summary>
    [AddedInFormat(3)]
    public bool HasFrequencyWeights { get; init; }

    /// <summary>μ is not the mean, which the kernel gives as its expectation.</summary>
    [AddedInFormat(3)]
    public bool HasOwnMean { get; init; }

    /// <summary>λ shapes a count's distribution: the information is no multiple of 1/λ, and λ may run to an end.</summary>
    public bool HasShapingDispersion => Outcomes == OutcomeKind.Counts && !HasDeviance;
}

internal enum OutcomeKind
{
    /// <summary>Any value in the support. A closed end may hold a point mass.</summary>
    Continuous,

    /// <summary>Whole numbers.</summary>
    Counts,

    /// <summary>A share of trials. The prior weight is the number of trials.</summary>
    Proportions,

    /// <summary>Directions, wrapped into (-π, π].</summary>
    Angles,

    /// <summary>Ordered categories, numbered from one. Thresholds take the place of the intercept.</summary>
    Categories,
}

/// <summary>A link as one family uses it.</summary>
/// <param name="Range">The open interval of η whose means the family allows.</param>
/// <param name="IsLinearNormal">
/// The log density is quadratic in η with curvature m/λ, so that the working model is exact.
/// </param>
/// <param name="KernelKey">Identifies the compiled kernel of the family with this link.</param>
internal sealed record LinkIr(string Name, Interval Range, bool IsLinearNormal, string KernelKey);

/// <summary>A parameter of a family or a mixture.</summary>
/// <param name="Range">An open interval.</param>
/// <param name="Start">Where its estimation starts.</param>
internal sealed record ParameterIr(string Name, Interval Range, double Start);
