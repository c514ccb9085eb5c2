using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>What a reader must be told of the integral behind a likelihood.</summary>
internal static class IntegralWarnings
{
    /// <summary>A shift of the estimates by the last nodes, in standard errors.</summary>
    public const double UnsettledShift = 0.05;

    /// <summary>
    /// The gap in η between neighbouring nodes across which a rule can miss the step of a level's likelihood.
    /// </summary>
    private const double WideGap = 1.5;

    public static Diagnostic[] Of(
        Problem problem,
        LikelihoodSearch search,
        Optimum optimum,
        ImmutableArray<Posterior> posteriors,
        Matrix[] information
    )
    {
        var method = search.Method;
        if (search.Likelihood.Integrator is ExpectationPropagation sites)
        {
            if (sites.Unresolved is [_, ..] unresolved)
                return unresolved.Map(IntegralProblems.UnresolvedSites);
            return IfRough(
                method,
                IntegralCheck.OfSites(problem, search.Likelihood, sites, optimum.X, optimum.DeterminedCovariance())
            );
        }
        if (method.Kind == MethodKind.Ep)
            return [];
        if (!(search.NodeShift < UnsettledShift))
            return [FitWarnings.NodesExhausted(method.Nodes!.Value, search.NodeShift)];
        if (!IsSuspect(problem, method, optimum.X, posteriors) || optimum.UnconvergedParameter is not null)
            return [];

        var covariance = optimum.DeterminedCovariance();
        if (
            IntegralCheck.Of(problem, search.Likelihood, search.Likelihood.Evaluate(optimum.X), covariance)
            is not { } check
        )
            return method.Nodes > 1
                ? []
                : SparseLevels.Warnings(problem, method with { Kind = MethodKind.Laplace }, information);
        return IfRough(method, check);
    }

    private static Diagnostic[] IfRough(MethodIr method, IntegralCheck? check) =>
        check is { IsRough: true }
            ?
            [
                IntegralProblems.Rough(
                    method,
                    check.Cluster.Ir,
                    check.Cluster.TermName(check.Term),
                    check.Change,
                    check.Shift
                ),
            ]
            : [];

    /// <summary>
    /// A rule of few nodes always is. A larger one is where a link's range ends, or a level's nodes lie far apart.
    /// </summary>
    public static bool IsSuspect(Problem problem, MethodIr method, double[] x, ImmutableArray<Posterior> posteriors)
    {
        if (problem.Responses.All(rows => rows.Ir.IsQuadratic || rows.Groupings().Length == 0))
            return false;
        if (
            method.Nodes is not (> 2 and var nodes)
            || problem.Responses.Any(rows => !rows.Ir.Link.Range.IsWholeLine || rows.Ir.Curve is not null)
        )
            return true;
        foreach (var cluster in problem.Components.Clusters)
        {
            var lambda = cluster.Lambda(x);
            int[] terms = Indices(cluster.Terms.Length).Filter(t => !cluster.Terms[t].Ir.IsQuadratic);
            double[] weights = lambda.Select(terms, Indices(cluster.Unknowns)).Transposed().Gram().Values;
            for (int level = 0; level < cluster.Levels; level++)
            {
                // Hermite's nodes lie about π / √n standard deviations apart.
                if (
                    Math.PI * Math.Sqrt(Simd.Dot(weights, posteriors[cluster.Index].Covariance(level)) / nodes)
                    > WideGap
                )
                    return true;
            }
        }
        return false;
    }
}
