using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// With one record for each animal or species, the relationships may explain all the spread. The likelihood then rises
/// to λ = 0, where the equations do not exist, and a search stops only once rounding has spoilt its derivatives.
/// </summary>
internal static class VanishingDispersion
{
    /// <summary>Shares of the response's variance: one that counts as zero, and one that costs few digits.</summary>
    private const double Vanished = 1e-4,
        Held = 1e-7;

    /// <summary>A larger fall of the log likelihood means that the data does determine so small a λ.</summary>
    private const double MaxLoss = 0.01;

    /// <summary>The optimum with each such λ held just above zero.</summary>
    /// <param name="interior">The start of the search, at which λ is of the size of the response's variance.</param>
    /// <param name="parameterOf">That of a response's log λ.</param>
    public static Optimum Hold(
        Problem problem,
        Objective objective,
        Optimum optimum,
        double[] interior,
        int[] free,
        Func<int, int> parameterOf
    )
    {
        int[] vanished = Indices(problem.Responses.Length)
            .Filter(r => Relatives(problem, r) is not null)
            .Map(parameterOf)
            .Filter(p => optimum.X[p] - interior[p] < Math.Log(Vanished));
        if (vanished.Length == 0)
            return optimum;
        double[] start = optimum.X.Map((own, p) => vanished.Contains(p) ? interior[p] + Math.Log(Held) : own);
        int[] rest = free.Filter(p => !vanished.Contains(p));
        var subspace = new Subspace(objective, start, rest);
        double[] inside = rest.Map(p => interior[p]);
        var metric = subspace.ApproximateHessian(subspace.Start) + (1e-3 * subspace.ApproximateHessian(inside));
        var search = new Search(subspace.EvaluateInformed(subspace.Start), metric.Inverse());
        var held = subspace.Embed(Minimiser.Minimise(subspace, inside, search));

        // Below the held λ the search's own value may be all rounding.
        bool isSpoilt = Array.Exists(vanished, p => optimum.X[p] < start[p]);
        return isSpoilt || held.Value < optimum.Value + MaxLoss ? held : optimum;
    }

    /// <summary>The related cluster that has left a response no λ, if one has.</summary>
    public static ClusterModel? Cause(Problem problem, Estimates estimates, int response)
    {
        var own = estimates.Responses[response];
        if (Relatives(problem, response) is not { } cluster || own.LogDispersionError is > 0 and < 1)
            return null;
        double[] variances = cluster.Lambda(estimates.Optimum.X).Gram().Diagonal();
        double variance = cluster.Terms.Map((term, t) => term.Response == response ? variances[t] : 0).Sum();
        return own.Dispersion < Vanished * variance ? cluster : null;
    }

    private static ClusterModel? Relatives(Problem problem, int response) =>
        problem.Responses[response] is { HasFreeDispersion: true } rows && problem.ThinRelatedLevels(rows) is { } thin
            ? problem.Components.Clusters[thin.Cluster]
            : null;
}
