using CondInf.Model.Kernels;
using CondInf.Runtime.Components;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Optimisation;
using CondInf.Runtime.Quadrature;
using CondInf.Runtime.Rows;
using CondInf.Runtime.Solver;

namespace CondInf.Runtime.Likelihood;

/// <summary>Minus the log likelihood, with every constant, and its exact gradient.</summary>
internal sealed class MarginalLikelihood : Objective
{
    private readonly Problem problem;
    private readonly MixedSystem system;
    private readonly ModeFinder finder;
    private readonly ModeSensitivity sensitivity;
    private readonly (FamilyParameters Family, double[] Totals)?[] normalisers;
    private AdaptiveQuadrature? quadrature;
    private Mode lastMode;
    private Matrix? fixedInformation;

    public MarginalLikelihood(Problem problem, LikelihoodStart start)
    {
        (this.problem, Start, Layout) = (problem, start, new ParameterLayout(problem));
        system = MixedSystem.Joint(problem.Responses, problem.Components.Unknowns, withFixed: false);
        (finder, sensitivity) = (new ModeFinder(problem, system), new ModeSensitivity(problem, system, Layout));
        normalisers = new (FamilyParameters, double[])?[problem.Responses.Length];
        lastMode = new Mode(new double[system.Pattern.Unknowns], start.Models, 0);
    }

    public LikelihoodStart Start { get; }

    public ParameterLayout Layout { get; }

    /// <summary>In each dimension. One is Laplace's approximation.</summary>
    public int Nodes { get; set; } = 1;

    public override bool IsCostly => Layout.Count > 20 || problem.Observations * Math.Pow(Nodes, problem.Components.Dimensions) > 5000;

    /// <summary>At the last mode.</summary>
    public Matrix[] MeanInformation() => problem.Components.MeanInformation(problem.Responses.Map((rows, r) =>
        Working.Linearisation.At(rows, lastMode.Models[r].Centre, lastMode.Models[r].Family).Products));

    public override double LongestStep(int parameter) =>
        problem.Components.IsMixtureParameter(parameter) || (parameter >= problem.Components.Parameters && parameter < Layout.FirstFixed) ? 1.5 : base.LongestStep(parameter);

    public override Matrix Metric(double[] x) => Matrix.BlockDiagonal(
    [
        problem.Components.Metric(x, Start.MeanInformation),
        .. Layout.Nuisances.Map((own, r) => own.Map(nuisance => new Matrix(1, 1, [problem.Responses[r].Count * (nuisance.Kind == Nuisance.Shape ? 0.1 : 0.5)]))).Flatten(),
        fixedInformation ??= Start.FixedInformation ?? finder.FixedInformation(SettingAt(x), lastMode),
    ]);

    public override Point Evaluate(double[] x)
    {
        problem.Workers.Step();
        var gradient = new LikelihoodGradient(problem, x.Length);
        var setting = SettingAt(x);
        double value = Integrate(x, setting, gradient, null);
        if (!double.IsFinite(value))
            return Point.Outside(x);

        for (int r = 0; r < normalisers.Length; r++)
        {
            double[] totals = Normaliser(r, setting.Families[r]);
            value += totals[0];
            foreach (var (kind, index) in Layout.Nuisances[r])
            {
                gradient.Direct[index] += totals[kind == Nuisance.Shape ? 2 : 1];
                gradient.Direct[index] *= kind == Nuisance.Shape ? problem.Responses[r].FreeShape!.SlopeAt(x[index]) : 1;
            }
        }
        foreach (var cluster in problem.Components.Clusters)
            cluster.AddGradient(x, gradient.ByLoading[cluster.Index], gradient.Direct);
        return new Point(x, -value, Simd.Scaled(-1, gradient.Direct));
    }

    /// <summary>Given β, under the same approximation as the likelihood; null where that does not exist.</summary>
    public ImmutableArray<Posterior>? Posteriors(double[] x)
    {
        Posterior[] posteriors = problem.Components.Clusters.Map(cluster => new Posterior(cluster.Levels, cluster.Unknowns));
        return double.IsFinite(Integrate(x, SettingAt(x), new LikelihoodGradient(problem, x.Length), posteriors)) ? [.. posteriors] : null;
    }

    private double Integrate(double[] x, Setting setting, LikelihoodGradient gradient, Posterior[]? posteriors)
    {
        if ((Nodes > 1 || problem.Components.HasMixture) && !problem.Components.Clusters.IsEmpty)
        {
            quadrature ??= new AdaptiveQuadrature(problem, system, Layout, lastMode);
            double integral = quadrature.Integrate(x, setting, Nodes, gradient, posteriors);
            lastMode = quadrature.TypicalMode;
            return integral;
        }
        if (finder.Find(setting, lastMode) is not { } mode)
            return double.NaN;

        lastMode = mode;
        double value = mode.Value - (system.Factor.LogDeterminant / 2);
        if (posteriors is null)
        {
            sensitivity.AddLaplace(setting, mode, gradient);
            return value;
        }
        for (int c = 0; c < posteriors.Length; c++)
            posteriors[c] = Posterior.From(system, system.Factor.Inverse(), c, mode.Unknowns);
        return value;
    }

    private Setting SettingAt(double[] x)
    {
        double[][] coefficients = problem.Responses.Map(rows => new double[rows.CoefficientCount]);
        for (int r = 0; r < coefficients.Length; r++)
            Layout.Fixed(x, r).CopyTo(problem.Responses[r].Fixed.Of(coefficients[r]));
        return new Setting(problem.Components.Loadings(x), coefficients, problem.Responses.Map((_, r) => Layout.Family(x, r)));
    }

    /// <summary>Σ log a with its derivatives in log λ and the shape. Most steps leave the family's parameters as they were.</summary>
    private double[] Normaliser(int response, FamilyParameters family)
    {
        if (normalisers[response] is { } known && known.Family == family)
            return known.Totals;
        var rows = problem.Responses[response];
        double[] totals = rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            rows.Kernel.Normaliser(tile.Rows, tile.Value, tile.Score, tile.Curvature);
            tile.Totals[0] += Simd.Total(tile.Value);
            tile.Totals[1] += Simd.Total(tile.Score);
            tile.Totals[2] += Simd.Total(tile.Curvature);
        }).Totals;
        normalisers[response] = (family, totals);
        return totals;
    }
}
