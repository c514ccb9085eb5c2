using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Minus the log likelihood, with every constant, and its exact gradient.</summary>
internal sealed class MarginalLikelihood : Objective
{
    private readonly Problem problem;
    private readonly MixedModelEquations system;
    private readonly Pirls pirls;
    private readonly ImplicitGradient implicitGradient;
    private readonly (FamilyParameters Family, double[] Totals)?[] normalisers;
    private AdaptiveQuadrature? quadrature;
    private ConditionalModes lastMode;
    private Matrix? fixedInformation;

    public MarginalLikelihood(Problem problem, LikelihoodStart start)
    {
        (this.problem, Start, Layout) = (problem, start, new ParameterLayout(problem));
        system = MixedModelEquations.Joint(problem.Responses, problem.Components.Unknowns, withFixed: false);
        (pirls, implicitGradient) = (new Pirls(problem, system), new ImplicitGradient(problem, system, Layout));
        normalisers = new (FamilyParameters, double[])?[problem.Responses.Length];
        lastMode = new ConditionalModes(new double[system.Pattern.Unknowns], start.Models, 0);
    }

    public LikelihoodStart Start { get; }

    public ParameterLayout Layout { get; }

    /// <summary>In each dimension. One is Laplace's approximation.</summary>
    public int Nodes { get; set; } = 1;

    public override bool IsCostly =>
        Layout.Count > 20 || problem.Observations * Math.Pow(Nodes, problem.Components.Dimensions) > 5000;

    /// <summary>At the last mode.</summary>
    public Matrix[] MeanInformation() =>
        problem.Components.MeanInformation(
            problem.Responses.Map(
                (rows, r) => Linearisation.At(rows, lastMode.Models[r].Centre, lastMode.Models[r].Family).Products
            )
        );

    public override double MaxStep(int parameter) =>
        problem.Components.IsMixtureParameter(parameter)
        || (parameter >= problem.Components.Parameters && parameter < Layout.FirstFixed)
            ? 1.5
            : base.MaxStep(parameter);

    public override Matrix ApproximateHessian(double[] x) =>
        Matrix.BlockDiagonal([
            problem.Components.ApproximateHessian(x, Start.MeanInformation),
            .. Layout
                .Nuisances.Map(
                    (own, r) =>
                        own.Map(nuisance => new Matrix(
                            1,
                            1,
                            [problem.Responses[r].Count * (nuisance.Kind == Nuisance.Shape ? 0.1 : 0.5)]
                        ))
                )
                .Flatten(),
            fixedInformation ??= Start.FixedInformation ?? pirls.FixedInformation(ValuesAt(x), lastMode),
        ]);

    public override Point Evaluate(double[] x)
    {
        problem.Workers.Step();
        var gradient = new LikelihoodGradient(problem, x.Length);
        var parameters = ValuesAt(x);
        double value = Integrate(x, parameters, gradient, null);
        if (!double.IsFinite(value))
            return Point.Infeasible(x);

        for (int r = 0; r < normalisers.Length; r++)
        {
            double[] totals = Normaliser(r, parameters.Families[r]);
            value += totals[0];
            foreach (var (kind, index) in Layout.Nuisances[r])
            {
                gradient.Direct[index] += totals[kind == Nuisance.Shape ? 2 : 1];
                gradient.Direct[index] *=
                    kind == Nuisance.Shape ? problem.Responses[r].FreeShape!.SlopeAt(x[index]) : 1;
            }
        }
        foreach (var cluster in problem.Components.Clusters)
            cluster.AddGradient(x, gradient.ByLambda[cluster.Index], gradient.Direct);
        return new Point(x, -value, Simd.Scaled(-1, gradient.Direct));
    }

    /// <summary>Given β, under the same approximation as the likelihood; null where that does not exist.</summary>
    public ImmutableArray<Posterior>? Posteriors(double[] x)
    {
        Posterior[] posteriors = problem.Components.Clusters.Map(cluster => new Posterior(
            cluster.Levels,
            cluster.Unknowns
        ));
        return double.IsFinite(Integrate(x, ValuesAt(x), new LikelihoodGradient(problem, x.Length), posteriors))
            ? [.. posteriors]
            : null;
    }

    private double Integrate(
        double[] x,
        ParameterValues parameters,
        LikelihoodGradient gradient,
        Posterior[]? posteriors
    )
    {
        if ((Nodes > 1 || problem.Components.HasMixture) && !problem.Components.Clusters.IsEmpty)
        {
            quadrature ??= new AdaptiveQuadrature(problem, system, Layout, lastMode);
            double integral = quadrature.Integrate(x, parameters, Nodes, gradient, posteriors);
            lastMode = quadrature.TypicalMode;
            return integral;
        }
        if (pirls.Find(parameters, lastMode) is not { } mode)
            return double.NaN;

        lastMode = mode;
        double value = mode.Value - (system.Factor.LogDeterminant / 2);
        if (posteriors is null)
        {
            implicitGradient.AddLaplace(parameters, mode, gradient);
            return value;
        }
        for (int c = 0; c < posteriors.Length; c++)
            posteriors[c] = Posterior.From(system, system.Factor.Inverse(), c, mode.Unknowns);
        return value;
    }

    private ParameterValues ValuesAt(double[] x)
    {
        double[][] coefficients = problem.Responses.Map(rows => new double[rows.CoefficientCount]);
        for (int r = 0; r < coefficients.Length; r++)
            Layout.Fixed(x, r).CopyTo(problem.Responses[r].Fixed.Of(coefficients[r]));
        return new ParameterValues(
            problem.Components.Lambdas(x),
            coefficients,
            problem.Responses.Map((_, r) => Layout.Family(x, r))
        );
    }

    /// <summary>
    /// Σ log a with its derivatives in log λ and the shape. Most steps leave the family's parameters as they were.
    /// </summary>
    private double[] Normaliser(int response, FamilyParameters family)
    {
        if (normalisers[response] is { } known && known.Family == family)
            return known.Totals;
        var rows = problem.Responses[response];
        double[] totals = rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            rows.Kernel.Normaliser(tile.Rows, tile.Value, tile.Score, tile.Curvature);
            tile.Totals[0] += Simd.Sum(tile.Value);
            tile.Totals[1] += Simd.Sum(tile.Score);
            tile.Totals[2] += Simd.Sum(tile.Curvature);
        }).Totals;
        normalisers[response] = (family, totals);
        return totals;
    }
}
