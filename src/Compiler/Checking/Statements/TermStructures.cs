namespace CondInf.Compiler.Checking;

/// <summary>
/// The structures that terms such as <c>ar1(0 + time | id)</c> ask for. Here a structure belongs to a cluster and holds
/// in each block of its Σ, so whatever else on the cluster would thereby change its meaning is refused.
/// </summary>
internal sealed class TermStructures(Clusters clusters, Reporter reporter)
{
    private readonly List<(int Cluster, CovarianceIr Structure, SourceSpan Span)> asked = [];

    public void Add(int cluster, CovarianceIr structure, SourceSpan span) => asked.Add((cluster, structure, span));

    /// <summary>The first term that gives a cluster its structure.</summary>
    public SourceSpan? TermOn(int cluster) => asked.Find(term => term.Cluster == cluster).Span;

    public void Apply(ImmutableArray<ResponseIr> responses)
    {
        var restricted = asked.Where(term => term.Structure.Kind != CovarianceKind.Unstructured);
        foreach (var (index, structure, span) in restricted.DistinctBy(term => term.Cluster))
        {
            var cluster = clusters.Used[index];
            clusters.Used[index] = cluster with { Covariance = structure };

            // A single column is the same under any structure.
            bool Suits(RandomTermIr term) =>
                term.IsUncorrelated
                || term.Formula.Terms.IsEmpty
                || asked.Exists(other => other.Span == term.Span && other.Structure == structure);
            RandomTermIr[][] terms =
            [
                .. responses
                    .SelectMany(response =>
                        response.Random.Where(term => term.Cluster == index).GroupBy(term => term.Predictor)
                    )
                    .Select(own => own.ToArray()),
            ];
            var own = Array.Find(terms, some => some.Any(term => term.Span == span)) ?? [];
            var odd = own.FirstOrDefault(term => !Suits(term)) ?? terms.FirstOrDefault(other => other != own)?[0];
            if (odd is not null)
                reporter.Add(
                    ModelErrors.BadTerm.At(
                        odd.Span,
                        $"the structure of `{Constants.Brief(span)}` would also hold for this term, as a cluster has one",
                        $"give it a cluster of its own: add `let {cluster.Keys[^1].Name}2 = {cluster.Keys[^1].Name}`, and use that name here"
                    )
                );
        }
    }
}
