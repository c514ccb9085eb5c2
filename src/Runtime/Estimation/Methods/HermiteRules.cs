using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Adaptive Gauss-Hermite rules of any size for a likelihood.</summary>
internal static class HermiteRules
{
    /// <summary>
    /// One node is Laplace's approximation, which for normal components needs no rule, and so takes any design.
    /// </summary>
    public static void UseNodes(this MarginalLikelihood likelihood, Problem problem, int nodes)
    {
        bool needsRule = (nodes > 1 || problem.Components.HasMixture) && !problem.Components.Clusters.IsEmpty;
        likelihood.Integrator = needsRule
            ? new AdaptiveQuadrature(
                problem,
                likelihood.Laplace.Equations,
                likelihood.Layout,
                likelihood.Integrator,
                nodes
            )
            : likelihood.Laplace;
    }
}
