using CondInf.Data;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>The level of each row in each cluster.</summary>
internal sealed class ClusterLevels
{
    private readonly ModelIr model;
    private readonly Series?[] levels;

    public ClusterLevels(ModelIr model, Evaluator evaluator)
    {
        this.model = model;
        levels = new Series?[model.Clusters.Length];
        for (int cluster = 0; cluster < levels.Length; cluster++)
            levels[cluster] = Of(model.Clusters[cluster], evaluator);
    }

    public int Count => levels.Length;

    /// <summary>Null if a key is in error.</summary>
    public Series? this[int cluster] => levels[cluster];

    /// <summary>The level of each row in any grouping. Null if a key is in error.</summary>
    public static Series? Of(ClusterIr grouping, Evaluator evaluator)
    {
        ImmutableArray<NameExpression> keys = grouping.Keys;
        foreach (NameExpression key in keys)
            evaluator.ReportPlaceholder(key, evaluator.Evaluate(key));
        Series? joined = evaluator.Categories(keys[0]);
        for (int key = 1; key < keys.Length; key++)
            joined =
                evaluator.Categories(keys[key]) is { } inner && joined is not null
                    ? Series.Of(LabelOperations.Join(joined.Labels!, inner.Labels!, (a, b) => $"{a}:{b}"))
                    : null;
        return joined;
    }

    public NameExpression InnermostKey(int cluster) => model.Clusters[cluster].Keys[^1];

    /// <summary>Drops the levels that no response uses, and renumbers the responses' rows to match.</summary>
    public ImmutableArray<ClusterDesign> KeepUsed(List<ResponseDesign> responses)
    {
        List<ClusterDesign> clusters = [];
        for (int cluster = 0; cluster < levels.Length; cluster++)
        {
            string[] labels = levels[cluster]!.Labels!.Levels;
            var used = new bool[labels.Length];
            foreach (ResponseDesign response in responses)
            {
                foreach (RandomDesign random in response.Random)
                {
                    if (random.Cluster == cluster)
                        Scans.MarkUsed(random.Levels, used);
                }
            }
            clusters.Add(
                new ClusterDesign(
                    model.Clusters[cluster],
                    used.AsSpan().Contains(false) ? Drop(cluster, labels, used, responses) : labels
                )
            );
        }
        return [.. clusters];
    }

    private static string[] Drop(int cluster, string[] labels, bool[] used, List<ResponseDesign> responses)
    {
        List<string> kept = [];
        var map = new int[labels.Length];
        for (int level = 0; level < labels.Length; level++)
        {
            map[level] = kept.Count;
            if (used[level])
                kept.Add(labels[level]);
        }
        for (int i = 0; i < responses.Count; i++)
            responses[i] = responses[i] with
            {
                Random =
                [
                    .. responses[i].Random.Select(random => random.Cluster == cluster ? Renumbered(random) : random),
                ],
            };
        return [.. kept];

        RandomDesign Renumbered(RandomDesign random)
        {
            var codes = new int[random.Levels.Length];
            Labels.Renumber(random.Levels, map, codes);
            return random with { Levels = codes };
        }
    }
}
