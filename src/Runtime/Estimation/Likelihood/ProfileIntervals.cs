using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Likelihood intervals for any smooth function g of the parameters. Wherever -ℓ + ρ (g - c)² / 2 is least, -ℓ is least
/// for that value of g, so the point lies on the profile. The target c moves until the deviance there reaches the χ²
/// quantile.
/// </summary>
internal sealed class ProfileIntervals(MarginalLikelihood likelihood, Optimum optimum) : IProfileLikelihood
{
    private const double Stiffness = 100,
        MaxMiss = 0.5,
        Tolerance = 1e-4;
    private const int MaxTargets = 40;

    private readonly Matrix covariance = (
        optimum with
        {
            Axes = [.. optimum.Axes.Map(axis => axis with { Length = Math.Min(axis.Length, 10) })],
        }
    ).Covariance();

    public ParameterLayout Layout => likelihood.Layout;

    public int Failures { get; private set; }

    /// <summary>
    /// An end is the end of the range if the deviance does not reach the quantile there, or NaN if the search fails.
    /// </summary>
    /// <param name="scale">About one standard error of g, for an estimate that has none.</param>
    public IntervalEstimate Refine(
        IntervalEstimate estimate,
        Func<double[], double> function,
        double low,
        double high,
        double scale = double.NaN
    )
    {
        bool interior = estimate.StandardError > 0 && estimate.Value > low && estimate.Value < high;
        scale =
            !interior ? scale
            : double.IsFinite(low)
                ? Math.Min(estimate.StandardError, Math.Max(estimate.Value - low, 0.1 * estimate.StandardError))
            : estimate.StandardError;
        if (!(scale > 0))
            return estimate;
        return estimate with
        {
            Lower = estimate.Value <= low ? low : End(estimate.Value, function, -scale, low, interior),
            Upper = estimate.Value >= high ? high : End(estimate.Value, function, scale, high, interior),
        };
    }

    private double End(double estimate, Func<double[], double> function, double unit, double limit, bool interior)
    {
        // Distances are in units away from the estimate, and the root of the deviance is nearly linear in them.
        double reach = (limit - estimate) / unit;
        double target = Math.Min(Tails.Normal95, reach);
        (double Target, double Root) inside = (0, 0);
        (double Target, double Root) outside = (double.PositiveInfinity, double.NaN);
        double[] x = interior ? optimum.X : likelihood.Start.X;
        for (int trial = 0; trial < MaxTargets; trial++)
        {
            var penalised = new Penalised(
                likelihood,
                point => ((function(point) - estimate) / unit) - target,
                covariance.Diagonal()
            );
            var search = QuasiNewton.Descend(penalised, penalised.SearchFrom(x, covariance), tolerance: 1e-8);
            double miss = penalised.Miss(search.Point.X);
            // A search that stops far from its target has met a wall, and says nothing of the deviance there.
            double root =
                search.Point.IsFinite && Math.Abs(miss) < MaxMiss
                    ? Math.Sqrt(Math.Max(0, (2 * (search.Point.Value - optimum.Value)) - (Stiffness * miss * miss)))
                    : double.PositiveInfinity;
            if (Math.Abs(root - Tails.Normal95) < Tolerance)
                return estimate + (unit * (target + miss) * Tails.Normal95 / root);
            if (root < Tails.Normal95 && (target >= reach || target > 1e5))
                return limit;

            if (root < Tails.Normal95)
            {
                inside = (target, root);
                x = search.Point.X;
            }
            else
                outside = (target, root);
            double share = double.IsFinite(outside.Root)
                ? Math.Clamp((Tails.Normal95 - inside.Root) / (outside.Root - inside.Root), 0.02, 0.995)
                : 0.5;
            target = double.IsFinite(outside.Target)
                ? inside.Target + (share * (outside.Target - inside.Target))
                : Math.Min(reach, target * Math.Min(4, Math.Pow(Tails.Normal95 / root, trial + 1.0)));
        }
        Failures++;
        return double.NaN;
    }

    private sealed class Penalised(Objective inner, Func<double[], double> miss, double[] variances) : Objective
    {
        public override double ValueTolerance => inner.ValueTolerance;

        public double Miss(double[] x) => miss(x);

        public override double MaxStep(int parameter) => inner.MaxStep(parameter);

        public override Matrix ApproximateHessian(double[] x) => inner.ApproximateHessian(x);

        public override Point Evaluate(double[] x)
        {
            var point = inner.Evaluate(x);
            double distance = miss(x);
            return new Point(
                x,
                point.Value + (Stiffness * distance * distance / 2),
                Simd.Axpy(Stiffness * distance, Slope(x), point.Gradient)
            );
        }

        /// <summary>
        /// The likelihood's inverse Hessian with the penalty added, by Sherman and Morrison's formula.
        /// </summary>
        public Search SearchFrom(double[] x, Matrix covariance)
        {
            double[] slope = Slope(x);
            double[] sd = covariance * slope;
            return new Search(
                Evaluate(x),
                covariance - (Stiffness / (1 + (Stiffness * Simd.Dot(slope, sd))) * Matrix.Outer(sd, sd))
            );
        }

        private double[] Slope(double[] x) =>
            x.Map(
                (value, i) =>
                {
                    double step = 1e-5 * Math.Sqrt(variances[i]);
                    double[] above = [.. x];
                    double[] below = [.. x];
                    above[i] = value + step;
                    below[i] = value - step;
                    return (miss(above) - miss(below)) / (above[i] - below[i]);
                }
            );
    }
}
