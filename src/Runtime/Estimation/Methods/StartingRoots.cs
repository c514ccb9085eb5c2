using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Where the methods that pool the levels begin.</summary>
internal static class StartingRoots
{
    /// <summary>
    /// The conditional roots; for a response that has none, such as one that a covariate separates within levels, the
    /// model without clusters.
    /// </summary>
    public static ImmutableArray<ResponseRoot> Roots(Problem problem) =>
        [
            .. problem.Responses.Map(rows =>
            {
                try
                {
                    if (
                        problem.ThinRelatedLevels(rows) is null
                        && StageOne.Conditional(new Identification(rows), adjustedDispersion: true)
                            is { Converged: true } root
                    )
                        return root;
                }
                catch (DiagnosticException failure) when (IsOnlyConditional(failure))
                {
                    // The pooled model below raises again whatever is a fault of the data under any method.
                }
                return StageOne.Pooled(rows);
            }),
        ];

    /// <summary>No residual variation within levels sends the likelihood to infinity too.</summary>
    public static bool IsOnlyConditional(DiagnosticException failure) =>
        failure.Diagnostics.All(diagnostic => diagnostic.Kind != FitErrors.NoDispersionKind);
}
