namespace CondInf.Model.Diagnostics;

/// <summary>A declared nesting that the labels speak against.</summary>
internal static class NestingProblems
{
    public static readonly DiagnosticKind Reversed = new(
        "CIM3030",
        Severity.Warning,
        "A nesting is the wrong way round",
        "Each level of the outer cluster meets just one label of the inner, while the inner labels span several outer levels. "
            + "The nested cluster is then the outer one over again, and the coarser grouping is missing from the model."
    );

    public static readonly DiagnosticKind Strays = new(
        "CIM3031",
        Severity.Warning,
        "A nesting does not hold for some labels",
        "Nearly all labels of the inner cluster lie in one level of the outer, so they seem to name the same unit wherever they occur, but a few lie in several. "
            + "A nested label counts within its outer level, so each of those becomes several levels. Correct the data, or cross the clusters if units do move."
    );
}
