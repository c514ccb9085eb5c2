using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The search for a likelihood's maximum. It starts under Laplace's approximation, which is cheap, and goes on from
/// there under whichever integrator it is given.
/// </summary>
internal sealed class LikelihoodSearch
{
    private const long MaxPointsUnasked = 200_000;

    /// <summary>
    /// The estimates have stopped moving once more nodes shift them by this many standard errors, and the log
    /// likelihood by as much.
    /// </summary>
    private const double AtRest = 0.003;

    /// <summary>The same, after the restriction has moved the variances.</summary>
    private const double StillAtRest = 0.02;

    /// <summary>
    /// The restriction multiplies a variance by levels / (levels - coefficients), which is never this much.
    /// </summary>
    private const double MaxGrowth = 30;

    private static readonly int[] Ladder = [3, 5, 7, 11, 15, 21, 31, 45, 65, 95, 141, 199];

    private readonly Problem problem;
    private readonly HeldCoefficients? held;
    private readonly Objective objective;
    private readonly double[] interior;
    private Search search;
    private int[] finerRules = [];
    private int[] idleClusters = [];

    /// <param name="holding">If given, β moves from the start only as far as that allows.</param>
    public LikelihoodSearch(Problem problem, MethodIr method, LikelihoodStart start, Holding? holding = null)
    {
        this.problem = problem;
        Method = method;
        Likelihood = new MarginalLikelihood(problem, start);
        held = holding is null ? null : new HeldCoefficients(Likelihood, start.X, holding);
        objective = held ?? (Objective)Likelihood;
        interior = held?.Start ?? start.X;

        // One node would see only the peak of an inner cluster's heavy-tailed density.
        if (method.Kind != MethodKind.Ep)
            UseNodes(MethodSupport.Obstacle(problem, new MethodIr(MethodKind.Laplace)) is null ? 1 : Ladder[0]);
        search = Search.From(objective, interior);
    }

    public MarginalLikelihood Likelihood { get; }

    /// <summary>With the nodes that are in use.</summary>
    public MethodIr Method { get; private set; }

    /// <summary>By how many standard errors the last nodes moved the estimates.</summary>
    public double NodeShift { get; private set; }

    /// <summary>Not finite if the likelihood does not exist where the search stands.</summary>
    public double Value => search.Point.IsFinite ? search.Point.Value : double.NaN;

    /// <summary>All the parameters, where the search stands.</summary>
    public double[] X => held?.Embed(search.Point.X) ?? search.Point.X;

    /// <summary>The number of variance parameters, which come before β.</summary>
    private int Variances => Likelihood.Layout.FirstFixed;

    public ImmutableArray<Posterior>? Posteriors() => Likelihood.Posteriors(X);

    public void Descend(double tolerance) => search = QuasiNewton.Descend(objective, search, tolerance);

    /// <summary>Goes on under a method's integrator.</summary>
    /// <param name="maxKernelCalls">Of one evaluation, where quadrature chooses its own nodes.</param>
    public void Use(MethodIr method, double maxKernelCalls)
    {
        Method = method;
        NodeShift = 0;
        finerRules = [];
        if (method.Kind == MethodKind.Laplace)
            return;
        Descend(tolerance: 0.1);
        if (method.Kind == MethodKind.Ep)
        {
            Likelihood.Integrator = Likelihood.Propagation(new());
            search = Reevaluated();
            return;
        }

        Method = method with { Nodes = method.Nodes ?? Ladder[0] };
        UseNodes(Method.Nodes.Value);
        search = Reevaluated();
        if (method.Nodes is not null)
            return;
        finerRules = Ladder.Filter(nodes =>
            nodes == Ladder[1]
            || (
                nodes > Ladder[1]
                && Costs.Points(problem, nodes) <= MaxPointsUnasked
                && Costs.KernelCalls(problem, nodes) <= maxKernelCalls
            )
        );
        AddNodes();
    }

    /// <summary>The check of the integral where the search stands, with the search's own guess at the errors.</summary>
    public IntegralCheck? CheckSoFar()
    {
        Descend(tolerance: 1e-2);

        return IntegralCheck.Of(
            problem,
            Likelihood,
            held is null ? search.Point : Likelihood.Evaluate(X),
            held?.Embedding.Sandwich(search.InverseHessian) ?? search.InverseHessian
        );
    }

    /// <summary>
    /// The optimum among all the parameters, or null if there is none. A search may be finished both ways.
    /// </summary>
    public CoefficientErrors? Finish(bool restricted)
    {
        Method = Method with { Reml = restricted };
        var errors = Maximise(restricted);
        if (errors is { Optimum.UnconvergedParameter: null } && TryDropIdleClusters(errors.Optimum.X))
            errors = Maximise(restricted);
        if (errors is null || double.IsNaN(errors.Optimum.Value))
            return null;
        return held?.Embed(errors) ?? errors;
    }

    /// <summary>Goes on by ep with errors that are known already. Null unless it reaches the maximum.</summary>
    public CoefficientErrors? FinishWith(ImmutableArray<ErrorAxis> axes)
    {
        const double Converged = 1e-4;
        const int MaxNewtonSteps = 8;
        if (double.IsNaN(Value))
            return null;
        Likelihood.Integrator = Likelihood.Propagation(new() { Tolerance = Converged / 10 });
        search = new Search(objective.Evaluate(X), new Optimum(X, 0, axes, null).Covariance());

        // Over so many levels the rules' errors add up in the value, and would mislead a line search.
        for (int step = 0; step < MaxNewtonSteps && search.Point.IsFinite && search.Decrement > Converged; step++)
            search = search with
            {
                Point = objective.Evaluate(
                    Simd.Subtract(search.Point.X, search.InverseHessian * search.Point.Gradient)
                ),
            };
        return search.Point.IsFinite && search.Decrement <= Converged
            ? CoefficientErrors.Of(new Optimum(X, Value, axes, null), Variances)
            : null;
    }

