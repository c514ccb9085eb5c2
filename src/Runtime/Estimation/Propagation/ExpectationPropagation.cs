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

    /// <summary>
    /// A sum of squared distances in standard deviations, which bounds the squared error of the gradient.
    /// </summary>
    private const double Tight = 1e-12;

    /// <summary>Sweeps that no longer gain have reached the error of the sites' rules, if they are this near.</summary>
    private const double Stalled = 1e-6;

    private readonly Problem problem;
    private readonly MixedModelEquations equations;
    private readonly ParameterLayout layout;
    private readonly IResponseFactor[] factors;
    private readonly MixturePropagation? mixtures;
    private bool mustStart = true;

    /// <param name="equations">In u alone.</param>
    /// <param name="start">The sites start from the expansion there.</param>
    public ExpectationPropagation(
        Problem problem,
        MixedModelEquations equations,
        ParameterLayout layout,
        ConditionalModes start
    )
    {
        this.problem = problem;
        this.equations = equations;
        this.layout = layout;
        Modes = start;
        factors = problem.Responses.Map(
            IResponseFactor (rows, r) =>
            {
                Nuisance[] nuisances = layout.Nuisances[r].Map(own => own.Kind);
                return NeedsSites(rows) ? new ResponseSites(rows, nuisances) : new ExactFactor(rows, nuisances);
            }
        );
        ClusterModel[] mixed = problem.Components.Clusters.Filter(cluster => cluster.Mixture is not null);
        mixtures =
            mixed.Length > 0 ? new MixturePropagation(equations.Unknowns, mixed, problem.Workers, floored: true) : null;
    }

    public double KernelCalls => TypicalKernelCalls(problem);

    public double ValueTolerance => mixtures?.ValueTolerance ?? 1e-3;

    public ConditionalModes Modes { get; private set; }

    /// <summary>Stops the sweeps early, for an integral that only checks another.</summary>
    public double Tolerance { get; init; } = Tight;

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

    public double Integrate(ParameterValues parameters, LikelihoodGradient gradient)
    {
        if (Converge(parameters) is not { } posterior)
            return double.NaN;
        double[][] means = equations.Scatter(posterior.Mean, parameters.Lambdas);
        var models = new Linearisation[factors.Length];
        double value = 0;
        for (int r = 0; r < factors.Length; r++)
        {
            var (own, nuisanceScores) = factors[r].Finish();
            value += own;
            for (int n = 0; n < nuisanceScores.Length; n++)
                gradient.Direct[layout.Nuisances[r][n].Index] += nuisanceScores[n];
            double[] rowScores = factors[r].RowScores;
            double[] score = problem
                .Responses[r]
                .Sweep(default, vectors: 1, products: false, tile => tile.AddScores(tile.Column(rowScores)))
                .Vectors[0];
            gradient.AddByCoefficient(r, score);
            equations.Trace(posterior.Covariance, r, factors[r].Products, parameters.Lambdas, -0.5, gradient.ByLambda);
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

    private static bool NeedsSites(ResponseRows rows) => !rows.Ir.Link.IsLinearNormal && !rows.Clusters.IsEmpty;

    /// <summary>A failure leaves nothing behind: the sites start again from the last good mean.</summary>
    private NormalPosterior? Converge(ParameterValues parameters)
    {
        foreach (double damping in (ReadOnlySpan<double>)[1, 0.5])
        {
            for (int r = 0; r < factors.Length; r++)
            {
                if (mustStart && factors[r] is ResponseSites sites)
                    sites.StartAt(Modes.Models[r]);
                factors[r].MoveTo(parameters.Fixed[r], parameters.Families[r]);
            }
            var posterior = Sweep(parameters, damping);
            mustStart = posterior is null;
            if (posterior is not null)
                return posterior;
        }
        return null;
    }

    /// <summary>Refits all sites at once until the posterior is the one that they were fitted for.</summary>
    private NormalPosterior? Sweep(ParameterValues parameters, double maxDamping)
    {
        double damping = maxDamping;
        double tolerance = Tolerance;
        double previous = double.PositiveInfinity;
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            if (Solve(parameters) is not { } posterior)
                return null;
            double[][] means = equations.Scatter(posterior.Mean, parameters.Lambdas);
            double mismatch = 0;
            for (int r = 0; r < factors.Length; r++)
            {
                int response = r;
                mismatch += factors[r]
                    .Compare(means[r], () => equations.Expand(posterior.Covariance, response, parameters.Lambdas));
            }

            // After a long step of the search the gradient needs fewer digits.
            if (sweep == 1)
                tolerance = Math.Max(Tolerance, Math.Min(1e-2 * mismatch * mismatch, Math.Min(1e-4 * mismatch, 1e-4)));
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
