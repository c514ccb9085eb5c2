using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// The clusters of a model. A cluster is its set of keys, so <c>a:b</c>, <c>b:a</c> and <c>b</c> declared in <c>a</c>
/// are one.
/// </summary>
internal sealed class Clusters(Reporter reporter)
{
    private readonly Dictionary<string, ClusterSyntax> declared = [];
    private readonly List<ClusterIr> groupings = [];

    /// <summary>In order of first use.</summary>
    public List<ClusterIr> Used { get; } = [];

    public void Declare(ClusterSyntax cluster)
    {
        (cluster.Parent?.Hole ?? cluster.Name.Hole)?.OfferVariables();
        if (!declared.TryAdd(cluster.Name.Text, cluster))
        {
            reporter.Add(
                Reporter.Twice(
                    cluster.Name.Span,
                    $"the cluster `{cluster.Name.Text}`",
                    declared[cluster.Name.Text].Span
                )
            );
            return;
        }
        var lineage = Lineage(cluster.Name);
        if (lineage.Count <= Limits.ClusterKeys)
            return;
        declared.Remove(cluster.Name.Text);
        reporter.Add(
            lineage.Count(name => name.Text == cluster.Name.Text) > 1
                ? ModelErrors.Circular.At(
                    cluster.Span,
                    $"the cluster `{cluster.Name.Text}` ends up inside itself",
                    "nest each cluster in a coarser one"
                )
                : Limits.Exceeded(
                    cluster.Span,
                    "the depth of this nesting",
                    lineage.Count,
                    Limits.ClusterKeys,
                    "use fewer levels"
                )
        );
    }

    /// <summary>The clusters to the right of a bar, outermost first: <c>a/b</c> gives a and a:b.</summary>
    public List<int> Use(ExpressionSyntax grouping) =>
        Expand(grouping).ConvertAll(names => Register(names, grouping.Span));

    /// <summary>The finest grouping to the right of a bar, for a correlation. It gets no components.</summary>
    public ClusterIr Grouping(ExpressionSyntax grouping)
    {
        var names = Expand(grouping)[^1];
        names[^1].Hole?.OfferVariables();
        groupings.Add(Describe(names, grouping.Span));
        return groupings[^1];
    }

    /// <returns>The cluster's index among those used.</returns>
    private int Register(List<NameSyntax> names, SourceSpan span)
    {
        names[^1].Hole?.OfferVariables();
        var cluster = Describe(names, span);
        int index = IndexOf(cluster);
        if (index >= 0)
            return index;
        if (Used.Exists(used => used.Name == cluster.Name))
            throw Reporter.Fail(
                ModelErrors.BadCluster,
                span,
                $"two different clusters would both be called `{cluster.Name}`",
                "give the column with a `:` in its name another, with `let`"
            );
        if (Used.Count == Limits.Clusters)
            throw new DiagnosticException(
                Limits.Exceeded(span, "the number of clusters", Used.Count + 1, Limits.Clusters, "use fewer clusters")
            );
        Used.Add(cluster);
        return Used.Count - 1;
    }

    /// <summary>The clusters that a <c>random</c> statement names.</summary>
    public List<int> Find(ExpressionSyntax grouping) =>
        Expand(grouping)
            .ConvertAll(names =>
            {
                names[^1]
                    .Hole?.Offer(
                        "cluster",
                        names.Count == 1 ? Used.Select(used => used.Name) : Used.Select(used => used.Keys[^1].Name)
                    );
                var cluster = Describe(names, grouping.Span);
                if (IndexOf(cluster) is >= 0 and var index)
                    return index;
                string? nearest = Spelling.Nearest(cluster.Name, Used.Select(used => used.Name))
                    ?? Used.Find(used => used.Keys[^1].Name == cluster.Name)?.Name;
                string cure = nearest is null
                    ? $"add a term such as `(1 | {cluster.Name})` to a response"
                    : $"did you mean `{nearest}`?";
                throw new DiagnosticException(
                    ModelErrors.BadCluster.At(grouping.Span, $"no formula uses the cluster `{cluster.Name}`", cure) with
                    {
                        Replacement = nearest,
                    }
                );
            });

    public void ReportUnused()
    {
        foreach (var cluster in declared.Values)
        {
            string name = cluster.Name.Text;
            if (!Used.Concat(groupings).Any(used => used.Keys.Any(key => key.Name == name)))
                reporter.Add(
                    ModelErrors.UnusedCluster.At(
                        cluster.Name.Span,
                        $"no formula uses the cluster `{name}`",
                        $"add a term such as `(1 | {name})`, or remove this"
                    )
                );
        }
    }

    private int IndexOf(ClusterIr cluster) =>
        Used.FindIndex(used =>
            used.Keys.Length == cluster.Keys.Length
            && used.Keys.All(key => cluster.Keys.Any(other => other.Name == key.Name))
        );

    private ClusterIr Describe(List<NameSyntax> names, SourceSpan span)
    {
        var keys = Bounded([.. names.SelectMany(Lineage).DistinctBy(name => name.Text)], span)
            .Select(name => new NameExpression(name.Text, name.Span));
        return new(
            string.Join(':', names.Select(name => name.Text).Distinct()),
            [.. keys],
            new(CovarianceKind.Unstructured),
            null,
            span
        );
    }

    /// <summary>
    /// A name after its declared ancestors. It stops just past the limit, which is also how a circle shows.
    /// </summary>
    public List<NameSyntax> Lineage(NameSyntax name)
    {
        List<NameSyntax> lineage = [name];
        while (lineage.Count <= Limits.ClusterKeys && declared.GetValueOrDefault(lineage[0].Text)?.Parent is { } parent)
            lineage.Insert(0, parent);
        return lineage;
    }

    private static List<List<NameSyntax>> Expand(ExpressionSyntax grouping)
    {
        Reporter.RequireShallow(grouping);
        if (grouping.Bare is not BinarySyntax { Operator: "/" } nesting)
            return [Keys(grouping)];
        var outer = Expand(nesting.Left);
        var inner = Expand(nesting.Right).ConvertAll(keys => Bounded([.. outer[^1], .. keys], grouping.Span));
        return [.. outer, .. inner];
    }

    private static List<NameSyntax> Keys(ExpressionSyntax grouping) =>
        grouping.Bare switch
        {
            NameSyntax name => [name],
            CallSyntax
            {
                Function.Text: "factor" or "as.factor",
                Arguments: [{ Name: null, Value: NameSyntax name }]
            } => [name],
            BinarySyntax { Operator: ":" } both => Bounded([.. Keys(both.Left), .. Keys(both.Right)], grouping.Span),
            _ => throw Reporter.Fail(
                ModelErrors.BadCluster,
                grouping.Span,
                $"`{Constants.Brief(grouping.Span)}` is not a cluster",
                grouping.Bare is BinarySyntax { Operator: "+" or "*" }
                    ? "give each crossed cluster its own term: `(1 | a) + (1 | b)`"
                    : "name a column or a `let`, or join several with `:` or `/`"
            ),
        };

    private static List<NameSyntax> Bounded(List<NameSyntax> keys, SourceSpan span) =>
        keys.Count <= Limits.ClusterKeys
            ? keys
            : throw new DiagnosticException(
                Limits.Exceeded(
                    span,
                    "the number of columns in this cluster",
                    keys.Count,
                    Limits.ClusterKeys,
                    "use fewer levels"
                )
            );
}
