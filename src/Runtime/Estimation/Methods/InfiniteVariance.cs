using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// A binary response that never changes within a level is fitted best by components without bound. For a large σ the
/// likelihood falls as σ⁻ᵐ, where m levels do change, and the restriction multiplies it by σ for each absorbed coefficient.
/// </summary>
internal static class InfiniteVariance
{
    /// <summary>In η, and of the log likelihood. A single changing level makes it fall by 0.19.</summary>
    private const double LargeVariance = 50,
        MinFall = 0.03;

    /// <exception cref="DiagnosticException">Every level of some cluster has only successes, or only failures.</exception>
    public static void Refuse(Problem problem)
    {
        if (FewChanges(problem, _ => 0) is [var (rows, group, _), ..])
            throw new DiagnosticException(
                FitErrors.InfiniteVariance(rows.Ir, problem.Design.Clusters[group.Cluster].Ir)
            );
    }

    /// <summary>Where so few levels change that the restricted likelihood would double σ, or make it infinite.</summary>
    /// <param name="absorbed">For each response, how many of its coefficients the levels absorb.</param>
    public static Diagnostic[] Warnings(Problem problem, int[] absorbed) =>
        FewChanges(problem, r => 2 * absorbed[r])
            .Filter(found => 2 * found.Changing < found.Group.PresentLevels)
            .Map(found =>
                IntegralProblems.FewChanges(
                    found.Rows.Ir,
                    problem.Design.Clusters[found.Group.Cluster].Ir,
                    found.Changing,
                    found.Group.PresentLevels
                )
            );

    /// <summary>
    /// A covariate may order the outcomes in every level that changes. The likelihood then rises to a plateau as σ and β
    /// grow together, on which a search comes to rest. Doubling both tells that from a maximum.
    /// </summary>
    public static Diagnostic[] OnPlateau(Problem problem, MarginalLikelihood likelihood, double[] x)
    {
        List<Diagnostic> found = [];
        for (int r = 0; r < problem.Responses.Length; r++)
        {
            var doubled = likelihood.ValuesAt(x);
            double variance = 0;
            foreach (var cluster in problem.Components.Clusters)
            {
                var lambda = doubled.Lambdas[cluster.Index];
                for (int t = 0; t < lambda.Rows; t++)
                {
                    if (cluster.Terms[t].Response != r)
                        continue;
                    variance += Simd.Dot(lambda.Row(t), lambda.Row(t));
                    Simd.Scale(lambda.Row(t), 2);
                }
            }
            if (problem.Responses[r].Ir.Family.Outcomes != OutcomeKind.Proportions || variance < LargeVariance)
                continue;
            Simd.Scale(doubled.Fixed[r], 2);
            double LogIntegral(ParameterValues at) =>
                likelihood.Integrator.Integrate(at, new LikelihoodGradient(problem, likelihood.Layout));
            if (LogIntegral(doubled) > LogIntegral(likelihood.ValuesAt(x)) - MinFall)
                found.Add(Plateau(problem, problem.Responses[r]));
        }
        return [.. found];
    }

    private static Diagnostic Plateau(Problem problem, ResponseRows rows) =>
        problem.ThinRelatedLevels(rows) is { } thin
            ? RelationProblems.Plateau(rows.Ir, problem.Design.Clusters[thin.Cluster].Ir)
            : IntegralProblems.Plateau(rows.Ir);

    /// <param name="limit">For each response, the number of changing levels that still counts as few.</param>
    private static (ResponseRows Rows, TermGroup Group, int Changing)[] FewChanges(
        Problem problem,
        Func<int, int> limit
    )
    {
        List<(ResponseRows, TermGroup, int)> found = [];
        for (int r = 0; r < problem.Responses.Length; r++)
        {
            var rows = problem.Responses[r];
            if (
                rows.Ir.Family
                is not { Outcomes: OutcomeKind.Proportions, Support: { IncludesLow: true, IncludesHigh: true } }
            )
                continue;
            foreach (
                var group in rows.Clusters.Filter(group =>
                    group.Terms.Any(term => term.IsIntercept) && !problem.Design.Clusters[group.Cluster].IsOfRows
                )
            )
            {
                // Where relatives stand in for a level's own rows, it is they that differ or not.
                if (ReferenceEquals(group, problem.ThinRelatedLevels(rows)))
                    continue;
                int changing = ChangingLevels(rows, group, limit(r));
                if (changing <= limit(r))
                    found.Add((rows, group, changing));
            }
        }
        return [.. found];
    }

    /// <summary>It stops counting above the limit.</summary>
    private static int ChangingLevels(ResponseRows rows, TermGroup group, int limit)
    {
        const int Success = 1,
            Failure = 2,
            Both = Success | Failure;
        var (low, high, _, _) = rows.Ir.Family.Support;
        var seen = new int[group.Levels];
        int changing = 0;
        for (int row = 0; row < rows.Count && changing <= limit; row++)
        {
            ref int own = ref seen[group.LevelOfRow![row]];
            if (own == Both)
                continue;
            own |= (rows.Y[row] > low ? Success : 0) | (rows.Y[row] < high ? Failure : 0);
            changing += own == Both ? 1 : 0;
        }
        return changing;
    }
}
