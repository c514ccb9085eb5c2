using CondInf.Model.Ir;
using CondInf.Runtime.Structure;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace CondInf.Runtime.Answers;

/// <summary>The distribution of a new observation: its family's, averaged over what is unknown of η.</summary>
internal sealed class PredictiveDistribution(
    FamilyIr family,
    LinkScale link,
    ResponseDistribution distribution,
    double centre,
    NormalMixture unknown,
    double weight
)
{
    private const double Negligible = 1e-8,
        MaxOutsideRange = 1e-3;

    private static readonly (double Node, double Weight)[] Legendre =
    [
        (-0.906179845938664, 0.236926885056189),
        (-0.538469310105683, 0.478628670499366),
        (0, 0.568888888888889),
        (0.538469310105683, 0.478628670499366),
        (0.906179845938664, 0.236926885056189),
    ];

    private static readonly double[] AboutCentre = [-60, -8, -4, -2, 0, 2, 4, 8, 60],
        AboutStep = [-6, -2.5, 0, 2.5, 6];

    private readonly double sd = Math.Sqrt(unknown.Variance),
        noise = Math.Sqrt(link.WorkingVariance(centre, weight)),
        direction = link.Mean(centre).Slope < 0 ? -1 : 1;

    /// <summary>The gap between neighbouring values, or zero if there is none.</summary>
    private double Grain =>
        family.Outcomes switch
        {
            OutcomeKind.Counts => 1,
            OutcomeKind.Proportions => 1 / Math.Max(1, Math.Round(weight)),
            _ => 0,
        };

    /// <summary>The least y with P(Y ≤ y) ≥ probability. NaN if η may well lie outside the link's range.</summary>
    public double Quantile(double probability)
    {
        if (sd == 0)
            return distribution.Quantile(probability, centre, weight);
        double z = Normal.InvCDF(0, 1, probability);
        if (
            unknown.Above(link.Range.High - centre) + unknown.Above(centre - link.Range.Low) > MaxOutsideRange
            || double.IsNaN(Along(z))
        )
            return double.NaN;
        if (Grain > 0)
            return LeastCount(Math.Round(Along(z) / Grain), probability) / Math.Round(1 / Grain);
        if (family.Support.IncludesLow && Cdf(family.Support.Low) >= probability)
            return family.Support.Low;

        double Gap(double t) => Normal.InvCDF(0, 1, Math.Clamp(Cdf(Along(t)), 1e-12, 1 - 1e-12)) - z;
        foreach (double width in (ReadOnlySpan<double>)[0.3, 1.5, 5])
        {
            if (
                Gap(z - width) * Gap(z + width) <= 0
                && Brent.TryFindRoot(Gap, z - width, z + width, 1e-5, 60, out double root)
            )
                return Along(root);
        }
        return double.NaN;
    }

    /// <summary>
    /// P(Y ≤ y). Given η it is a step near g(y), which may be far narrower than the law of η, so panels follow both.
    /// </summary>
    public double Cdf(double y)
    {
        double step = link.Link(y + (Grain / 2));
        double width = Math.Sqrt(link.WorkingVariance(step, weight));
        double sum = 0;
        double total = 0;
        double[] edges =
        [
            .. AboutCentre
                .Select(k => centre + (k * sd))
                .Concat(AboutStep.Select(k => step + (k * width)))
                .Where(double.IsFinite)
                .Select(edge => Math.Clamp(edge, link.Range.Low, link.Range.High))
                .Distinct()
                .Order(),
        ];
        foreach (var (low, high) in edges.Zip(edges.Skip(1)))
        {
            double mass = unknown.Above(low - centre) - unknown.Above(high - centre);
            double inside = 0;
            double shares = 0;
            foreach (var (node, nodeWeight) in mass > Negligible ? Legendre : [])
            {
                double eta = ((low + high) / 2) + (node * (high - low) / 2);
                double share = nodeWeight * unknown.Density(eta - centre);
                double given = distribution.Cdf(y, eta, weight).AtOrBelow;

                // The family has no distribution where its mean overflows, far on one side of the step.
                inside +=
                    share
                    * (
                        double.IsNaN(given)
                            ? direction * (eta - centre) > 0
                                ? 0
                                : 1
                            : given
                    );
                shares += share;
            }
            (sum, total) = shares > 0 ? (sum + (mass * inside / shares), total + mass) : (sum, total);
        }
        return sum / total;
    }

    /// <summary>
    /// A path through the support on which t is roughly the normal score of y. It splits t between η and the
    /// observation.
    /// </summary>
    private double Along(double t)
    {
        double whole = double.Hypot(sd, noise);
        double eta = centre + (direction * t * sd * sd / whole);
        return distribution.Quantile(
            Normal.CDF(0, 1, t * noise / whole),
            Math.Clamp(
                eta,
                centre - (0.999 * (centre - link.Range.Low)),
                centre + (0.999 * (link.Range.High - centre))
            ),
            weight
        );
    }

    /// <summary>Gallops from a guess until the answer is bracketed, and then halves.</summary>
    private double LeastCount(double guess, double probability)
    {
        bool Reaches(double count) =>
            count * Grain >= family.Support.Low
            && (count * Grain > family.Support.High - (Grain / 2) || Cdf(count * Grain) >= probability);
        bool reached = Reaches(guess);
        double near = guess;
        double stride = reached ? -1 : 1;
        for (; Math.Abs(stride) < 1e12 && Reaches(near + stride) == reached; stride *= 2)
            near += stride;
        var low = Math.Min(near, near + stride);
        var high = Math.Max(near, near + stride);
        while (high - low > 1 && Math.Floor((low + high) / 2) is var middle)
            (low, high) = Reaches(middle) ? (low, middle) : (middle, high);
        return Math.Abs(stride) < 1e12 ? high : double.NaN;
    }
}
