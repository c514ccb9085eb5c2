using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Expectation propagation for scale mixtures in the working model. Each level's prior is replaced by a normal site,
/// chosen so that the level has the same posterior mean and variance as under its true prior, given the sites of all
/// the others. At that fixed point the gradient in Σ has the same form as for normal components.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#mixtures-in-the-working-model.</remarks>
/// <param name="floored">
/// Keeps each site's precision above a floor. The levels of a lone cluster meet only through β, and mostly need none.
/// </param>
internal sealed class MixturePropagation(UnknownLayout layout, ClusterModel[] clusters, Workers workers, bool floored)
{
    private const int MaxSweeps = 400;
    private const double Settled = 1e-17,
        RoundingError = 1e-10;

    /// <summary>
    /// An outlier's exact site has a negative precision, which can leave its neighbours without a proper cavity.
    /// </summary>
    private const double SafeShare = 0.25;

    private readonly MixtureSites[] sites = Array.ConvertAll(clusters, cluster => new MixtureSites(
        layout,
        cluster,
        workers
    ));

    private readonly double minShare = floored ? SafeShare : double.NegativeInfinity;

    /// <summary>
    /// Where sites are floored the value is not quite the integral of the gradient, so it only guards against long
    /// steps.
    /// </summary>
    public double ValueTolerance => floored ? 0.5 + (0.002 * clusters.Sum(cluster => cluster.Levels)) : 1e-4;

    /// <summary>Null for a cluster with normal components.</summary>
    public MixtureSites? Of(ClusterModel cluster) => Array.Find(sites, own => own.Model == cluster);

    public double[] Shifted(double[] rightSide)
    {
        double[] shifted = [.. rightSide];
        foreach (var cluster in sites)
            cluster.AddShifts(shifted);
        return shifted;
    }

    /// <summary>
    /// Updates all sites at once until they rest, and returns the last solution; null if they do not.
    /// </summary>
    /// <param name="solve">Solves the system with the current sites.</param>
    public NormalPosterior? Converge(ScaleRule[] rules, Func<NormalPosterior?> solve)
    {
        double damping = 1;
        double previous = double.PositiveInfinity;
        for (int sweep = 0; sweep < (minShare < 0 ? MaxSweeps / 10 : MaxSweeps) && solve() is { } posterior; sweep++)
        {
            double change =
                sites.Sum(cluster => cluster.Update(posterior, rules[cluster.Model.Index], damping, minShare))
                / clusters.Sum(cluster => cluster.Levels);
            if (change < Settled || (change < RoundingError && change >= previous))
                return posterior;
            if (!double.IsFinite(change))
                break;
            damping = change > 0.9 * previous ? Math.Max(0.3, 0.7 * damping) : Math.Min(1, 1.05 * damping);
            previous = change;
        }
        foreach (var cluster in sites)
            cluster.Reset();
        return null;
    }

    /// <param name="sign">One for the gradient of minus the log likelihood, and minus one for its own.</param>
    public void AddGradient(Matrix[] lambdas, double sign, Matrix[] byLambda, double[] direct)
    {
        foreach (var cluster in sites)
            cluster.AddGradient(lambdas[cluster.Model.Index], sign, byLambda[cluster.Model.Index], direct);
    }
}
