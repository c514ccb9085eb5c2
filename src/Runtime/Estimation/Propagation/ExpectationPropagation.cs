using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Replaces each site's likelihood by the normal factor that gives its t the right posterior mean and variance, given
/// all the other sites. The sites are then a working model, whose integral is exact.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#expectation-propagation.</remarks>
internal sealed class ExpectationPropagation : IIntegrator
{
    private const int MaxSweeps = 150,
        TypicalNodes = 9;

    /// <summary>Sweeps that no longer gain have reached the error of the sites' rules, if they are this near.</summary>
    private const double Stalled = 1e-6;

    private readonly Problem problem;
    private readonly MixedModelEquations equations;
    private readonly ParameterLayout layout;
    private readonly IResponseFactor[] factors;
    private readonly MixturePropagation? mixtures;
    private readonly double minTolerance;

    /// <summary>What the sites were last fitted for. Null if they must start again.</summary>
    private ParameterValues? fitted;

    /// <param name="equations">In u alone.</param>
    /// <param name="start">The sites start from the expansion there.</param>
    public ExpectationPropagation(
        Problem problem,
        MixedModelEquations equations,
        ParameterLayout layout,
        ConditionalModes start,
        PropagationOptions options
    )
    {
        this.problem = problem;
        this.equations = equations;
        this.layout = layout;
        Modes = start;
        minTolerance = options.Tolerance;
        factors = problem.Responses.Map(
            IResponseFactor (rows, r) =>
            {
                Nuisance[] nuisances = layout.Nuisances[r].Map(own => own.Kind);
                TermGroup[] groups = rows.Clusters.Filter(group => !options.Idle.Contains(group.Cluster));
                return NeedsSites(rows) && groups.Length > 0
                    ? new ResponseSites(rows, groups, nuisances) { Laxity = options.Laxity }
                    : new ExactFactor(rows, nuisances);
            }
        );
        ClusterModel[] mixed = problem.Components.Clusters.Filter(cluster =>
            cluster.Mixture is not null && !options.AreScalesGiven
        );
        mixtures =
            mixed.Length > 0 ? new MixturePropagation(equations.Unknowns, mixed, problem.Workers, floored: true) : null;
    }

    /// <summary>What the method does not take, if anything. A site integrates over η alone.</summary>
    public static string? Obstacle(Problem problem) =>
        problem.Responses.FirstOrDefault(rows => rows.Slots.Length > 1) is { } wide
            ? $"the random terms in `{wide.Ir.PredictorName(wide.Slots[1])}` of `{wide.Ir.Name}`"
            : null;

    /// <summary>The form of the method that suits a problem.</summary>
    public static IIntegrator For(
        Problem problem,
        MixedModelEquations equations,
        ParameterLayout layout,
        ConditionalModes start,
        PropagationOptions options
    ) =>
        SumOverScales.Takes(problem)
            ? new SumOverScales(problem, equations, layout, start, options)
            : new ExpectationPropagation(problem, equations, layout, start, options);

    public double KernelCalls => TypicalKernelCalls(problem);

    /// <summary>Each level's rule leaves a small error in the value, and these add up.</summary>
    public double ValueTolerance =>
        Math.Max(mixtures?.ValueTolerance ?? 1e-3, 2e-7 * problem.Components.Clusters.Sum(cluster => cluster.Levels));

    public ConditionalModes Modes { get; private set; }

    /// <summary>The responses with a site that even the finest rule did not resolve.</summary>
    public ResponseIr[] Unresolved =>
        Indices(factors.Length)
            .Filter(r => factors[r] is ResponseSites { WorstError: > 30 })
            .Map(r => problem.Responses[r].Ir);

    /// <summary>In one sweep. It is known before any site is laid out.</summary>
    public static double TypicalKernelCalls(Problem problem) =>
        problem.Responses.Sum(rows =>
        {
            // Crossed cells are mostly single rows, and a parent's terms mostly repeat its children's.
            int dimension =
                rows.CrossedPairs().Length > 0
                    ? 1
                    : rows.Clusters.Aggregate(0, (most, group) => Math.Max(most, group.Width));
            bool isIntegrated = NeedsSites(rows);
            return rows.Count
                * (
                    isIntegrated
                        ? Math.Pow(
                            dimension is 3 or 4 ? 5 : TypicalNodes,
                            dimension > SiteLayout.MaxDimension ? 1 : dimension
                        )
                        : 1
                );
        });

