using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>What a reader of one response's conditional fit must be told.</summary>
internal static class ConditionalWarnings
{
    public static IEnumerable<Diagnostic> Of(
        Problem problem,
        Identification identification,
        ResponseRoot root,
        Adequacy adequacy
    )
    {
        var rows = identification.System.Rows;
        if (!root.Converged)
            yield return FitWarnings.NoRoot(rows.Ir);

        foreach (var group in rows.Clusters)
        {
            var cluster = problem.Design.Clusters[group.Cluster];
            string[] Labels(int[] levels)
            {
                Array.Sort(levels);
                return levels.Map(level => cluster.Levels[level]);
            }
            if (
                Labels(root.Separated.Filter(level => level.Cluster == group.Cluster).Map(level => level.Index))
                is [_, ..] separated
            )
                yield return FitWarnings.SeparatedLevels(rows.Ir, cluster.Ir, separated, group.PresentLevels);
            if (Labels(identification.Effects.Deficient(group)) is [_, ..] deficient)
                yield return FitWarnings.UnidentifiedSlopes(rows.Ir, cluster.Ir, deficient, group.PresentLevels);
        }

        foreach (var pair in rows.CrossedPairs())
        {
            int parts = new LevelGraph(
                [pair.First.Levels, pair.Second.Levels],
                [new LevelLinks(0, pair.FirstLevels, 1, pair.SecondLevels)]
            )
                .BreadthFirst()
                .Parts;
            if (parts > CommonParentLevels(rows, pair))
                yield return FitWarnings.DisconnectedClusters(
                    rows.Ir,
                    problem.Design.Clusters[pair.First.Cluster].Ir,
                    problem.Design.Clusters[pair.Second.Cluster].Ir,
                    parts
                );
        }

        if (adequacy.IsBiased)
        {
            var biased = Indices(adequacy.Biases.Length).Filter(i => Math.Abs(adequacy.Biases[i]) > Adequacy.MaxBias);
            bool discrete = rows.Ir.Family.Outcomes is OutcomeKind.Counts or OutcomeKind.Proportions;
            yield return FitWarnings.TooLittleInformation(
                rows.Ir,
                adequacy.IsSkewed ? (discrete ? -1 : 0) : null,
                Descending(biased.Map(i => Math.Abs(adequacy.Biases[i])))
                    .Map(k => (rows.Fixed.Terms[biased[k]].Name, adequacy.Biases[biased[k]]))
            );
        }
        if (adequacy.Imprecise is [_, ..] imprecise)
            yield return FitWarnings.LostPrecision(
                rows.Ir,
                imprecise.Map(i => rows.Fixed.Terms[i].Name),
                Math.Sqrt(adequacy.Inflations.Max())
            );
    }

    /// <summary>Clusters that cross only within the levels of a modelled parent are in parts by design.</summary>
    private static int CommonParentLevels(ResponseRows rows, GroupPair crossed) =>
        rows.NestedPairs()
            .Filter(pair => pair.First.Cluster == crossed.First.Cluster || pair.First.Cluster == crossed.Second.Cluster)
            .GroupBy(pair => pair.Second.Cluster)
            .Where(parent => parent.Count() == 2)
            .Select(parent => parent.First().Second.PresentLevels)
            .DefaultIfEmpty(1)
            .Max();
}
