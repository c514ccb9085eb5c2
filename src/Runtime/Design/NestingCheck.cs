using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// Holds each declared nesting against the labels. A label counts within its outer level, so labels that start afresh
/// in each one are sound. Two patterns are not: an inner cluster that is the coarser, and unique labels of which a few
/// stray.
/// </summary>
internal static class NestingCheck
{
    private const double MaxStrays = 0.2;

    public static Diagnostic[] Of(ModelDesign design, Table table) =>
        design
            .Clusters.Map(
                (cluster, index) =>
                    IsNesting(cluster.Ir) ? Check(cluster.Ir, ARowOfEachLevel(design, index), table) : null
            )
            .Filter(found => found is not null)!;

    /// <summary><c>a/b</c> and <c>cluster b in a</c> say that b is nested, and <c>a:b</c> does not.</summary>
    private static bool IsNesting(ClusterIr cluster) =>
        cluster is { Keys.Length: > 1, Relation: null }
        && (cluster.Name == cluster.Keys[^1].Name || cluster.Span.Text.Contains('/', StringComparison.Ordinal));

    private static int[] ARowOfEachLevel(ModelDesign design, int cluster)
    {
        var rows = new int[design.Clusters[cluster].Levels.Count];
        foreach (var response in design.Responses)
        {
            int[] levels = response.Random.FirstOrDefault(random => random.Cluster == cluster)?.Levels ?? [];
            for (int i = 0; i < levels.Length; i++)
                rows[levels[i]] = response.SourceRows[i];
        }
        return rows;
    }

    private static Diagnostic? Check(ClusterIr cluster, int[] rows, Table table)
    {
        var outerKey = cluster.Keys[^2];
        var innerKey = cluster.Keys[^1];
        if (
            table.Columns.GetValueOrDefault(outerKey.Name)?.Labels is not { } outer
            || table.Columns.GetValueOrDefault(innerKey.Name)?.Labels is not { } inner
        )
            return null;
        HashSet<(int Outer, int Inner)> pairs = [.. rows.Select(row => (outer.Codes[row], inner.Codes[row]))];
        var parents = pairs.Order().ToLookup(pair => pair.Inner, pair => outer.Levels[pair.Outer]);
        var strays = parents.Where(label => label.Count() > 1).ToList();
        int outerLevels = pairs.DistinctBy(pair => pair.Outer).Count();
        if (strays.Count == 0)
            return null;

        string claim = $"`{innerKey.Name}` is not nested in `{outerKey.Name}`";
        if (pairs.Count == outerLevels && parents.Count > 1)
        {
            return NestingProblems.Reversed.At(
                innerKey.Span,
                $"{claim}: each `{outerKey.Name}` lies in one `{innerKey.Name}`",
                cluster.Name == innerKey.Name
                    ? $"write `cluster {outerKey.Name} in {innerKey.Name}`"
                    : $"write `{innerKey.Name}/{outerKey.Name}`"
            );
        }

        // Labels that are counted afresh in each outer level start with one that most of those levels have.
        bool restarts = strays.Exists(label => label.Count() > Math.Max(2, outerLevels / 2));
        return restarts || strays.Count > MaxStrays * parents.Count
            ? null
            : NestingProblems.Strays.At(
                innerKey.Span,
                $"{claim} for {Phrases.Count(strays.Count)} of its {Phrases.Count(parents.Count, "label")}: `{inner.Levels[strays[0].Key]}` occurs in {Phrases.List([.. strays[0]])}, and counts as a level in each",
                "correct the data, or if units do move, give each cluster its own term and declare no nesting"
            );
    }
}
