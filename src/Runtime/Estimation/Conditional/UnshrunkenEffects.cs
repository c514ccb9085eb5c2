using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One response's b̂ in the user's basis, with its conditional variance. The finest level's effect is a total:
/// a parent's is the mean of its children's, and each level keeps what its ancestors leave.
/// </summary>
internal sealed class UnshrunkenEffects(Identification identification, Linearisation model)
{
    private readonly ResponseRows rows = identification.System.Rows;
    private readonly FunctionalCovariance functionals = new(identification, model);
    private readonly Dictionary<(int Cluster, int Term), Functional?[]> parentTotals = [];
    private readonly Dictionary<(int Child, int Parent), int[]> parentLevels = [];
    private readonly Dictionary<string, (Functional Sum, double Variance)> ancestries = [];

    /// <summary>NaN where the level's rows do not identify the term.</summary>
    public (double Value, double Variance) Of(TermGroup group, int level, int term)
    {
        if (Total(group, level, term) is not { } total)
            return (double.NaN, double.NaN);
        var (inherited, variance) = Ancestry(group, level, term);
        return (
            total.Value - inherited.Value,
            Math.Max(0, total.Covariance(total) - (2 * total.Covariance(inherited)) + variance)
        );
    }

    private (Functional Sum, double Variance) Ancestry(TermGroup group, int level, int term)
    {
        (TermGroup Group, int Level, int Term)[] ancestors = rows.NestedPairs()
            .Filter(pair => pair.First.Cluster == group.Cluster)
            .Map(pair => (Group: pair.Second, Level: ParentOf(pair, level), Term: group.Counterpart(term, pair.Second)))
            .Filter(ancestor => ancestor.Term >= 0);
        string key = string.Join(
            ' ',
            ancestors.Map(ancestor => (ancestor.Group.Cluster, ancestor.Level, ancestor.Term))
        );
        if (ancestries.TryGetValue(key, out var known))
            return known;

        var sum = functionals.Zero();
        foreach (var (parent, parentLevel, parentTerm) in ancestors)
        {
            sum.Add(1, Total(parent, parentLevel, parentTerm) ?? functionals.Zero());
            sum.Add(-1, Ancestry(parent, parentLevel, parentTerm).Sum);
        }
        ancestries[key] = (sum, sum.Covariance(sum));
        return ancestries[key];
    }

    private Functional? Total(TermGroup group, int level, int term)
    {
        if (
            rows.NestedPairs()
                .LastOrDefault(pair =>
                    pair.Second.Cluster == group.Cluster && group.Counterpart(term, pair.First) >= 0
                ) is
            { } children
        )
            return MeansOfChildren(children, term)[level];
        if (!identification.Effects.Identifies(group, level, term))
            return null;
        var carried = identification.Effects.Inherited.Filter(carry =>
            carry.Pair.First.Cluster == group.Cluster && carry.ChildTerm == term
        );
        return functionals.Of(
            UserTerm(group, level, term)
                .Concat(
                    carried.SelectMany(carry =>
                        UserTerm(carry.Pair.Second, ParentOf(carry.Pair, level), carry.ParentTerm)
                    )
                )
        );
    }

    private Functional?[] MeansOfChildren(GroupPair pair, int term)
    {
        if (parentTotals.TryGetValue((pair.Second.Cluster, term), out var known))
            return known;
        var means = new Functional?[pair.Second.Levels];
        foreach (
            var siblings in Indices(pair.Blocks)
                .GroupBy(block => pair.SecondLevels[block], block => pair.FirstLevels[block])
        )
        {
            Functional[] totals =
            [
                .. siblings
                    .Select(child => Total(pair.First, child, pair.Second.Counterpart(term, pair.First)))
                    .OfType<Functional>(),
            ];
            foreach (var total in totals)
                (means[siblings.Key] ??= functionals.Zero()).Add(1.0 / totals.Length, total);
        }
        parentTotals[(pair.Second.Cluster, term)] = means;
        return means;
    }

    private int ParentOf(GroupPair pair, int child)
    {
        if (!parentLevels.TryGetValue((pair.First.Cluster, pair.Second.Cluster), out int[]? parents))
        {
            parents = new int[pair.First.Levels];
            parentLevels[(pair.First.Cluster, pair.Second.Cluster)] = parents;
            for (int block = 0; block < pair.Blocks; block++)
                parents[pair.FirstLevels[block]] = pair.SecondLevels[block];
        }
        return parents[child];
    }

    private static (int, double)[] UserTerm(TermGroup group, int level, int term) =>
        Indices(group.Width).Map(ours => (group.Offset + (level * group.Width) + ours, group.Basis.ToUser[term, ours]));
}
