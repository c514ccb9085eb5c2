using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Minus the restricted log likelihood of the working model, up to a constant: ½ (log |H| + min [Q + |u|²] + Σ n log
/// λ). The parameters are the components', and then for each response the log of the factor by which λ differs from its
/// linearisation's.
/// </summary>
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
        int[]? fixedClusters = null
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
        centres = models.Map(model => Simd.Scaled(1, model.Centre));
        for (int r = 0; r < centres.Length; r++)
            problem.Responses[r].Fixed.Of(centres[r]).Clear();
        targets = models.Map(
            (model, r) => Simd.Add(model.Score, problem.Responses[r].Multiply(model.Products, centres[r]))
        );

        ClusterModel[] mixed = Components.Clusters.Filter(cluster =>
            cluster.Mixture is not null && !normal && !isFixed[cluster.Index]
        );
        propagation = mixed.Length > 0 ? new MixturePropagation(system, mixed, problem.Workers) : null;
    }

    public MixedModelEquations System { get; }

    public Matrix[] MeanInformation { get; }

    public int Parameters => Components.Parameters + models.Length;

    public override double ValueTolerance => propagation?.ValueTolerance ?? base.ValueTolerance;

    public override bool IsCostly => System.Pattern.Entries > 50_000 || Parameters > 20;

    private ComponentModel Components => problem.Components;

    public int ScaleParameter(int response) => Components.Parameters + response;

    public override double MaxStep(int parameter) =>
        parameter >= Components.Parameters || Components.IsMixtureParameter(parameter) ? 1.5 : base.MaxStep(parameter);

    public override Matrix ApproximateHessian(double[] x) =>
        Matrix.BlockDiagonal([
            Components.ApproximateHessian(x, MeanInformation),
            .. problem.Responses.Map(rows => new Matrix(1, 1, [rows.Count / 2.0])),
        ]);

    public override Point Evaluate(double[] x)
    {
        problem.Workers.Step();
        var lambdas = Lambdas(x);
        if (SolveAndInvert(x, lambdas) is not { } unknowns)
            return Point.Infeasible(x);

        double[][] changes = System.Scatter(unknowns, lambdas);
        double[][] residuals = new double[models.Length][];
        double[] gradient = new double[x.Length];
        double[] scales = Scales(x);
        var byLambda = Components.ZeroLambdas();
        double twice = System.Factor.LogDeterminant;
        for (int r = 0; r < models.Length; r++)
        {
            Simd.AddScaled(changes[r], -1, centres[r]);
            double[] change = changes[r];
            double[] fittedScore = problem.Responses[r].Multiply(products[r], change);
            double squares =
                scales[r]
                * (models[r].Pearson - (2 * Simd.Dot(models[r].Score, change)) + Simd.Dot(change, fittedScore));
            Simd.Scale(residuals[r] = fittedScore, -scales[r]);
            Simd.AddScaled(residuals[r], scales[r], models[r].Score);
            twice += squares + (problem.Responses[r].Count * x[ScaleParameter(r)]);
            gradient[ScaleParameter(r)] =
                (
                    problem.Responses[r].Count
                    - squares
                    - System.Trace(System.Factor.Storage, r, products[r], lambdas, scales[r], byLambda)
                ) / 2;
        }
        System.AddOuter(byLambda, -2, residuals, unknowns);

        foreach (var cluster in Components.Clusters.Filter(cluster => !isFixed[cluster.Index]))
        {
            var own = unknowns.AsSpan(System.Pattern.FirstOf[cluster.Index], cluster.Levels * cluster.Unknowns);
            twice += propagation?.Penalty(cluster) ?? Simd.Dot(own, own);
            cluster.AddGradient(x, 0.5 * byLambda[cluster.Index], gradient);
        }
        propagation?.AddGradient(x, lambdas, gradient);
        return new Point(x, twice / 2, gradient);
    }

    /// <summary>The working model's predictions at some parameters; null where it has none.</summary>
    public WorkingSolution? Solve(double[] x)
    {
        var lambdas = Lambdas(x);
        if (SolveAndInvert(x, lambdas) is not { } unknowns)
            return null;
        double[][] coefficients = System.Scatter(unknowns, lambdas);
        for (int r = 0; r < coefficients.Length; r++)
            Simd.AddScaled(
                problem.Responses[r].Fixed.Of(coefficients[r]),
                1,
                problem.Responses[r].Fixed.Of(models[r].Centre)
            );
        var posteriors = Components.Clusters.Map(cluster =>
            propagation?.PosteriorOf(cluster) ?? Posterior.From(System, System.Factor.Storage, cluster.Index, unknowns)
        );
        var pattern = System.Pattern;
        return new WorkingSolution(
            coefficients,
            System.Block(pattern.FixedStart, pattern.Unknowns - pattern.FixedStart),
            [.. posteriors]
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
        return x;
    }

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

    private double[]? SolveAndInvert(double[] x, Matrix[] lambdas)
    {
        double[] scales = Scales(x);
        double[] rightSide = System.Gather(targets, lambdas, scales);
        return propagation is null ? Once() : propagation.Settle(x, Once);

        double[]? Once()
        {
            System.Assemble(products, lambdas, scales);
            foreach (var cluster in Components.Clusters.Filter(cluster => !isFixed[cluster.Index]))
                System.AddPrecisions(cluster.Index, propagation?.Precisions(cluster));
            if (!System.Factor.Factor(mustFindRank ? System.PivotThresholds(DroppedPivotShare) : null))
                return null;
            mustFindRank = false;
            double[] unknowns = System.Factor.Solve(propagation?.Shifted(rightSide) ?? rightSide);
            System.Factor.Invert();
            return unknowns;
        }
    }
}
