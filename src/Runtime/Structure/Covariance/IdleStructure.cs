using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Finds a <c>covariance</c> option that leaves the model as it would be without it.</summary>
internal static class IdleStructure
{
    public static Diagnostic? Of(ClusterModel cluster) =>
        cluster.Ir.Covariance.Kind switch
        {
            _ when cluster.IsSmooth => null,
            CovarianceKind.Unstructured => null,
            CovarianceKind.Graph => cluster.Terms[0].Response == cluster.Terms[^1].Response
                ? IdentificationProblems.IdleStructure(
                    cluster.Ir,
                    "which only one response uses",
                    "remove the option; for terms without correlations write `covariance = diagonal`"
                )
                : null,
            _ when cluster.Terms.Length == 1 => IdentificationProblems.IdleStructure(
                cluster.Ir,
                $"which has the single term `{cluster.TermName(0)}`",
                TermForEachValue(cluster)
            ),
            CovarianceKind.Diagonal => null,
            _ => OfCorrelations(cluster),
        };

    /// <summary>
    /// Two terms have one correlation under any structure. That is what the option says of two levels of a factor, or
    /// of two responses. Of an intercept and a slope it is a mistake, unless they share their variance.
    /// </summary>
    private static Diagnostic? OfCorrelations(ClusterModel cluster)
    {
        RandomTerm[][] blocks = cluster.Blocks.Map(block => block.Map(t => cluster.Terms[t]));
        if (
            Array.Exists(blocks, block =>
                block.Length > (cluster.Ir.Covariance.SharesVariance ? 1 : 2)
                || (
                    block is [var first, var second]
                    && (first.Response != second.Response || first.Column.Term == second.Column.Term)
                )
            )
        )
            return null;
        return Array.Find(blocks, block => block.Length == 2) is [var a, var b]
            ? IdentificationProblems.IdleStructure(
                cluster.Ir,
                $"whose terms `{a.Column.Name}` and `{b.Column.Name}` have one correlation under any structure",
                TermForEachValue(cluster)
            )
            : IdentificationProblems.IdleStructure(
                cluster.Ir,
                "whose terms are all written as uncorrelated",
                "put the terms that it should tie behind a single `|`, with a time as a factor; or remove the option"
            );
    }

    private static string TermForEachValue(ClusterModel cluster)
    {
        var slope = cluster.Terms.LastOrDefault(term => !term.Column.IsIntercept)?.Column;
        string factor =
            slope is null ? "factor(time)"
            : slope.Name == slope.Term ? $"factor({slope.Term})"
            : slope.Term;
        return $"for a term at each {(slope is null ? "time" : "value")} write `(0 + {factor} | {cluster.Ir.Name})`, or remove the option";
    }
}
