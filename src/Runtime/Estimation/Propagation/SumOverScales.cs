using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Expectation propagation for a mixture on a lone cluster. Its levels are independent, so each one's likelihood is a
/// sum over the scale of normal ones. That is exact where a normal site for the prior would not be.
/// </summary>
internal sealed class SumOverScales(
    Problem problem,
    MixedModelEquations equations,
    ParameterLayout layout,
    ConditionalModes start,
    PropagationOptions options
) : IIntegrator
{
    /// <summary>Each scale keeps sites of its own.</summary>
    private const long MaxObservations = 200_000;

    /// <summary>A scale with less probability than this needs fewer digits in proportion.</summary>
    private const double FullWeight = 0.02;

    private readonly ClusterModel cluster = problem.Components.Clusters[0];
    private ExpectationPropagation[] byScale = [];
    private int typical;

    public double KernelCalls => Math.Max(1, byScale.Length) * ExpectationPropagation.TypicalKernelCalls(problem);

    public double ValueTolerance => 1e-3;

    public ConditionalModes Modes => byScale.Length == 0 ? start : byScale[typical].Modes;

    public static bool Takes(Problem problem) =>
        problem.Components.Clusters is [{ Mixture: not null }] && problem.Observations <= MaxObservations;

    public double Integrate(ParameterValues parameters, LikelihoodGradient gradient)
    {
        if (Weigh(parameters) is not var (value, weights, _))
            return double.NaN;
        var rule = parameters.Rules[0];
        for (int k = 0; k < rule.Count; k++)
        {
            var scaled = Scaled(parameters, k);
            var part = gradient.NewPart();
            double[] own = [.. weights.Row(k)];
            byScale[k].AddGradient(scaled, own, part);
            gradient.AddAtScale(part, cluster, scaled.Lambdas[0], rule, k, Simd.Sum(own));
        }
        return value;
    }

    public Posterior[]? Posteriors(ParameterValues parameters)
    {
        if (Weigh(parameters) is not var (_, weights, given))
            return null;
        double[] scales = parameters.Rules[0].Scales;
        var posterior = new Posterior(cluster.Levels, cluster.Unknowns)
        {
            OutlierWeights = weights.Transposed() * scales,
        };
        for (int level = 0; level < cluster.Levels; level++)
        {
            var mean = posterior.Mean(level);
            var covariance = posterior.Covariance(level);
            for (int k = 0; k < scales.Length; k++)
            {
                var own = given[k].Mean(level);
                Simd.AddScaled(mean, weights[k, level] * Math.Sqrt(scales[k]), own);
                Simd.AddScaled(
                    covariance,
                    weights[k, level] * scales[k],
                    Simd.Add(given[k].Covariance(level), Matrix.Outer(own, own).Values)
                );
            }
            Simd.AddScaled(covariance, -1, Matrix.Outer(mean, mean).Values);
        }
        return [posterior];
    }

    private ExpectationPropagation AtScale(double laxity)
    {
        double tolerance = Math.Max(options.Tolerance, Math.Min(1e-2, options.Tolerance * laxity * laxity));
        return new(
            problem,
            equations,
            layout,
            start,
            options with
            {
                AreScalesGiven = true,
                Laxity = laxity,
                Tolerance = tolerance,
            }
        );
    }

    private static ParameterValues Scaled(ParameterValues parameters, int k) =>
        parameters with
        {
            Lambdas = [Math.Sqrt(parameters.Rules[0].Scales[k]) * parameters.Lambdas[0]],
        };

    /// <summary>
    /// The log likelihood, each level's posterior over the scale with a row for each scale, and its u given each.
    /// </summary>
    private (double Value, Matrix Weights, Posterior[] Given)? Weigh(ParameterValues parameters)
    {
        var rule = parameters.Rules[0];
        if (byScale.Length == 0)
        {
            typical = Descending(rule.LogWeights)[0];
            byScale = rule.LogWeights.Map(logWeight => AtScale(Math.Max(1, FullWeight / Math.Exp(logWeight))));
        }
        var weights = new Matrix(cluster.Levels, rule.Count);
        var given = new Posterior[rule.Count];
        for (int k = 0; k < rule.Count; k++)
        {
            if (byScale[k].ByLevel(Scaled(parameters, k)) is not var (logIntegrals, posterior))
                return null;
            given[k] = posterior;
            for (int level = 0; level < cluster.Levels; level++)
                weights[level, k] = rule.LogWeights[k] + logIntegrals[level];
        }
        double value = 0;
        for (int level = 0; level < cluster.Levels; level++)
            value += Simd.Softmax(weights.Row(level));
        return (value, weights.Transposed(), given);
    }
}
