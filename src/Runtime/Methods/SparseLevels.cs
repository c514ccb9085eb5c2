using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Methods;

/// <summary>Notices discrete responses whose levels are too sparse for the normal approximation behind `pql` and `laplace`.</summary>
internal static class SparseLevels
{
    /// <summary>The mean information a level below which σ is off by more than about 5%. docs/auto.md has the evidence.</summary>
    private const double LeastForLaplace = 1.5, LeastForPql = 6;

    public static IEnumerable<Diagnostic> Warnings(Problem problem, MethodIr method, Matrix[] meanInformation) =>
        from cluster in problem.Components.Clusters
        from t in Indices(cluster.Terms.Length)
        let term = cluster.Terms[t]
        let information = meanInformation[cluster.Index][t, t] * term.Group.Levels / term.Group.PresentLevels
        where term.Index == 0 && term.Ir.Family.Outcomes is OutcomeKind.Counts or OutcomeKind.Proportions
        where double.IsInfinity(term.Ir.Link.Range.Low) && information < (method.Kind == MethodKind.Pql ? LeastForPql : LeastForLaplace)
        select FitWarnings.RoughApproximation(term.Ir, cluster.Ir, method.Kind, information, MethodSupport.QuadratureObstacle(problem) is null);
}
