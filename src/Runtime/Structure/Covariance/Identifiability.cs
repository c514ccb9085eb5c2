using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Names the variances, covariances and dispersions that the design cannot tell apart.</summary>
internal static class Identifiability
{
    /// <summary>
    /// A flat direction has a length of about one, and moves what it does not involve by rounding alone.
    /// </summary>
    private const double Unmoved = 1e-6;

    /// <summary>
    /// The errors for aliased random terms that their structure does not resolve, or else any warning.
    /// </summary>
    public static Diagnostic[] Of(ImmutableArray<ClusterModel> clusters, ImmutableArray<ResponseRows> responses)
    {
        // A curve has no level to repeat, and its one variance makes up for columns that its rows alias.
        clusters = [.. clusters.Filter(cluster => !cluster.IsSmooth)];
        ClusterModel[] unresolved = clusters.Filter(cluster =>
            cluster.HasAliasedTerms && !FlatDirections.IsResolved(cluster)
        );
        if (unresolved.Length > 0)
            return unresolved.Map(AliasedTerms).Flatten();
        if (clusters.IsEmpty)
            return [];
        var flat = FlatDirections.Of(clusters, responses);
        return flat.Exist ? [Describe(flat, clusters, responses)] : [];
    }

    private static Diagnostic[] AliasedTerms(ClusterModel cluster) =>
        [
            .. cluster
                .Terms.Where(term => term.IsAliased)
                .GroupBy(term => term.Response)
                .Select(terms =>
                    FitErrors.AliasedRandomTerms(
                        terms.First().Ir,
                        cluster.Ir,
                        [.. terms.Select(term => term.Column.Name)]
                    )
                ),
        ];

    private static Diagnostic Describe(
        FlatDirections flat,
        ImmutableArray<ClusterModel> clusters,
        ImmutableArray<ResponseRows> responses
    )
    {
        (int First, int Second)[][] entries = clusters.Map(cluster => Moved(cluster, flat.OfCovariance(cluster.Index)));
        ClusterModel[] involved = clusters.Filter(cluster => entries[cluster.Index].Length > 0);
        ResponseRows[] scales = Indices(responses.Length)
            .Filter(r => Math.Abs(flat.OfDispersion(r)) > Unmoved)
            .Map(r => responses[r]);
        string[] dispersions = scales.Filter(rows => rows.HasFreeDispersion).Map(rows => rows.Ir.Name);
        string[] parameters =
        [
            .. involved.Map(cluster => InWords(cluster, entries[cluster.Index])),
            .. dispersions.Length > 0 ? [$"the dispersion of {Phrases.List(dispersions)}"] : Array.Empty<string>(),
        ];

        // Rows that share no level say nothing of a covariance under any distribution.
        bool onlyCovariances = entries.Flatten().All(entry => entry.First != entry.Second);
        bool isExact =
            onlyCovariances
            || (scales.All(rows => rows.Ir.Link.IsLinearNormal) && involved.All(cluster => cluster.Mixture is null));
        string cure =
            scales.Length > 0
                ? "the levels have too few rows for their terms, so remove a random term"
                    + (dispersions.Length > 0 ? ", give a known `dispersion` in the response's block," : "")
                    + " or add rows to some levels"
            : onlyCovariances
                ? "no level has rows of both terms: leave their correlation out, with `||` or `covariance = diagonal`"
            : involved.Length > 1 ? "remove a cluster or a term that repeats another"
            : "remove the random term that takes too few values within the levels, or leave out correlations with `||`";
        return IdentificationProblems.Unidentified(
            (involved.FirstOrDefault() ?? clusters[0]).Ir,
            parameters,
            isExact,
            cure
        );
    }

    /// <summary>The entries of the user's Σ that change with ours. Rows of unit length take the units away.</summary>
    private static (int First, int Second)[] Moved(ClusterModel cluster, Matrix change)
    {
        var toUser = Matrix.BlockDiagonal(
            cluster.Terms.Filter(term => term.Index == 0).Map(term => term.Group.Basis.ToUser)
        );
        for (int t = 0; t < toUser.Rows; t++)
            Simd.Scale(toUser.Row(t), 1 / toUser.Row(t).ToArray().Aggregate(0.0, double.Hypot));
        var moves = toUser.Sandwich(change);
        return Indices(moves.Rows)
            .Map(second => Indices(second + 1).Map(first => (First: first, Second: second)))
            .Flatten()
            .Filter(entry =>
                Math.Abs(moves[entry.First, entry.Second]) > Unmoved
                && (entry.First == entry.Second || cluster.MayCorrelate(entry.First, entry.Second))
            );
    }

    private static string InWords(ClusterModel cluster, (int First, int Second)[] entries)
    {
        int[] variances = entries.Filter(entry => entry.First == entry.Second).Map(entry => entry.First);
        var covariances = entries.Filter(entry => entry.First != entry.Second);
        string Pairs() =>
            Phrases.Join(
                covariances.Map(entry => $"`{cluster.TermName(entry.First)}` with `{cluster.TermName(entry.Second)}`")
            );

        // A correlation changes with the variances of its terms, so beside those it needs no name of its own.
        bool isImplied = covariances.All(entry => variances.Contains(entry.First) || variances.Contains(entry.Second));
        bool hasCorrelations = variances.Any(t =>
            Indices(cluster.Terms.Length).Any(other => cluster.MayCorrelate(t, other))
        );
        string own =
            $"the variance{(variances.Length > 1 ? "s" : "")}{(hasCorrelations ? " and correlations" : "")} of {Phrases.List(variances.Map(cluster.TermName))}";
        string words =
            variances.Length == 0 ? $"the correlation of {Pairs()}"
            : isImplied ? own
            : $"{own}, and the correlation of {Pairs()},";
        return $"{words} in `{cluster.Ir.Name}`";
    }
}
