using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// A start for a linear normal model with large crossed clusters, where the conditional fit would cost as much as the
/// likelihood's whole search. It factors nothing large: the terms are fitted in turn, each as if the others were known.
/// </summary>
internal static class RoughStart
{
    private const int ManyLevels = 200,
        RowsAnEffect = 4,
        Rounds = 6;

    /// <summary>
    /// If less than this share of the spread is left, the levels may explain all of it, which the conditional fit must
    /// judge.
    /// </summary>
    private const double MinShareLeft = 1e-2;

    /// <summary>Null if the model is not of that kind.</summary>
    public static LikelihoodStart? For(Problem problem)
    {
        bool suits =
            problem.IsLinearNormal
            && !problem.Components.HasMixture
            && problem.Components.Smooths.Length == 0
            && problem.Responses.All(rows => rows.Count > RowsAnEffect * rows.CoefficientCount)
            && problem.Responses.Any(rows =>
                Array.Exists(rows.CrossedPairs(), pair => pair.Second.PresentLevels >= ManyLevels)
            );
        var fits = suits ? problem.Responses.Map(Backfit) : [];
        if (!suits || Array.Exists(fits, fit => fit is null))
            return null;

        var layout = new ParameterLayout(problem);
        var x = new double[layout.Count];
        var information = problem.Components.MeanInformation(fits.Map(fit => fit!.Model.Products));
        foreach (var cluster in problem.Components.Clusters)
        {
            double[] variances = cluster.Terms.Map(
                (term, t) =>
                    Math.Max(
                        fits[term.Response]!.Variances[term.Group.Offset + term.Index],
                        LikelihoodStart.Inflation / information[cluster.Index][t, t]
                    )
            );
            cluster.Start(Matrix.Of(variances.Length, variances.Length, (i, j) => i == j ? variances[i] : 0), x);
        }
        for (int r = 0; r < fits.Length; r++)
        {
            problem.Responses[r].Fixed.Of(fits[r]!.Model.Centre).CopyTo(layout.Fixed(x, r));
            foreach (var (_, index) in layout.Nuisances[r])
                x[index] = Math.Log(fits[r]!.Model.Family.Dispersion);
        }
        return new LikelihoodStart(x, [.. fits.Map(fit => fit!.Model)], information, null);
    }

    private static Backfitted? Backfit(ResponseRows rows)
    {
        var pooled = StageOne.Pooled(rows).Model;
        double[] change = new double[rows.CoefficientCount];
        double[] variances = new double[rows.CoefficientCount];
        double[] residual = pooled.Score;
        var fixedInverse = rows.FixedBlock(pooled.Products).Inverse();
        double share = 1;
        for (int round = 0; round < Rounds; round++)
        {
            double used = rows.Fixed.Width;
            foreach (var group in rows.Clusters)
            {
                for (int term = 0; term < group.Width; term++)
                {
                    used += Update(
                        group,
                        term,
                        rows.Pair(group, group).Of(pooled.Products),
                        residual,
                        share,
                        change,
                        ref variances[group.Offset + term]
                    );
                    residual = Simd.Subtract(pooled.Score, rows.Multiply(pooled.Products, change));
                }
            }
            Simd.AddScaled(rows.Fixed.Of(change), 1, fixedInverse * rows.Fixed.Of(residual));
            residual = Simd.Subtract(pooled.Score, rows.Multiply(pooled.Products, change));
            double left =
                (pooled.Pearson - Simd.Dot(change, pooled.Score) - Simd.Dot(change, residual)) / (rows.Count - used);
            if (!(left > MinShareLeft * pooled.Pearson / rows.Count))
                return null;
            share = rows.HasFreeDispersion && !rows.Ir.Family.HasShapingDispersion ? left : 1;
        }
        return new Backfitted(
            Linearisation.At(
                rows,
                Simd.Add(pooled.Centre, change),
                pooled.Family with
                {
                    Dispersion = share * pooled.Family.Dispersion,
                }
            ),
            variances
        );
    }

    /// <summary>
    /// Refits one term's level effects, then its variance as their sum of squares over their effective number, which it
    /// returns. Their mean is left to β, with which it would otherwise trade places for hundreds of rounds.
    /// </summary>
    /// <param name="share">λ, as a share of that in the cross products.</param>
    private static double Update(
        TermGroup group,
        int term,
        ReadOnlySpan<double> blocks,
        double[] residual,
        double share,
        double[] effects,
        ref double variance
    )
    {
        int width = group.Width;
        int first = group.Offset + term;
        if (!(variance > 0))
            variance = 1e-100 + (Simd.Dot(group.Of(residual), group.Of(residual)) / Simd.Dot(blocks, blocks));
        double sum = 0,
            squares = 0,
            effective = 0;
        for (int level = 0, at = first; level < group.Levels; level++, at += width)
        {
            double information = blocks[(((level * width) + term) * width) + term];
            double precision = information + (share / variance);
            effects[at] = (residual[at] + (information * effects[at])) / precision;
            sum = sum + effects[at];
            effective = effective + (information / precision);
        }
        for (int level = 0, at = first; level < group.Levels; level++, at += width)
        {
            effects[at] -= group.RowsOfLevel[level] > 0 ? sum / group.PresentLevels : 0;
            squares += effects[at] * effects[at];
        }
        variance = squares / effective;
        return effective;
    }

    /// <param name="Variances">Each term's stands where its first level's coefficient would.</param>
    private sealed record Backfitted(Linearisation Model, double[] Variances);
}