    /// <summary>E[score | data] of each of a response's rows, as of the last integral.</summary>
    public double[] RowScores(int response) => factors[response].RowScores;

    public double Integrate(ParameterValues parameters, LikelihoodGradient gradient) =>
        Converge(parameters) is { } posterior ? Differentiate(parameters, posterior, gradient, null) : double.NaN;

    /// <summary>
    /// For a lone cluster: the log of each level's own integral, with its posterior. Null where there is no fit.
    /// </summary>
    public (double[] LogIntegrals, Posterior Posterior)? ByLevel(ParameterValues parameters)
    {
        if (Converge(parameters) is not { } joint)
            return null;
        var cluster = problem.Components.Clusters[0];
        var posterior = Posterior.From(equations.Unknowns, joint.Covariance, 0, joint.Mean);
        var logIntegrals = new double[cluster.Levels];
        for (int level = 0; level < logIntegrals.Length; level++)
        {
            var covariance = new Matrix(cluster.Unknowns, cluster.Unknowns, [.. posterior.Covariance(level)]);
            logIntegrals[level] =
                covariance.Cholesky().LogPivots() - (Simd.Dot(posterior.Mean(level), posterior.Mean(level)) / 2);
        }
        foreach (var factor in factors)
            factor.AddValues(logIntegrals);
        return (logIntegrals, posterior);
    }

    /// <summary>
    /// Adds the gradient of a weighted sum of those logs, at the parameters of the last <see cref="ByLevel"/>.
    /// </summary>
    public void AddGradient(ParameterValues parameters, double[] levelWeights, LikelihoodGradient gradient)
    {
        // Another integrator may have used the solver since.
        var posterior = Solve(parameters)!;
        Compare(parameters, posterior);
        Differentiate(parameters, posterior, gradient, levelWeights);
    }

    private double Differentiate(
        ParameterValues parameters,
        NormalPosterior posterior,
        LikelihoodGradient gradient,
        double[]? levelWeights
    )
    {
        double[][] means = equations.Scatter(posterior.Mean, parameters.Lambdas);
        var models = new Linearisation[factors.Length];
        double value = 0;
        for (int r = 0; r < factors.Length; r++)
        {
            var (own, nuisanceScores) = factors[r].Finish(levelWeights);
            value += own;
            Simd.AddScaled(gradient.Direct.AsSpan(layout.OwnOffset(r), nuisanceScores.Length), 1, nuisanceScores);
            double[] rowScores = factors[r].RowScores;
            double[] score = problem
                .Responses[r]
                .Sweep(default, vectors: 1, products: false, tile => tile.AddScores(tile.Column(rowScores)))
                .Vectors[0];
            gradient.AddByCoefficient(r, score);
            equations.Trace(
                posterior.Covariance,
                r,
                WeightedProducts(r, levelWeights),
                parameters.Lambdas,
                -0.5,
                gradient.ByLambda
            );
            Simd.AddScaled(means[r], 1, parameters.Fixed[r]);
            models[r] = new Linearisation(means[r], score, factors[r].Products, 0, parameters.Families[r]);
        }
        equations.AddOuter(gradient.ByLambda, 1, models.Map(model => model.Score), posterior.Mean);
        mixtures?.AddGradient(parameters.Lambdas, -1, gradient.ByLambda, gradient.Direct);

        foreach (var cluster in problem.Components.Clusters)
            value -= (mixtures?.Of(cluster)?.Penalty ?? cluster.Penalty(posterior.Mean, equations.Unknowns)) / 2;
        if (double.IsFinite(value))
            Modes = new ConditionalModes(posterior.Mean, [.. models], value);
        return value - (posterior.LogDeterminant / 2);
    }

    public Posterior[]? Posteriors(ParameterValues parameters) =>
        Converge(parameters) is { } posterior
            ? problem.Components.Clusters.Map(cluster =>
                mixtures?.Of(cluster)?.Posterior()
                ?? Posterior.From(equations.Unknowns, posterior.Covariance, cluster.Index, posterior.Mean)
            )
            : null;

