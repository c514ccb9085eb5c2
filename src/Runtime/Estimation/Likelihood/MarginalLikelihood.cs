using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Minus the log likelihood, with every constant, and its exact gradient.</summary>
internal sealed class MarginalLikelihood : Objective
{
    private readonly Problem problem;
    private readonly Normalisers normalisers;
    private readonly Matrix?[] ownInformation;
    private Matrix? fixedInformation;

    public MarginalLikelihood(Problem problem, LikelihoodStart start)
    {
        this.problem = problem;
        Start = start;
        Layout = new ParameterLayout(problem);
        normalisers = new Normalisers(problem.Responses, Layout);
        ownInformation = new Matrix?[problem.Responses.Length];
        Laplace = new LaplaceApproximation(problem, Layout, start.Models);
        Integrator = Laplace;
    }

    public LikelihoodStart Start { get; }

    public ParameterLayout Layout { get; }

    /// <summary>The first integrator.</summary>
    public LaplaceApproximation Laplace { get; }

    /// <summary>A search may go on with a finer one.</summary>
    public IIntegrator Integrator { get; set; }

    public override bool IsCostly => Layout.Count > 20 || Integrator.KernelCalls > 5000;

    /// <summary>Expectation propagation, started where the current integrator stands.</summary>
    public IIntegrator Propagation(PropagationOptions options) =>
        ExpectationPropagation.For(problem, Laplace.Equations, Layout, Integrator.Modes, options);

    /// <summary>At the last mode.</summary>
    public Matrix[] MeanInformation()
    {
        double[][] products = Integrator.Modes.Models.Map(
            (model, r) => Linearisation.At(problem.Responses[r], model.Centre, model.Family).Products
        );
        return problem.Components.MeanInformation(products);
    }

    public override double MaxStep(int parameter) =>
        problem.Components.IsMixtureParameter(parameter) || Layout.IsBounded(parameter) ? 1.5 : base.MaxStep(parameter);

    public override Matrix ApproximateHessian(double[] x)
    {
        List<Matrix> blocks = [problem.Components.ApproximateHessian(x, Start.MeanInformation)];
        for (int r = 0; r < problem.Responses.Length; r++)
            blocks.Add(ownInformation[r] ??= OwnInformation(r));
        fixedInformation ??= Start.FixedInformation ?? Laplace.FixedInformation(ValuesAt(x));
        // Where a variance has grown by orders of magnitude since the start, so has that of β.
        double[] atStart = VarianceRatios(Start.X);
        double share = 1;
        foreach (double kept in VarianceRatios(x).Map((ratio, c) => atStart[c] / ratio))
            share = Math.Min(share, 30 * kept);
        return Matrix.BlockDiagonal([.. blocks, share * fixedInformation]);
    }

    /// <summary>
    /// For each cluster, the variance of a level's own estimate over its part that is error: 1 + tr(DΣ) / terms.
    /// </summary>
    public double[] VarianceRatios(double[] x) =>
        problem.Components.Clusters.Map(cluster =>
            1
            + (
                Simd.Dot(cluster.Lambda(x).Gram().Values, Start.MeanInformation[cluster.Index].Values)
                / cluster.Terms.Length
            )
        );

    public override double ValueTolerance => Math.Max(base.ValueTolerance, Integrator.ValueTolerance);

    public override Point Evaluate(double[] x) => Evaluate(x, ValuesAt(x), new LikelihoodGradient(problem, Layout));

    /// <summary>
    /// The log likelihood's derivatives in each response's coefficients, where those of the levels are the means of
    /// their b. Null where it does not exist.
    /// </summary>
    /// <param name="shifts">What to add to each response's coefficients first.</param>
    public double[][]? CoefficientScores(double[] x, double[]?[] shifts)
    {
        var parameters = ValuesAt(x);
        for (int r = 0; r < shifts.Length; r++)
        {
            if (shifts[r] is { } shift)
                Simd.AddScaled(parameters.Fixed[r], 1, shift);
        }
        var gradient = new LikelihoodGradient(problem, Layout, withLevels: true);
        if (!Evaluate(x, parameters, gradient).IsFinite)
            return null;
        for (int r = 0; r < problem.Responses.Length; r++)
            Layout.Fixed(gradient.Direct, r).CopyTo(problem.Responses[r].Fixed.Of(gradient.ByCoefficient![r]));
        return gradient.ByCoefficient;
    }

    private Point Evaluate(double[] x, ParameterValues parameters, LikelihoodGradient gradient)
    {
        problem.Workers.Step();
        double value = Integrator.Integrate(parameters, gradient);
        if (!double.IsFinite(value))
            return Point.Infeasible(x);

        value = normalisers.Complete(value, x, parameters.Families, gradient.Direct);
        foreach (var cluster in problem.Components.Clusters)
            cluster.AddGradient(x, gradient.ByLambda[cluster.Index], gradient.Direct);
        return new Point(x, -value, Simd.Scaled(-1, gradient.Direct));
    }

    /// <summary>Given β, under the same approximation as the likelihood; null where that does not exist.</summary>
    public ImmutableArray<Posterior>? Posteriors(double[] x) =>
        Integrator.Posteriors(ValuesAt(x)) is { } posteriors ? [.. posteriors] : null;

    public ParameterValues ValuesAt(double[] x)
    {
        double[][] coefficients = problem.Responses.Map(rows => new double[rows.CoefficientCount]);
        for (int r = 0; r < coefficients.Length; r++)
            Layout.Fixed(x, r).CopyTo(problem.Responses[r].Fixed.Of(coefficients[r]));
        return new ParameterValues(
            problem.Components.Lambdas(x),
            coefficients,
            problem.Responses.Map((_, r) => Layout.Family(x, r)),
            problem.Components.Rules(x)
        );
    }

    /// <summary>A guess at the information on a response's own parameters.</summary>
    private Matrix OwnInformation(int response)
    {
        var rows = problem.Responses[response];
        if (!rows.Ir.IsPlain)
            return OuterScores.Of(rows, Start.Models[response].Centre, Layout, Start.X, response);
        return Matrix.BlockDiagonal(
            Layout
                .Nuisances[response]
                .Map(own => new Matrix(1, 1, [rows.Count * (own.Kind == Nuisance.Shape ? 0.1 : 0.5)]))
        );
    }
}
