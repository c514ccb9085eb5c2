using CondInf.Data;
using CondInf.Runtime.Design;

namespace CondInf.Lsp.Documents;

internal enum Relation
{
    NestedIn,
    Holds,
    SameAs,
    CrossedWith,
}

/// <param name="Sizes">The rows of each level that has any, by label.</param>
/// <param name="Relations">To each other cluster with which it shares rows.</param>
internal sealed record ClusterFacts(
    string Name,
    ImmutableArray<(string Label, int Rows)> Sizes,
    ImmutableArray<(Relation Kind, string Other)> Relations
);

/// <param name="Random">The columns of Z, by cluster.</param>
internal sealed record ResponseFacts(
    string Name,
    int Observations,
    int Dropped,
    ImmutableArray<string> Fixed,
    ImmutableArray<(string Cluster, ImmutableArray<string> Columns)> Random
);

/// <summary>What is worth telling of a design, kept after its rows are let go.</summary>
/// <param name="Responses">Empty if no design could be built.</param>
internal sealed record DesignFacts(
    ModelIr Model,
    ImmutableArray<ResponseFacts> Responses,
    ImmutableArray<ClusterFacts> Clusters
)
{
    private const int Unused = Labels.Missing;

    /// <param name="Codes">The level of each row of the table.</param>
    private sealed record Grouping(string Name, IReadOnlyList<string> Levels, int[] Codes);

    public static DesignFacts Of(ModelIr model, ModelDesign design) =>
        new(
            model,
            [.. design.Responses.Select(response => Response(response, design))],
            Describe([
                .. design.Groupings.Select(
                    (cluster, index) => new Grouping(cluster.Ir.Name, cluster.Levels, LevelOfEachRow(design, index))
                ),
            ])
        );

    /// <summary>For a model with errors: the clusters whose keys are columns, over all rows of the table.</summary>
    public static DesignFacts Of(ModelIr model, Table table)
    {
        bool IsLabelled(ClusterIr cluster) =>
            cluster.Keys.All(key => table.Columns.GetValueOrDefault(key.Name)?.Labels is not null);
        Grouping GroupingOf(ClusterIr cluster) =>
            cluster
                .Keys.Select(key => table.Columns[key.Name].Labels!)
                .Select(labels => new Grouping(cluster.Name, labels.Levels, labels.Codes))
                .Aggregate(Join);
        return new(model, [], Describe([.. model.Clusters.Where(IsLabelled).Select(GroupingOf)]));
    }

    /// <summary>By row of the table, over all responses; negative for a row that none uses with this cluster.</summary>
    private static int[] LevelOfEachRow(ModelDesign design, int cluster)
    {
        var levels = new int[design.TableRows];
        Array.Fill(levels, Unused);
        foreach (var response in design.Responses)
        {
            int[] own = response.Random.FirstOrDefault(random => random.Cluster == cluster)?.Levels ?? [];
            for (int i = 0; i < own.Length; i++)
                levels[response.SourceRows[i]] = own[i];
        }
        return levels;
    }

    private static ResponseFacts Response(ResponseDesign response, ModelDesign design) =>
        new(
            response.Ir.Name,
            response.Y.Length,
            response.DroppedRows,
            [.. response.Fixed.Select(column => column.Name)],
            [
                .. response
                    .Random.Where(random => design.Clusters[random.Cluster].Smooth is null)
                    .Select(random =>
                        (
                            design.Clusters[random.Cluster].Ir.Name,
                            random.Columns.Select(column => column.Name).ToImmutableArray()
                        )
                    ),
            ]
        );

    private static Grouping Join(Grouping outer, Grouping inner)
    {
        OrderedDictionary<(int Outer, int Inner), int> pairs = [];
        int[] codes = [.. outer.Codes.Zip(inner.Codes, (a, b) => a == Unused || b == Unused ? Unused
                : pairs.TryAdd((a, b), pairs.Count, out int index) ? pairs.Count - 1
                : index)];
        return new(
            outer.Name,
            [.. pairs.Keys.Select(pair => $"{outer.Levels[pair.Outer]}:{inner.Levels[pair.Inner]}")],
            codes
        );
    }

    private static ImmutableArray<ClusterFacts> Describe(List<Grouping> all) =>
        [.. all.Select(own => Cluster(own, all))];

    private static ClusterFacts Cluster(Grouping own, List<Grouping> all)
    {
        var sizes = new int[own.Levels.Count];
        foreach (int level in own.Codes)
        {
            if (level != Unused)
                sizes[level]++;
        }

        List<(Relation, string)> relations = [];
        foreach (var other in all)
        {
            if (other == own || LiesIn(own.Codes, sizes.Length, other.Codes) is not { } isInside)
                continue;
            bool holds = LiesIn(other.Codes, other.Levels.Count, own.Codes) == true;
            relations.Add(
                (
                    isInside ? (holds ? Relation.SameAs : Relation.NestedIn)
                    : holds ? Relation.Holds
                    : Relation.CrossedWith,
                    other.Name
                )
            );
        }
        return new(own.Name, [.. own.Levels.Zip(sizes)], [.. relations]);
    }

    /// <summary>Whether each inner level meets just one outer level; null if the two share no row.</summary>
    private static bool? LiesIn(int[] inner, int innerLevels, int[] outer)
    {
        var parents = new int[innerLevels];
        Array.Fill(parents, Unused);
        bool? holds = null;
        for (int row = 0; row < inner.Length; row++)
        {
            if (inner[row] == Unused || outer[row] == Unused)
                continue;
            if (parents[inner[row]] != Unused && parents[inner[row]] != outer[row])
                return false;
            parents[inner[row]] = outer[row];
            holds = true;
        }
        return holds;
    }
}
