using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>The mean of a response over all levels, E g⁻¹(η + z'b), on the scale of the link.</summary>
internal static class PopulationAverage
{
    /// <summary>
    /// NaN where the mean need not exist: an unbounded inverse link may outgrow a heavy tail, as the exponential does
    /// Student's t, and components may carry η out of its range.
    /// </summary>
    /// <param name="hasHeavyTails">The mixture stands for one whose scale has no bound.</param>
    public static double Link(FamilyIr family, LinkScale link, double eta, NormalMixture components, bool hasHeavyTails)
    {
        if (link.Form == LinkForm.Identity || components.Variance == 0)
            return eta;
        bool isAngle = family.Outcomes == OutcomeKind.Angles;
        bool isBounded = isAngle || double.IsFinite(family.Support.High - family.Support.Low);
        if (
            (hasHeavyTails && !isBounded)
            || components.Above(link.Range.High - eta) + components.Above(eta - link.Range.Low) > 1e-6
        )
            return double.NaN;
        if (link.Form == LinkForm.Log)
            return eta
                + Simd.Softmax([.. components.Parts.Select(part => Math.Log(part.Weight) + (part.Variance / 2))]);

        var (nodes, weights) = components.Rule();
        double[] points = Array.ConvertAll(nodes, node => eta + node);
        double[] means = link.Means(points).Values;
        double Average(Func<double, double> of) =>
            means.Select((mean, k) => link.Range.Contains(points[k]) ? weights[k] * of(mean) : 0).Sum();
        return link.Link(isAngle ? Math.Atan2(Average(Math.Sin), Average(Math.Cos)) : Average(mean => mean));
    }
}
