using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>How much a model needs the restricted likelihood, and where that does harm.</summary>
internal static class RestrictionNeed
{
    private const double MinTrials = 4.5;
    private const double MaxOvershoot = 0.1;

    /// <summary>
    /// Maximum likelihood makes a standard deviation too small by about half the ratio of the coefficients that the
    /// levels absorb to the levels. Below the first ratio that does not show, and above the second it matters.
    /// </summary>
    public const double NegligibleRatio = 0.01,
        HarmfulRatio = 0.05;

    /// <param name="absorbed">For each response, how many of its coefficients the levels absorb.</param>
    public static double Ratio(Problem problem, int[] absorbed) =>
        problem.Responses.All(rows => HasFewTrials(problem, rows)) ? 0 : AbsorbedRatio(problem, absorbed);

    /// <summary>
    /// With few binary rows a level, every coefficient's scale grows with σ, which the restriction rewards. Maximum
    /// likelihood then errs upwards already, and the restriction would add to that.
    /// </summary>
    private static bool HasFewTrials(Problem problem, ResponseRows rows) => MeanTrials(problem, rows) < MinTrials;

    /// <summary>
    /// In a level. Null unless the response is a share of trials with one cluster, or with related levels of few rows.
    /// </summary>
    private static double? MeanTrials(Problem problem, ResponseRows rows) =>
        rows.Ir.Family.Outcomes == OutcomeKind.Proportions
        && (rows.Groupings() is [var lone] ? lone : problem.ThinRelatedLevels(rows)) is { } only
            ? (rows.Weights is null ? rows.Count : Simd.Sum(rows.Weights)) / only.PresentLevels
            : null;

    /// <summary>
    /// With some more trials the restriction is still needed for the tests. In the calibration it then makes σ̂ too
    /// large by about 50 × ratio / trials².
    /// </summary>
    public static Diagnostic[] Overshoots(Problem problem, int[] absorbed)
    {
        List<Diagnostic> warnings = [];
        foreach (var (r, rows) in problem.Responses.Index())
        {
            if (MeanTrials(problem, rows) is not { } trials)
                continue;
            var group = rows.Groupings()[0];
            if (50 * absorbed[r] / EffectiveLevels(group) / (trials * trials) > MaxOvershoot)
                warnings.Add(IntegralProblems.Overshoot(rows.Ir, problem.Components.Clusters[group.Cluster].Ir));
        }
        return [.. warnings];
    }

    /// <summary>
    /// The worst over the clusters, and over the dispersions, where every coefficient counts against the rows.
    /// </summary>
    private static double AbsorbedRatio(Problem problem, int[] absorbed)
    {
        double ratio = 0;
        for (int r = 0; r < absorbed.Length; r++)
        {
            var rows = problem.Responses[r];
            foreach (var group in rows.Groupings())
                ratio = Math.Max(ratio, absorbed[r] / EffectiveLevels(group));
            if (rows.HasFreeDispersion || rows.Ir.HasDispersionFormula || rows.FreeShape is not null)
                ratio = Math.Max(ratio, (double)rows.Fixed.Width / rows.Count);
        }
        return ratio;
    }

    /// <summary>A level far smaller than the average one counts for less than a whole.</summary>
    private static double EffectiveLevels(TermGroup group)
    {
        double average = (double)group.LevelOfRow!.Length / group.PresentLevels;
        double count = 0;
        foreach (int rows in group.RowsOfLevel)
            count += Math.Min(1, 4 * rows / average);
        return count;
    }
}
