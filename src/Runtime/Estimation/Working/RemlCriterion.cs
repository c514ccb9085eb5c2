using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Minus the restricted log likelihood of the working model, up to a constant: ½ (log |H| + min [Q + |u|²] + Σ n log
/// λ). The parameters are the components', and then for each response the log of the factor by which λ differs from its
/// linearisation's.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#the-restricted-likelihood-of-the-working-model.</remarks>
internal sealed class RemlCriterion : Objective
{
    private const double DroppedPivotShare = 1e-9;

    private readonly Problem problem;
    private readonly ImmutableArray<Linearisation> models;
    private readonly double[][] products,
        centres,
        targets;
    private readonly bool[] isFixed;
    private readonly MixturePropagation? propagation;
    private bool mustFindRank;

    /// <param name="system">With the fixed effects, and for this objective alone if any cluster is fixed.</param>
    /// <param name="normal">Treats the components as normal, whatever the model says.</param>
    /// <param name="fixedClusters">Those whose levels count as fixed effects.</param>
    public RemlCriterion(
        Problem problem,
        MixedModelEquations system,
        ImmutableArray<Linearisation> models,
        bool normal = false,
        int[]? fixedClusters = null,
        bool floored = true
    )
    {
        this.problem = problem;
        this.models = models;
        System = system;
        products = models.Map(model => model.Products);
        MeanInformation = Components.MeanInformation(products);
        isFixed = Components.Clusters.Map(cluster => fixedClusters?.Contains(cluster.Index) ?? false);
        mustFindRank = fixedClusters is not null;

        // β is free, so its part of the centre is put aside: a large intercept then costs no digits.
        centres = models.Map(model => model.Centre.AsSpan().ToArray());
        for (int r = 0; r < centres.Length; r++)
            problem.Responses[r].Fixed.Of(centres[r]).Clear();
        targets = models.Map(
            (model, r) => Simd.Add(model.Score, problem.Responses[r].Multiply(model.Products, centres[r]))
        );

        ClusterModel[] mixed = Components.Clusters.Filter(cluster =>
            cluster.Mixture is not null && !normal && !isFixed[cluster.Index]
        );
        propagation =
            mixed.Length > 0 ? new MixturePropagation(system.Unknowns, mixed, problem.Workers, floored) : null;
    }

    public MixedModelEquations System { get; }

    public Matrix[] MeanInformation { get; }

    public int Parameters => Components.Parameters + models.Length;

    public override double ValueTolerance => propagation?.ValueTolerance ?? base.ValueTolerance;

    public override bool IsCostly => System.Solver.Size > 50_000 || Parameters > 20;

    /// <summary>Whether the <see cref="AverageInformation"/> exists, and is worth its solves.</summary>
    public bool IsInformed
    {
        get =>
            field
            || (propagation is null && !isFixed.Contains(true) && AverageInformation.Pays(System.Solver, Parameters));
        init;
    }

    private ComponentModel Components => problem.Components;

    public int ScaleParameter(int response) => Components.Parameters + response;

    public override double MaxStep(int parameter) =>
        parameter >= Components.Parameters || Components.IsMixtureParameter(parameter) ? 1.5 : base.MaxStep(parameter);

    public override Matrix ApproximateHessian(double[] x) =>
        Matrix.BlockDiagonal([
            Components.ApproximateHessian(x, MeanInformation),
            .. problem.Responses.Map(rows => new Matrix(1, 1, [rows.Count / 2.0])),
        ]);

    public override Point Evaluate(double[] x) => Evaluate(x, informed: false);

    public override Point EvaluateInformed(double[] x) => Evaluate(x, IsInformed);

    /// <summary>The derivative of the covariance of β̂ in each parameter; null unless that is cheaper than differences.</summary>
    public Matrix[]? FixedCovarianceSlopes(double[] x) =>
        IsInformed && Factor(x, Lambdas(x)) is { } factor ? Information(x, factor).FixedCovarianceSlopes() : null;

    /// <summary>The working model's predictions at some parameters; null where it has none.</summary>
    public WorkingSolution? Solve(double[] x)
    {
        var lambdas = Lambdas(x);
        if (SolveAndInvert(x, lambdas) is not var (unknowns, inverse, _))
            return null;
        double[][] coefficients = System.Scatter(unknowns, lambdas);
        for (int r = 0; r < coefficients.Length; r++)
            Simd.AddScaled(
                problem.Responses[r].Fixed.Of(coefficients[r]),
                1,
                problem.Responses[r].Fixed.Of(models[r].Centre)
            );
        var layout = System.Unknowns;
        var posteriors = Components.Clusters.Map(cluster =>
            propagation?.Of(cluster)?.Posterior() ?? Posterior.From(layout, inverse, cluster.Index, unknowns)
        );
        return new WorkingSolution(
            coefficients,
            inverse.DiagonalBlock(layout.FixedStart, layout.FixedCount),
            [.. posteriors],
            inverse
        );
    }

    /// <summary>
    /// A start for the search: a few EM steps from a variance that would explain all the spread between levels.
    /// </summary>
    public double[] Start()
    {
        var x = new double[Parameters];
        foreach (var cluster in Components.Clusters)
        {
            var information = MeanInformation[cluster.Index];
            double[] variances = cluster.Terms.Map(
                (term, t) =>
                    ((Math.Abs(Simd.Dot(centres[term.Response], targets[term.Response])) / cluster.Levels) + 1)
                    / information[t, t]
            );
            cluster.Start(Matrix.Of(variances.Length, variances.Length, (i, j) => i == j ? variances[i] : 0), x);
        }
        for (int step = 0; step < 2 && Solve(x) is { } solution; step++)
        {
            foreach (var cluster in Components.Clusters)
                cluster.Start(
                    cluster.Lambda(x).Sandwich(solution.Posteriors[cluster.Index].MeanSquare(withCovariance: true)),
                    x
                );
        }
        return SmoothnessScan.Of(Components, x, at => Solve(at)?.Posteriors);
    }

    private Point Evaluate(double[] x, bool informed)
    {
        problem.Workers.Step();
        var lambdas = Lambdas(x);
        Matrix? information = null;
        void Inform(IFactor factor, double[] rightSide)
        {
            var (ownScores, ownSquares) = Residuals(x, System.Scatter(factor.Solve(rightSide), lambdas));
            information = Information(x, factor).Average(ownScores, ownSquares);
        }
        if (SolveAndInvert(x, lambdas, informed ? Inform : null) is not var (unknowns, inverse, logDeterminant))
            return Point.Infeasible(x);

        var (residualScores, squares) = Residuals(x, System.Scatter(unknowns, lambdas));
        double[] gradient = new double[x.Length];
        double[] scales = Scales(x);
        var byLambda = Components.ZeroLambdas();
        double deviance = logDeterminant;
        for (int r = 0; r < models.Length; r++)
        {
            int rows = problem.Responses[r].Count;
            deviance += squares[r] + (rows * x[ScaleParameter(r)]);
            double trace = System.Trace(inverse, r, products[r], lambdas, scales[r], byLambda);
            gradient[ScaleParameter(r)] = (rows - squares[r] - trace) / 2;
        }
        System.AddOuter(byLambda, -2, residualScores, unknowns);
        byLambda = byLambda.Map(ofDeviance => 0.5 * ofDeviance);
        propagation?.AddGradient(lambdas, 1, byLambda, gradient);
        foreach (var cluster in Components.Clusters.Filter(cluster => !isFixed[cluster.Index]))
        {
            deviance += propagation?.Of(cluster)?.Penalty ?? cluster.Penalty(unknowns, System.Unknowns);
            cluster.AddGradient(x, byLambda[cluster.Index], gradient);
        }

        return new Point(x, deviance / 2, gradient) { Information = information };
    }

    /// <summary>M'We and e'We for each response's residuals e = z - Mθ. It uses up the coefficients.</summary>
    private (double[][] Scores, double[] Squares) Residuals(double[] x, double[][] coefficients)
    {
        double[] scales = Scales(x);
        var scores = new double[models.Length][];
        var squares = new double[models.Length];
        for (int r = 0; r < models.Length; r++)
        {
            double[] change = coefficients[r];
            Simd.AddScaled(change, -1, centres[r]);
            double[] fitted = problem.Responses[r].Multiply(products[r], change);
            squares[r] =
                scales[r] * (models[r].Pearson - (2 * Simd.Dot(models[r].Score, change)) + Simd.Dot(change, fitted));

            // In the memory of the fitted part.
            scores[r] = fitted;
            Simd.Scale(scores[r], -scales[r]);
            Simd.AddScaled(scores[r], scales[r], models[r].Score);
        }
        return (scores, squares);
    }

    private WorkingInformation Information(double[] x, IFactor factor) =>
        new(problem, System, products, Scales(x), x, factor);

    private double[] Scales(double[] x) => x.AsSpan(Components.Parameters).Map(logFactor => Math.Exp(-logFactor));

    private Matrix[] Lambdas(double[] x) =>
        [
            .. Components.Clusters.Map(cluster =>
                isFixed[cluster.Index]
                    ? Matrix.Of(cluster.Terms.Length, cluster.Unknowns, (i, j) =>
                        i == j ? 1 / Math.Sqrt(MeanInformation[cluster.Index][i, i]) : 0
                    )
                    : cluster.Lambda(x)
            ),
        ];

    /// <param name="factored">Told of the factor and the right side, before the inverse takes the factor's place.</param>
    private NormalPosterior? SolveAndInvert(double[] x, Matrix[] lambdas, Action<IFactor, double[]>? factored = null)
    {
        double[] rightSide = System.Gather(targets, lambdas, Scales(x));
        return propagation is null ? Once() : propagation.Converge(Components.Rules(x), Once);

        NormalPosterior? Once()
        {
            if (Factor(x, lambdas) is not { } factor)
                return null;
            factored?.Invoke(factor, rightSide);
            return NormalPosterior.Of(factor, propagation?.Shifted(rightSide) ?? rightSide);
        }
    }

    private IFactor? Factor(double[] x, Matrix[] lambdas)
    {
        var hessian = System.Assemble(products, lambdas, Scales(x));
        foreach (var cluster in Components.Clusters.Filter(cluster => !isFixed[cluster.Index]))
        {
            if (propagation?.Of(cluster) is { } sites)
                sites.AddPrecisions(hessian);
            else
                cluster.Prior.AddPrecision(hessian, System.Unknowns, cluster.Index);
        }
        var factor = System.Solver.Factor(hessian, mustFindRank ? DroppedPivotShare : null);
        mustFindRank &= factor is null;
        return factor;
    }
}
