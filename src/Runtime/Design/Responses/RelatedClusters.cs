using CondInf.Data;
using CondInf.Data.Related;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Gives a cluster with a pedigree, tree or kinship matrix all the levels of that, with data or without.</summary>
internal static class RelatedClusters
{
    /// <summary>Renumbers the responses' rows to match.</summary>
    /// <exception cref="DiagnosticException">A file is not sound, or lacks a level of the data.</exception>
    public static ImmutableArray<ClusterDesign> Widen(
        ImmutableArray<ClusterDesign> clusters,
        List<ResponseDesign> responses,
        RowPlaces places,
        Findings findings
    )
    {
        var widened = clusters.Map(
            (cluster, index) =>
                cluster.Ir.Relation is null ? cluster : Widen(cluster, index, responses, places, findings)
        );
        findings.ThrowIfErrors();
        return [.. widened];
    }

    private static ClusterDesign Widen(
        ClusterDesign cluster,
        int index,
        List<ResponseDesign> responses,
        RowPlaces places,
        Findings findings
    )
    {
        var relation = cluster.Ir.Relation!;
        var relationship = RelationshipFiles.Read(relation);
        foreach (var warning in relationship.Warnings)
            findings.Add(warning);
        var known = LabelIndex.Of(relationship.Labels);
        int[] map = Indices(cluster.Levels.Count).Map(level => known.Find(cluster.Levels[level]));
        if (map.AsSpan().Contains(LabelIndex.Absent))
        {
            findings.Add(Lacking(cluster, relationship, map, FirstRowOutside(responses, index, map), places));
            return cluster;
        }

        // A level keeps the spelling of the data, in which new rows will name it too.
        string[] labels = [.. relationship.Labels];
        for (int level = 0; level < map.Length; level++)
            labels[map[level]] = cluster.Levels[level];
        RandomDesign Renumbered(RandomDesign random) =>
            random.Cluster == index ? random with { Levels = random.Levels.Map(level => map[level]) } : random;
        for (int r = 0; r < responses.Count; r++)
            responses[r] = responses[r] with { Random = [.. responses[r].Random.Map(Renumbered)] };
        return cluster with
        {
            Levels = labels,
            Relationship = relationship,
            WithoutRows = labels.Length - map.Distinct().Count(),
        };
    }

    private static (int Row, int Level) FirstRowOutside(List<ResponseDesign> responses, int cluster, int[] map) =>
        responses
            .SelectMany(response =>
                response.SourceRows.Zip(response.Random.FirstOrDefault(own => own.Cluster == cluster)?.Levels ?? [])
            )
            .Where(row => map[row.Second] == LabelIndex.Absent)
            .Min();

    private static Diagnostic Lacking(
        ClusterDesign cluster,
        Relationship relationship,
        int[] map,
        (int Row, int Level) first,
        RowPlaces places
    )
    {
        var relation = cluster.Ir.Relation!;
        string label = cluster.Levels[first.Level];
        int others = map.AsSpan().Count(LabelIndex.Absent) - 1;
        string[] named = relationship.Labels[relationship.Unnamed..];
        string cure =
            others + 1 == map.Length
                ? $"the labels of the two files must agree, and that one has {List(named, most: 3)}"
            : relation.Kind == RelationKind.Pedigree
                ? "add a row for each such animal, with `0` for an unknown parent; or correct the label"
            : Spelling.Nearest(label, relationship.Labels.Except(cluster.Levels)) is { Length: > 0 } near
                ? $"did you mean {Quote(near)}?"
            : "add the level there, or leave its rows out with `where`";
        return RelationProblems.UnknownLevel.At(
            relation.Span,
            $"{places.Of(first.Row)}: the level {Quote(label)} of `{cluster.Ir.Name}` is not in the {relation.Noun} `{relation.Location}`"
                + (others > 0 ? $", nor {(others == 1 ? "is" : "are")} {Count(others, "other")}" : ""),
            cure
        );
    }
}
