using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>What can be told from the design alone, whatever the method.</summary>
internal static class DesignChecks
{
    private const int MaxTerms = 64;

    /// <summary>Two thirds of the way to a half turn.</summary>
    private const double FarRound = 2.1;

    public static IEnumerable<Diagnostic> Of(ModelDesign design, ImmutableArray<ResponseRows> responses)
    {
        foreach (var rows in responses)
        {
            if (Aliased(rows.Design.Fixed, rows.Fixed) is [_, ..] dropped)
                yield return FitWarnings.AliasedColumns(rows.Ir, dropped);
            foreach (var predictor in rows.Predictors)
            {
                if (predictor.Basis.Dropped(predictor.Design.Fixed.Length) is [_, ..] own)
                    yield return FitWarnings.AliasedColumns(
                        rows.Ir,
                        own.Map(c => $"{predictor.Ir.Name} {predictor.Design.Fixed[c].Name}")
                    );
            }
            if ((rows.HasFreeDispersion || rows.Ir.HasDispersionFormula) && rows.Count <= rows.Fixed.Width)
                yield return FitErrors.NoResidualFreedom(rows.Ir, rows.Count, rows.Fixed.Width);
            if (
                rows.Ir.Family.Outcomes == OutcomeKind.Angles
                && Circle.MeanDirection(rows.Y) is < -FarRound or > FarRound
                && EndsAtHalfTurn(rows)
            )
                yield return FitWarnings.NearHalfTurn(rows.Ir, Circle.MeanDirection(rows.Y));

            foreach (var terms in rows.Design.Random.Filter(terms => design.Clusters[terms.Cluster].Smooth is null))
            {
                var group = rows.On(terms.Cluster)!;
                var cluster = design.Clusters[terms.Cluster].Ir;
                if (group.PresentLevels == 1)
                    yield return FitErrors.OneLevel(rows.Ir, cluster);
                else if (group.PresentLevels == rows.Count && rows.HasOwnError && cluster.Relation is null)
                    yield return FitErrors.OneRowALevel(
                        rows.Ir,
                        cluster,
                        rows.HasFreeDispersion || rows.Ir.HasDispersionFormula
                    );
                else if (
                    group.PresentLevels <= rows.Fixed.Width
                    && Redundancy.Absorbed(rows, group) is [_, ..] absorbed
                )
                    yield return FitErrors.AbsorbedByFixedEffects(rows.Ir, cluster, absorbed);
            }
        }

        for (int c = 0; c < design.Groupings.Length; c++)
        {
            int terms = responses.Sum(rows => rows.On(c)?.Width ?? 0);
            if (terms > MaxTerms)
                yield return FitErrors.TooManyTerms(design.Clusters[c].Ir, terms, MaxTerms);
            for (int earlier = 0; earlier < c; earlier++)
            {
                if (Redundancy.AreTwins(design, earlier, c))
                    yield return FitWarnings.TwinClusters(design.Clusters[earlier].Ir, design.Clusters[c].Ir);
            }
        }
    }

    public static string[] Aliased(ImmutableArray<DesignColumn> columns, TermGroup group) =>
        group.Basis.Dropped(columns.Length).Map(c => columns[c].Name);

    private static bool EndsAtHalfTurn(ResponseRows rows)
    {
        Span<double> eta = [0];
        rows.Kernel.Link([Math.PI - 1e-6], eta);
        return !(Math.Abs(eta[0]) < 10);
    }
}