    /// <summary>An estimate of the log likelihood's own error. It is NaN where there is no fit.</summary>
    public double PairCorrection(ParameterValues parameters)
    {
        if (Converge(parameters) is not { } posterior)
            return double.NaN;
        double correction = 0;
        for (int r = 0; r < factors.Length; r++)
        {
            if (factors[r] is ResponseSites sites)
                correction += sites.PairCorrection(equations.Expand(posterior.Covariance, r, parameters.Lambdas));
        }
        return correction;
    }

    private static bool NeedsSites(ResponseRows rows) => !rows.Ir.Link.IsLinearNormal && !rows.Clusters.IsEmpty;

    /// <summary>A failure leaves nothing behind: the sites start again from the last good mean.</summary>
    private NormalPosterior? Converge(ParameterValues parameters)
    {
        foreach (double damping in (ReadOnlySpan<double>)[1, 0.5])
        {
            bool hasMoved = fitted is null || !fitted.HasRowsOf(parameters) || !fitted.HasVariancesOf(parameters);
            for (int r = 0; r < factors.Length && hasMoved; r++)
            {
                if (fitted is null && factors[r] is ResponseSites sites)
                    sites.StartAt(Modes.Models[r]);
                factors[r].MoveTo(parameters.Fixed[r], parameters.Families[r]);
            }
            var posterior = Sweep(parameters, damping);
            fitted = posterior is null ? null : parameters;
            if (posterior is not null)
                return posterior;
        }
        return null;
    }

    /// <summary>Refits all sites at once until the posterior is the one that they were fitted for.</summary>
    private NormalPosterior? Sweep(ParameterValues parameters, double maxDamping)
    {
        double damping = maxDamping;
        double tolerance = minTolerance;
        double previous = double.PositiveInfinity;
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            if (Solve(parameters) is not { } posterior)
                return null;
            double mismatch = Compare(parameters, posterior);

            // After a long step of the search the gradient needs fewer digits.
            if (sweep == 1)
                tolerance = Math.Max(
                    minTolerance,
                    Math.Min(1e-2 * mismatch * mismatch, Math.Min(1e-4 * mismatch, 1e-4))
                );
            if (mismatch < tolerance || (mismatch < Stalled && mismatch > previous / 2 && sweep > 8))
                return posterior;
            if (double.IsNaN(mismatch))
                return null;
            if (sweep > 1)
                damping = mismatch > previous / 2 ? Math.Max(0.4, 0.8 * damping) : Math.Min(maxDamping, 1.05 * damping);
            previous = mismatch;
            if (!Array.TrueForAll(factors, factor => factor.Refit(tolerance / (4 * factors.Length), damping)))
                return null;
        }
        return null;
    }

    private double Compare(ParameterValues parameters, NormalPosterior posterior)
    {
        double[][] means = equations.Scatter(posterior.Mean, parameters.Lambdas);
        return Simd.Sum(
            factors.Map(
                (factor, r) =>
                    factor.Compare(means[r], () => equations.Expand(posterior.Covariance, r, parameters.Lambdas))
            )
        );
    }

    private double[] WeightedProducts(int response, double[]? levelWeights)
    {
        var rows = problem.Responses[response];
        if (levelWeights is null || rows.Clusters.IsEmpty)
            return factors[response].Products;
        double[] products = [.. factors[response].Products];
        for (int level = 0; level < levelWeights.Length; level++)
            Simd.Scale(rows.Pairs[0].Of(products, level), levelWeights[level]);
        return products;
    }

    private NormalPosterior? Solve(ParameterValues parameters)
    {
        double[][] products = factors.Map(factor => factor.Products);
        double[] rightSide = equations.Gather(factors.Map(factor => factor.Shifts), parameters.Lambdas);
        return mixtures is null ? Once() : mixtures.Converge(parameters.Rules, Once);

        NormalPosterior? Once()
        {
            var hessian = equations.Assemble(products, parameters.Lambdas);
            foreach (var cluster in problem.Components.Clusters)
            {
                if (mixtures?.Of(cluster) is { } sites)
                    sites.AddPrecisions(hessian);
                else
                    cluster.Prior.AddPrecision(hessian, equations.Unknowns, cluster.Index);
            }
            return equations.Solver.Factor(hessian) is { } factor
                ? NormalPosterior.Of(factor, mixtures?.Shifted(rightSide) ?? rightSide)
                : null;
        }
    }
}