    private CoefficientErrors? Maximise(bool restricted) =>
        restricted && Variances > 0 && interior.Length > Variances
            ? Restrict()
            : CoefficientErrors.Of(Minimiser.Minimise(objective, interior, search), Variances);

    /// <summary>
    /// A cluster without variance still cuts the others' levels into several sites, which makes ep less exact.
    /// </summary>
    private bool TryDropIdleClusters(double[] x)
    {
        double[] ratios = Likelihood.VarianceRatios(x);
        int[] idle = Indices(ratios.Length)
            .Filter(c => ratios[c] < 1 + 1e-6 && problem.Components.Clusters[c].Mixture is null);
        if (
            Likelihood.Integrator is not ExpectationPropagation sites
            || idle.Length == 0
            || idle.Length == ratios.Length
        )
            return false;
        if (!(Math.Abs(sites.PairCorrection(Likelihood.ValuesAt(held?.Embed(x) ?? x))) > 0.05))
            return false;
        double[] pinned = [.. x];
        foreach (var cluster in idle.Map(c => problem.Components.Clusters[c]))
            pinned.AsSpan(cluster.Offset, cluster.CovarianceParameters).Clear();
        Likelihood.Integrator = Likelihood.Propagation(new() { Idle = idle });
        idleClusters = idle;
        search = new Search(objective.Evaluate(pinned), objective.ApproximateHessian(interior).Inverse());
        return true;
    }

    private CoefficientErrors? Restrict()
    {
        Descend(tolerance: 1e-2);
        double[] limits = Simd.Scaled(MaxGrowth, Likelihood.VarianceRatios(search.Point.X));
        var restricted = new RestrictedLikelihood(objective, Variances, search.Point.X, theta =>
            Array.Exists(Simd.Subtract(Likelihood.VarianceRatios(theta), limits), excess => excess > 0)
        );
        var optimum = Minimiser.Minimise(restricted, interior[..Variances], StartOf(restricted));

        // The restriction makes the variances larger, and a rule may no longer serve there.
        int? nodes = Method.Nodes;
        if (finerRules.Length > 0 && finerRules[^1] > nodes && restricted.Evaluate(optimum.X).IsFinite)
        {
            var unrestricted = search;
            search = search with { Point = objective.Evaluate(restricted.Last) };
            AddNodes(StillAtRest, descending: false);
            search = unrestricted;
        }
        if (Method.Nodes != nodes)
            optimum = Minimiser.Minimise(restricted, interior[..Variances], Search.From(restricted, optimum.X));
        // A last Newton step costs nothing, and takes a variance that belongs at zero the rest of the way.
        double[] step = optimum.UnconvergedParameter is null
            ? optimum.DeterminedCovariance() * optimum.Gradient
            : new double[Variances];
        return restricted.Expand(optimum with { X = Simd.Subtract(optimum.X, step) });
    }

    /// <summary>The maximum likelihood estimate, moved off the boundary, where the gradient would vanish.</summary>
    private Search StartOf(RestrictedLikelihood restricted)
    {
        double[] theta = search.Point.X[..Variances];
        var information = Likelihood.Start.MeanInformation;
        foreach (var cluster in problem.Components.Clusters.Filter(cluster => !idleClusters.Contains(cluster.Index)))
        {
            var covariance = cluster.Lambda(theta).Gram();
            var noise = information[cluster.Index].Inverse();
            var whitened = information[cluster.Index].Cholesky().Sandwich(covariance).Symmetrised();
            if (whitened.Eigen().Values.Min() < 1.0 / cluster.ObservedLevels)
                cluster.Start(covariance + (1.0 / cluster.ObservedLevels * noise), theta);
        }
        var point = restricted.Evaluate(theta);
        var floor = restricted.ApproximateHessian(interior[..Variances]);
        return new Search(point, (restricted.ApproximateHessian(theta) + (1e-3 * floor)).Inverse());
    }

    private Search Reevaluated() => search with { Point = objective.Evaluate(search.Point.X) };

    /// <summary>
    /// One node is Laplace's approximation, which for normal components needs no rule, and so takes any design.
    /// </summary>
    private void UseNodes(int nodes)
    {
        bool needsRule = (nodes > 1 || problem.Components.HasMixture) && !problem.Components.Clusters.IsEmpty;
        Likelihood.Integrator = needsRule
            ? new AdaptiveQuadrature(
                problem,
                Likelihood.Laplace.Equations,
                Likelihood.Layout,
                Likelihood.Integrator,
                nodes
            )
            : Likelihood.Laplace;
    }

    private void AddNodes(double atRest = AtRest, bool descending = true)
    {
        foreach (int more in finerRules.Filter(nodes => nodes > Method.Nodes))
        {
            // A rule that is about to be replaced needs no exact maximum: the two rules' gradients are compared.
            if (descending)
                Descend(tolerance: 1e-3);
            UseNodes(more);
            var finer = Reevaluated();
            double[] difference = Simd.Subtract(finer.Point.Gradient, search.Point.Gradient);
            NodeShift = Math.Sqrt(Simd.Dot(difference, search.InverseHessian * difference));
            if (NodeShift < atRest && Math.Abs(finer.Point.Value - search.Point.Value) < atRest)
            {
                UseNodes(Method.Nodes!.Value);
                return;
            }
            search = finer;
            Method = Method with { Nodes = more };
        }
    }
}
