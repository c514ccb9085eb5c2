using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// A point from which to maximise the likelihood: that of the conditional fit, or a <see cref="RoughStart"/>.
/// </summary>
/// <param name="FixedInformation">On β in the working model, if that was solved.</param>
internal sealed record LikelihoodStart(
    double[] X,
    ImmutableArray<Linearisation> Models,
    Matrix[] MeanInformation,
    Matrix? FixedInformation
)
{
    /// <summary>
    /// Sparse levels drive the conditional Σ to zero, which is a saddle of the likelihood. This share of a level's
    /// noise keeps it inside.
    /// </summary>
    public const double Inflation = 0.1;

    /// <summary>The same start at other parameters, with each Σ moved inside the boundary.</summary>
    public LikelihoodStart Near(Problem problem, double[] x)
    {
        double[] inside = [.. x];
        foreach (var cluster in problem.Components.Clusters)
            cluster.Start(cluster.Lambda(x).Gram() + (Inflation * MeanInformation[cluster.Index].Inverse()), inside);
        return this with { X = inside };
    }

    /// <summary>The estimates of another method, which start with the components' parameters.</summary>
    public static LikelihoodStart At(Problem problem, Estimates estimates, ImmutableArray<ResponseRoot> roots)
    {
        var layout = new ParameterLayout(problem);
        var x = new double[layout.Count];
        estimates.Optimum.X.AsSpan(0, problem.Components.Parameters).CopyTo(x);
        for (int r = 0; r < roots.Length; r++)
        {
            var own = estimates.Responses[r];
            (problem.Responses[r].Fixed.Basis.Triangle * own.Fixed).CopyTo(layout.Fixed(x, r));
            foreach (var (kind, index) in layout.Nuisances[r])
                x[index] = kind == Nuisance.Shape ? own.Shape.X : Math.Log(own.Dispersion);
        }
        return new LikelihoodStart(
            x,
            [.. roots.Map(root => root.Model)],
            estimates.MeanInformation,
            estimates.FixedGivenVariances?.Inverse()
        );
    }

    /// <param name="nearZero">Starts Σ just inside the boundary, in place of at the working model's estimate.</param>
    public static LikelihoodStart From(Problem problem, ImmutableArray<ResponseRoot> roots, bool nearZero = false)
    {
        ImmutableArray<Linearisation> models = [.. roots.Map(root => root.Model)];
        var system = problem.Equations(withFixed: true);
        var working = new RemlCriterion(problem, system, models, normal: true);
        var theta = new double[working.Parameters];
        if (!nearZero)
        {
            var components = new Subspace(working, working.Start(), Indices(problem.Components.Parameters));
            QuasiNewton
                .Descend(components, Search.From(components, components.Start), tolerance: 0.5)
                .Point.X.CopyTo(theta, 0);
        }
        foreach (var cluster in problem.Components.Clusters)
            cluster.Start(
                cluster.Lambda(theta).Gram() + (Inflation * working.MeanInformation[cluster.Index].Inverse()),
                theta
            );
        var solution = working.Solve(theta)
            ?? throw new DiagnosticException(FitErrors.Breakdown("the start of the likelihood"));

        var layout = new ParameterLayout(problem);
        var x = new double[layout.Count];
        theta.AsSpan(0, problem.Components.Parameters).CopyTo(x);
        for (int r = 0; r < roots.Length; r++)
        {
            problem.Responses[r].Fixed.Of(solution.Coefficients[r]).CopyTo(layout.Fixed(x, r));
            foreach (var (kind, index) in layout.Nuisances[r])
                x[index] =
                    kind == Nuisance.Shape ? Math.Clamp(roots[r].Shape!.X[0], -4, 4)
                    : problem.Responses[r].ShapingDispersion is not null
                        ? Math.Clamp(Math.Log(models[r].Family.Dispersion), -3, 8)
                    : Math.Log(models[r].Family.Dispersion);
            models[r].Family.Coefficients.AsSpan().CopyTo(layout.Predictors(x, r));
        }
        return new LikelihoodStart(x, models, working.MeanInformation, solution.FixedCovariance.Inverse());
    }
}
