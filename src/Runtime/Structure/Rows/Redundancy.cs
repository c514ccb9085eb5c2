using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>Finds clusters that repeat the fixed effects, or each other.</summary>
internal static class Redundancy
{
    private const double AbsorbedShare = 1e-10;

    /// <summary>
    /// The terms of which X spans every level's column. The restricted likelihood is flat in their variances.
    /// </summary>
    public static string[] Absorbed(ResponseRows rows, TermGroup group)
    {
        double[] products = rows.UnitProducts;
        var inverse = rows.FixedBlock(products).Inverse();
        Matrix whole = new(group.Width, group.Width);
        Matrix spanned = new(group.Width, group.Width);
        for (int level = 0; level < group.Levels; level++)
        {
            whole.Add(1, rows.Pair(group, group).Block(products, level));
            spanned.Add(1, rows.Pair(group, rows.Fixed).Block(products, level).Sandwich(inverse));
        }
        var toUser = group.Basis.Triangle.Transposed();
        double[] left = toUser.Sandwich(whole - spanned).Diagonal();
        double[] all = toUser.Sandwich(whole).Diagonal();

        // A covariate far from zero is nearly the intercept, so a slope counts as absorbed only if its centred column
        // is too.
        return Indices(group.Width)
            .Filter(t =>
                left[t] < AbsorbedShare * all[t]
                && (spanned[t, t] > (1 - AbsorbedShare) * whole[t, t] || left[t] < 1e-14 * all[t])
            )
            .Map(t => group.Terms[t].Name);
    }

    /// <summary>Whether two clusters that no response uses together group the rows in the same way.</summary>
    public static bool AreTwins(ModelDesign design, int first, int second)
    {
        ResponseDesign[] Users(int cluster) =>
            design.Responses.Filter(response => response.Random.Any(terms => terms.Cluster == cluster));
        int count = design.Clusters[first].Levels.Count;
        if (
            (design.Clusters[first].Relationship ?? design.Clusters[second].Relationship) is not null
            || count != design.Clusters[second].Levels.Count
            || Users(first).Intersect(Users(second), ReferenceEqualityComparer.Instance).Any()
        )
            return false;

        IEnumerable<(int Row, int Level)> Rows(int cluster) =>
            Users(cluster)[0].SourceRows.Zip(Users(cluster)[0].Random.First(terms => terms.Cluster == cluster).Levels);
        var pairs = Rows(first)
            .Join(Rows(second), a => a.Row, b => b.Row, (a, b) => (First: a.Level, Second: b.Level))
            .Distinct()
            .Take(count + 1)
            .ToList();
        return 2 * pairs.Count > count
            && pairs.DistinctBy(pair => pair.First).Count() == pairs.Count
            && pairs.DistinctBy(pair => pair.Second).Count() == pairs.Count;
    }
}
