using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// How far a rule of another kind would move a fit: one Newton step with the gradient of expectation propagation, whose
/// sites refine their own rules. Two Hermite rules that agree are no proof, as both can miss the same step.
/// </summary>
/// <param name="Cluster">
/// With <paramref name="Term"/>, the standard deviation that changes by the largest share.
/// </param>
/// <param name="Change">That share, counted only where it is more than a tenth of a standard error.</param>
/// <param name="Shift">The largest change of any parameter, in its standard errors.</param>
internal sealed record IntegralCheck(ClusterModel Cluster, int Term, double Change, double Shift)
{
    /// <summary>The check is skipped where one sweep over the sites would visit more rows than this.</summary>
    private const double MaxKernelCalls = 5e8;

    private const int MaxPoints = 20_000;

    /// <summary>Enough to warn of.</summary>
    public bool IsRough => Math.Abs(Change) > 0.05 || Shift > 0.5;

    /// <summary>Enough to pay for the better integral, where that is affordable.</summary>
    public bool IsVisible => Math.Abs(Change) > 0.01 || Shift > 0.15;

    /// <summary>Null if the check is too costly, or has no answer.</summary>
    /// <param name="covariance">Of all the parameters.</param>
    public static IntegralCheck? Of(Problem problem, MarginalLikelihood likelihood, Point point, Matrix covariance)
    {
        var own = likelihood.Integrator;
        if (Judge(problem, likelihood) is not { } judge)
            return null;
        likelihood.Integrator = judge;
        var other = likelihood.Evaluate(point.X);
        likelihood.Integrator = own;
        if (!other.IsFinite)
            return null;

        double[] step = covariance * Simd.Subtract(point.Gradient, other.Gradient);
        double shift = 0;
        for (int i = 0; i < step.Length; i++)
            shift = Math.Max(shift, covariance[i, i] > 0 ? Math.Abs(step[i]) / Math.Sqrt(covariance[i, i]) : 0);

        var check = new IntegralCheck(problem.Components.Clusters[0], 0, 0, shift);
        foreach (var cluster in problem.Components.Groupings)
        {
            var lambda = cluster.UserLambda(point.X);
            var moved = cluster.UserLambda(Simd.Add(point.X, step));
            for (int t = 0; t < cluster.Terms.Length; t++)
            {
                double sd = Math.Sqrt(Simd.Dot(lambda.Row(t), lambda.Row(t)));
                double change = Math.Sqrt(Simd.Dot(moved.Row(t), moved.Row(t))) - sd;
                if (
                    Math.Abs(change) > Math.Abs(check.Change) * sd
                    && Math.Abs(change) > 0.1 * SdError(cluster, t, point.X, covariance)
                )
                    check = new IntegralCheck(cluster, t, change / sd, shift);
            }
        }
        return check;
    }

    /// <summary>
    /// The same for expectation propagation itself, from the slope of its pair correction along each standard
    /// deviation. Null where no two sites of a response share a level, which leaves nothing to correct.
    /// </summary>
    public static IntegralCheck? OfSites(
        Problem problem,
        MarginalLikelihood likelihood,
        ExpectationPropagation sites,
        double[] x,
        Matrix covariance
    )
    {
        const double Step = 0.25;
        if (!problem.Responses.Any(rows => rows.Clusters.Length > 1))
            return null;
        double correction = sites.PairCorrection(likelihood.ValuesAt(x));
        IntegralCheck? worst = null;
        foreach (var cluster in problem.Components.Groupings)
        {
            for (int t = 0; t < cluster.Terms.Length && Math.Abs(correction) > 0.05; t++)
            {
                double sd = Math.Sqrt(cluster.UserLambda(x).Gram()[t, t]);
                double error = SdError(cluster, t, x, covariance);
                if (cluster.Terms[t].Group.Width > 1 || !(error > 0 && error < sd))
                    continue;
                double[] beside = Simd.Axpy(Step / error, covariance * SdSlope(cluster, t, x, covariance), x);
                double shift = (sites.PairCorrection(likelihood.ValuesAt(beside)) - correction) / Step;
                if (Math.Abs(shift) > (worst?.Shift ?? 0.1))
                    worst = new IntegralCheck(cluster, t, shift * error / sd, Math.Abs(shift));
            }
        }
        return worst;
    }

    /// <summary>
    /// Where ep does not take the model, a small Hermite rule can still judge Laplace's approximation.
    /// </summary>
    private static IIntegrator? Judge(Problem problem, MarginalLikelihood likelihood)
    {
        const int Nodes = 5;
        if (ExpectationPropagation.Obstacle(problem) is null)
            return ExpectationPropagation.TypicalKernelCalls(problem) > MaxKernelCalls
                ? null
                : likelihood.Propagation(new() { Tolerance = 1e-3 });
        double points = Math.Pow(Nodes, problem.Components.Dimensions);
        bool suits =
            likelihood.Integrator is LaplaceApproximation
            && Units.Obstacle(problem) is null
            && points <= MaxPoints
            && points * problem.Observations <= MaxKernelCalls;
        return suits
            ? new AdaptiveQuadrature(
                problem,
                likelihood.Laplace.Equations,
                likelihood.Layout,
                likelihood.Integrator,
                Nodes
            )
            : null;
    }

    private static double SdError(ClusterModel cluster, int term, double[] x, Matrix covariance)
    {
        double[] slope = SdSlope(cluster, term, x, covariance);
        return Math.Sqrt(Simd.Dot(slope, covariance * slope));
    }

    private static double[] SdSlope(ClusterModel cluster, int term, double[] x, Matrix covariance)
    {
        double Sd(double[] at) => Math.Sqrt(cluster.UserLambda(at).Gram()[term, term]);
        var slope = new double[x.Length];
        for (int p = cluster.Offset; p < cluster.MixtureOffset; p++)
        {
            double[] beside = [.. x];
            double step = 1e-4 * Math.Sqrt(covariance[p, p]);
            beside[p] += step;
            slope[p] = step > 0 ? (Sd(beside) - Sd(x)) / step : 0;
        }
        return slope;
    }
}
