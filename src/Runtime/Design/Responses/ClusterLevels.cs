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
        {
            ImmutableArray<NameExpression> keys = model.Clusters[cluster].Keys;
            foreach (NameExpression key in keys)
                evaluator.ReportPlaceholder(key, evaluator.Evaluate(key));
            Series? joined = evaluator.Categories(keys[0]);
            for (int key = 1; key < keys.Length; key++)
                joined =
                    evaluator.Categories(keys[key]) is { } inner && joined is not null
                        ? Series.Of(Join(joined.Labels!, inner.Labels!))
                        : null;
            levels[cluster] = joined;
        }
    }

    public int Count => levels.Length;

    /// <summary>Null if a key is in error.</summary>
    public Series? this[int cluster] => levels[cluster];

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

    /// <summary>The pairs that occur, ordered by the outer label and then the inner.</summary>
    private static Labels Join(Labels outer, Labels inner)
    {
        Dictionary<long, int> seen = [];
        long width = inner.Levels.Length;
        var codes = new int[outer.Codes.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            int a = outer.Codes[row];
            int b = inner.Codes[row];
            if (a < 0 || b < 0)
                codes[row] = a == Labels.Missing || b == Labels.Missing ? Labels.Missing : Math.Min(a, b);
            else if (!seen.TryGetValue((a * width) + b, out codes[row]))
                seen.Add((a * width) + b, codes[row] = seen.Count);
        }
        long[] pairs = [.. seen.Keys];
        Array.Sort(pairs);
        var map = new int[pairs.Length];
        var names = new string[pairs.Length];
        for (int level = 0; level < pairs.Length; level++)
        {
            map[seen[pairs[level]]] = level;
            names[level] = $"{outer.Levels[pairs[level] / width]}:{inner.Levels[pairs[level] % width]}";
        }
        Labels.Renumber(codes, map, codes);
        return new Labels(codes, names, Array.ConvertAll(names, _ => double.NaN));
    }
}
