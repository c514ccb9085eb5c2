using CondInf.Runtime.Design;

namespace CondInf.Lsp.Checks;

internal enum Relation { NestedIn, Holds, SameAs, CrossedWith }

/// <param name="Sizes">The rows of each level that has any, by label.</param>
/// <param name="Relations">To each other cluster with which it shares rows.</param>
internal sealed record ClusterFacts(string Name, ImmutableArray<(string Label, int Rows)> Sizes, ImmutableArray<(Relation Kind, string Other)> Relations);

/// <param name="Random">The columns of Z, by cluster.</param>
internal sealed record ResponseFacts(string Name, int Observations, int Dropped, ImmutableArray<string> Fixed, ImmutableArray<(string Cluster, ImmutableArray<string> Columns)> Random);

/// <summary>What is worth telling of a design, kept after its rows are let go.</summary>
internal sealed record DesignFacts(ModelIr Model, ImmutableArray<ResponseFacts> Responses, ImmutableArray<ClusterFacts> Clusters)
{
    private const int Unused = -1;

    public static DesignFacts Of(ModelIr model, ModelDesign design)
    {
        int[][] levels = [.. design.Clusters.Select((_, cluster) => LevelOfEachRow(design, cluster))];
        return new(model, [.. design.Responses.Select(response => Response(response, design))], [.. design.Clusters.Select((_, cluster) => Cluster(design, levels, cluster))]);
    }

    /// <summary>By row of the table, over all responses; negative for a row that none uses with this cluster.</summary>
    public static int[] LevelOfEachRow(ModelDesign design, int cluster)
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

    private static ResponseFacts Response(ResponseDesign response, ModelDesign design) => new(
        response.Ir.Name, response.Y.Length, response.DroppedRows, [.. response.Fixed.Select(column => column.Name)],
        [.. response.Random.Select(random => (design.Clusters[random.Cluster].Ir.Name, random.Columns.Select(column => column.Name).ToImmutableArray()))]);

    private static ClusterFacts Cluster(ModelDesign design, int[][] levels, int cluster)
    {
        var own = design.Clusters[cluster];
        var sizes = new int[own.Levels.Count];
        foreach (int level in levels[cluster])
        {
            if (level != Unused)
                sizes[level]++;
        }

        List<(Relation, string)> relations = [];
        foreach (var (index, other) in design.Clusters.Index())
        {
            if (index == cluster || LiesIn(levels[cluster], sizes.Length, levels[index]) is not { } isInside)
                continue;
            bool holds = LiesIn(levels[index], other.Levels.Count, levels[cluster]) == true;
            relations.Add((isInside ? (holds ? Relation.SameAs : Relation.NestedIn) : holds ? Relation.Holds : Relation.CrossedWith, other.Ir.Name));
        }
        return new(own.Ir.Name, [.. own.Levels.Zip(sizes)], [.. relations]);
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
            (parents[inner[row]], holds) = (outer[row], true);
        }
        return holds;
    }
}
