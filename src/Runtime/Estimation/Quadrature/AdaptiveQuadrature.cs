using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The likelihood by Gauss-Hermite rules placed at u = û + U⁻¹z, where U'U is the Hessian at the joint mode û.
/// A mixture on the outer cluster is a sum of such integrals over its scale, each adapted on its own.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#adaptive-quadrature.</remarks>
/// <param name="previous">Its modes are the start.</param>
/// <param name="nodes">In each dimension.</param>
internal sealed class AdaptiveQuadrature(
    Problem problem,
    MixedModelEquations system,
    ParameterLayout layout,
    IIntegrator previous,
    int nodes
) : IIntegrator
{
    /// <summary>A unit with less posterior weight than this on a scale adds nothing to the gradient there.</summary>
    private const double Negligible = 1e-13;

    private const int MaxPieces = 64,
        MinWorkOfAPiece = 20_000;

    private readonly Units units = (previous as AdaptiveQuadrature)?.units ?? Units.Of(problem);

    private readonly ImplicitGradient implicitGradient = new(problem, system, layout);

    /// <summary>One for each value of the outer cluster's scale.</summary>
    private ConditionalModes[] modes = (previous as AdaptiveQuadrature)?.modes ?? [previous.Modes];

    public double ValueTolerance => 0;

    public double KernelCalls => problem.Observations * Math.Pow(nodes, problem.Components.Dimensions);

    /// <summary>At the most probable scale.</summary>
    public ConditionalModes Modes { get; private set; } = previous.Modes;

    private HermiteGrid TopGrid => field ??= HermiteGrid.Of(nodes, units.Top.Unknowns);

    private HermiteGrid ChildGrid =>
        field ??= HermiteGrid.Of(nodes, units.Child?.Unknowns ?? 0, heavyTails: units.Child?.Mixture is not null);

    public double Integrate(ParameterValues parameters, LikelihoodGradient gradient) =>
        Integrate(parameters, gradient, null);

    public Posterior[]? Posteriors(ParameterValues parameters)
    {
        Posterior[] posteriors = problem.Components.Clusters.Map(cluster => new Posterior(
            cluster.Levels,
            cluster.Unknowns
        ));
        double value = Integrate(parameters, new LikelihoodGradient(problem, layout), posteriors);
        return double.IsFinite(value) ? posteriors : null;
    }

    /// <param name="posteriors">If given, they are filled.</param>
    private double Integrate(ParameterValues parameters, LikelihoodGradient gradient, Posterior[]? posteriors)
    {
        var top = units.Top;
        var rule = parameters.Rules[top.Index];
        var childRule = units.Child is { } child ? parameters.Rules[child.Index] : ScaleRule.Normal;
        if (Integrands(parameters, rule, childRule) is not { } integrands)
            return double.NaN;

        // With one scale its weight is known, so one sweep gives the value and the gradient.
        var weights = Matrix.Of(top.Levels, rule.Count, static (_, _) => 1);
        double value = rule.Count > 1 ? Weigh(integrands, rule, weights, gradient) : 0;
        var byScale = weights.Transposed();
        for (int k = 0; k < rule.Count && double.IsFinite(value); k++)
        {
            double[] own = [.. byScale.Row(k)];
            if (Array.TrueForAll(own, weight => weight < Negligible))
                continue;
            var (logIntegrals, part) = Differentiate(
                integrands[k],
                gradient,
                own,
                posteriors,
                Math.Sqrt(rule.Scales[k])
            );
            value += rule.Count > 1 ? 0 : Simd.Sum(logIntegrals);

            gradient.AddAtScale(part, top, integrands[k].Parameters.Lambdas[top.Index], rule, k, Simd.Sum(own));
        }
        if (posteriors is not null)
            Centre(posteriors, top.Mixture is null ? null : weights * rule.Scales);
        return value;
    }

    private Integrand[]? Integrands(ParameterValues parameters, ScaleRule rule, ScaleRule childRule)
    {
        var integrands = new Integrand[rule.Count];
        for (int k = 0; k < rule.Count; k++)
        {
            var scaled = parameters with
            {
                Lambdas = parameters.Lambdas.Map(
                    (lambda, c) => c == units.Top.Index ? Math.Sqrt(rule.Scales[k]) * lambda : lambda
                ),
            };
            var near = modes.Length == rule.Count || k == 0 ? modes[k] : integrands[k - 1].Mode;
            if (new Pirls(problem, system).Find(scaled, near) is not var (mode, _))
                return null;
            var hessian = system.AddProducts(system.Solver.NewMatrix(), mode.Products, scaled.Lambdas);
            problem.Components.AddPrecision(hessian, system.Unknowns);
            integrands[k] = new Integrand(scaled, mode, hessian, TopGrid, ChildGrid, childRule)
            {
                Inputs = problem.Responses.Map((rows, r) => rows.Inputs(scaled.Families[r], mode.Models[r].Centre)),
            };
        }
        modes = Array.ConvertAll(integrands, integrand => integrand.Mode);
        Modes = modes[Descending(rule.LogWeights)[0]];
        return integrands;
    }

    /// <summary>Fills in each unit's posterior over the scale, and returns the log likelihood.</summary>
    private double Weigh(Integrand[] integrands, ScaleRule rule, Matrix weights, LikelihoodGradient gradient)
    {
        for (int k = 0; k < rule.Count; k++)
            Sweep(integrands[k], gradient, (integrator, unit) =>
                weights[unit, k] = rule.LogWeights[k] + integrator.LogIntegral(unit)
            );
        double value = 0;
        for (int unit = 0; unit < weights.Rows; unit++)
            value += Simd.Softmax(weights.Row(unit));
        return value;
    }

    private (double[] LogIntegrals, LikelihoodGradient Gradient) Differentiate(
        Integrand integrand,
        LikelihoodGradient whole,
        double[] weights,
        Posterior[]? posteriors,
        double rootScale
    )
    {
        var results = new UnitResults(
            new double[system.Unknowns.Count],
            system.Solver.NewMatrix(),
            posteriors,
            rootScale
        );
        if (posteriors is not null && units.Child is { Mixture: not null } child)
            posteriors[child.Index].OutlierWeights ??= new double[child.Levels];
        var logIntegrals = new double[weights.Length];
        var gradient = whole.NewPart();
        foreach (
            var part in Sweep(integrand, whole, (integrator, unit) =>
                logIntegrals[unit] =
                    weights[unit] < Negligible ? 0 : integrator.Differentiate(unit, weights[unit], results)
            )
        )
            gradient.Add(part);

        // The search for the mode has factored this same matrix.
        var factor = system.Solver.Factor(integrand.Hessian)!;
        implicitGradient.Add(
            integrand.Parameters,
            integrand.Mode,
            factor,
            results.ByMode,
            1,
            results.ByHessian,
            gradient
        );
        return (logIntegrals, gradient);
    }

    private LikelihoodGradient[] Sweep(Integrand integrand, LikelihoodGradient whole, Action<UnitIntegrator, int> visit)
    {
        double work = (double)problem.Observations * integrand.TopGrid.Count * integrand.ChildGrid.Count;
        int count = units.Top.Levels;
        int pieces = (int)Math.Clamp(work / MinWorkOfAPiece, 1, Math.Min(MaxPieces, count));
        var parts = new LikelihoodGradient[pieces];
        problem.Workers.For(pieces, piece =>
        {
            using var integrator = new UnitIntegrator(problem, system, layout, units, integrand, whole.NewPart());
            for (int unit = (int)((long)count * piece / pieces); unit < (long)count * (piece + 1) / pieces; unit++)
                visit(integrator, unit);
            parts[piece] = integrator.Gradient;
        });
        return parts;
    }

    /// <summary>The units add up E[uu'], from which the squared mean is still to be taken.</summary>
    private void Centre(Posterior[] posteriors, double[]? topOutlierWeights)
    {
        posteriors[units.Top.Index].OutlierWeights = topOutlierWeights;
        foreach (var cluster in problem.Components.Clusters)
        {
            var posterior = posteriors[cluster.Index];
            for (int level = 0; level < cluster.Levels; level++)
                Simd.AddScaled(
                    posterior.Covariance(level),
                    -1,
                    Matrix.Outer(posterior.Mean(level), posterior.Mean(level)).Values
                );
        }
    }
}
