using CondInf.Model.Ir;

namespace CondInf.Model.Diagnostics;

/// <summary>A covariance that the design cannot identify, or a structure that has nothing to act on.</summary>
internal static class IdentificationProblems
{
    public static readonly DiagnosticKind IdleStructureKind = new(
        "CIM4030",
        Severity.Error,
        "A covariance structure has no effect",
        "A structure ties together the terms of a cluster, and not its rows. A number is one term however many values it takes, so `(0 + year | id)` has a term for each year only if `year` is a factor. "
            + "The fit would be that of the model without the structure."
    );

    public static readonly DiagnosticKind UnidentifiedKind = new(
        "CIM4130",
        Severity.Warning,
        "The design does not identify the variances",
        "Different values of these parameters give the rows exactly the same covariances, whatever the response holds. "
            + "That happens when every level is seen at the same two times and has a slope, when a term does not vary within levels, or when two clusters group the rows alike. "
            + "The values shown are one choice among many, as are the levels' predictions and the intraclass correlations. "
            + "With normal responses and components the coefficients and their standard errors are the same for every choice. "
            + "Otherwise only the assumed form of the distributions tells the choices apart."
    );

    /// <param name="reason">What the cluster's terms lack.</param>
    public static Diagnostic IdleStructure(ClusterIr cluster, string reason, string cure) =>
        IdleStructureKind.At(
            cluster.Span,
            $"`covariance = {cluster.Covariance.Kind.ToString().ToLowerInvariant()}` has no effect on `{cluster.Name}`, {reason}",
            cure
        );

    /// <param name="parameters">In words, each with its cluster or response.</param>
    /// <param name="isExact">
    /// False if the form of a distribution other than the normal may still tell them apart.
    /// </param>
    public static Diagnostic Unidentified(
        ClusterIr cluster,
        IReadOnlyList<string> parameters,
        bool isExact,
        string cure
    ) =>
        UnidentifiedKind.At(
            cluster.Span,
            $"the design does not identify {string.Join(", nor ", parameters)}: other values give the rows the same covariances"
                + (isExact ? "" : ", so the estimates rest on the form of the distributions alone"),
            $"do not report these values; {cure}"
        );
}
