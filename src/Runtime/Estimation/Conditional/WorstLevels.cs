using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Finds single levels that spoil the conditional method, which a mean over the levels would hide. Stage 2 takes each
/// level's likelihood to be normal about its root. Where it shrinks a level far, the true likelihood may say otherwise.
/// </summary>
internal static class WorstLevels
{
    /// <summary>Between the true fall of a level's log likelihood and the normal one.</summary>
    private const double MaxGap = 4;

    /// <summary>In standard errors of the conditional estimate.</summary>
    private const double MaxWeightingShift = 1.5;

    /// <param name="shrunken">Stage 2's predictions of all the coefficients.</param>
    public static Diagnostic[] Misjudged(Problem problem, ResponseRows rows, Linearisation root, double[] shrunken)
    {
        if (rows.Ir.Link.IsLinearNormal || rows.Clusters.IsEmpty)
            return [];

        // A gap is of the third order in the shrinkage, so most fits need no pass over the rows.
        double[] change = Simd.Subtract(shrunken, root.Centre);
        if (
            rows.Ir.Link.Range.IsWholeLine
            && rows.Clusters is [{ Width: 1 } only]
            && !ShrinksFar(rows, only, root, change)
        )
            return [];
        var gaps = new double[rows.Count];
        rows.Sweep(root.Family, vectors: 0, products: false, tile =>
        {
            var atRoot = tile.Spare(0);
            tile.SetLinearPredictor(root.Centre);
            tile.SetDerivatives();
            tile.Eta.CopyTo(atRoot);
            tile.SetLinearPredictor(shrunken);
            var own = gaps.AsSpan(tile.Start, tile.Length);
            rows.Kernel.Score(tile.Rows, own, tile.Spare(1));
            for (int i = 0; i < own.Length; i++)
            {
                double step = tile.Eta[i] - atRoot[i];
                own[i] -= tile.Value[i] + (step * (tile.Score[i] - (tile.Information[i] * step / 2)));
            }
        });

        var group = rows.Groups[0];
        var byLevel = new double[group.Levels];
        for (int row = 0; row < gaps.Length; row++)
            byLevel[group.LevelOfRow![row]] += gaps[row];
        var cluster = problem.Design.Clusters[group.Cluster];
        string[] labels = Indices(group.Levels)
            .Filter(level => !(Math.Abs(byLevel[level]) < MaxGap))
            .Map(level => cluster.Levels[level]);
        return labels.Length == 0 ? [] : [WithinProblems.MisjudgedLevels(rows.Ir, cluster.Ir, labels)];
    }

    /// <summary>The coefficients of the levels that weighing each level by its information would move far.</summary>
    /// <param name="conditional">The variances given the components, which are the smaller part for such a coefficient.</param>
    public static Diagnostic[] Overweighted(
        ResponseRows rows,
        ResponseEstimate estimate,
        double[] conditional,
        double[] unconditional
    )
    {
        double[] shifts = Simd.Subtract(estimate.Fixed, estimate.PooledFixed)
            .Map((gap, i) => conditional[i] < 0.8 * unconditional[i] ? Math.Abs(gap) / Math.Sqrt(unconditional[i]) : 0);
        return Descending(shifts) is [var worst, ..] && shifts[worst] > MaxWeightingShift
            ? [WithinProblems.EqualWeights(rows.Ir, rows.Fixed.Terms[worst].Name, shifts[worst])]
            : [];
    }

    private static bool ShrinksFar(ResponseRows rows, TermGroup group, Linearisation root, double[] change)
    {
        double[] weighted = rows.Multiply(root.Products, change);
        var information = rows.Pair(group, group).Of(root.Products);
        for (int level = 0; level < group.Levels; level++)
        {
            double step = Math.Abs(weighted[group.Offset + level] / information[level]);
            if (step > 1 || information[level] * step * step * step > MaxGap)
                return true;
        }
        return false;
    }
}
