using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Breslow and Clayton's penalised quasi-likelihood: fit the working model by REML, linearise at its predictions, and
/// repeat. For linear normal responses the working model is the model, so this is REML itself.
/// </summary>
internal sealed class PqlMethod(Problem problem, ImmutableArray<ResponseRoot> roots)
{
    private const int MaxRounds = 300,
        FreshStarts = 3;
    private const double Settled = 1e-9;

    private readonly MixedModelEquations system = problem.Equations(withFixed: true);
    private readonly Optimum?[] shapes = roots.Map(root => root.Shape);
    private ImmutableArray<Linearisation> models = [.. roots.Map(root => root.Model)];

    public Estimates Run(MethodIr method)
    {
        int components = problem.Components.Parameters;
        int[] free = Indices(components + models.Length)
            .Filter(p => p < components || problem.Responses[p - components].HasFreeDispersion);
        double[] x = [];
        double change = problem.IsLinearNormal ? 0 : double.PositiveInfinity;
        double damping = 1;
        for (int round = 0; ; round++)
        {
            var objective = new RemlCriterion(problem, system, models);
            bool last = change < Settled || round == MaxRounds;

            // An early working model may put Σ on the boundary, where a warm start would stay.
            double[] interior = round < FreshStarts || last ? objective.Start() : x;
            var subspace = new Subspace(
                objective,
                round < FreshStarts ? interior : [.. x[..components], .. new double[models.Length]],
                free
            );
            double[] inside = Array.ConvertAll(free, p => interior[p]);
            var search = Search.From(subspace, subspace.Start);
            var optimum = subspace.Embed(
                last
                    ? Minimiser.Minimise(subspace, inside, search)
                    : new Optimum(QuasiNewton.Descend(subspace, search).Point.X, 0, [], null)
            );
            if (problem.IsLinearNormal)
                optimum = VanishingDispersion.Hold(
                    problem,
                    objective,
                    optimum,
                    interior,
                    free,
                    objective.ScaleParameter
                );
            x = optimum.X;
            var solution = objective.Solve(x)
                ?? throw new DiagnosticException(FitErrors.Breakdown(method.Reml ? "REML" : "`pql`"));

            double previous = change;
            change = problem.IsLinearNormal ? 0 : Distance(solution, x);
            if (last && (change < 1e3 * Settled || round == MaxRounds))
                return Summarise(method, objective, optimum, solution, converged: change < 1e3 * Settled);
            damping = change > 0.9 * previous ? Math.Max(0.2, damping / 2) : Math.Min(1, 1.2 * damping);
            models = Relinearise(objective, solution, x, damping);
        }
    }

    /// <summary>The squared change of η and of log λ in standard errors.</summary>
    private double Distance(WorkingSolution solution, double[] x) =>
        problem
            .Responses.Map(
                (rows, r) =>
                {
                    double[] move = Simd.Subtract(solution.Coefficients[r], models[r].Centre);
                    return Simd.Dot(move, rows.Multiply(models[r].Products, move))
                        + (rows.Count * Math.Pow(x[problem.Components.Parameters + r], 2));
                }
            )
            .Sum();

    private ImmutableArray<Linearisation> Relinearise(
        RemlCriterion objective,
        WorkingSolution solution,
        double[] x,
        double damping
    ) =>
        [
            .. problem.Responses.Map(
                (rows, r) =>
                {
                    var family = models[r].Family with
                    {
                        Dispersion = models[r].Family.Dispersion * Math.Exp(x[objective.ScaleParameter(r)]),
                    };
                    double[] move = Simd.Subtract(solution.Coefficients[r], models[r].Centre);
                    for (double length = damping; ; length /= 2)
                    {
                        double[] coefficients = Simd.Axpy(length, move, models[r].Centre);
                        var model = Linearisation.At(rows, coefficients, family);
                        if (!double.IsFinite(model.Pearson) && length > 1e-12)
                            continue;
                        return rows.FreeShape is { } scale
                            ? Linearisation.At(
                                rows,
                                coefficients,
                                family with
                                {
                                    Shape = Shape(r, model, x, scale, solution.Inverse),
                                }
                            )
                            : model;
                    }
                }
            ),
        ];

    /// <summary>Maximises ℓ - ½ log |H| at fixed η, with the determinant linear in the weights.</summary>
    private double Shape(
        int response,
        Linearisation model,
        double[] x,
        ParameterTransform scale,
        BlockMatrix covariance
    )
    {
        var rows = problem.Responses[response];
        double[] inverse = system.Expand(covariance, response, problem.Components.Lambdas(x));
        double Adjusted(FamilyParameters family) =>
            DispersionEstimate.LogDensity(rows, model.Centre, family).Value
            - (rows.Sweep(family, vectors: 0, products: false, tile =>
                {
                    tile.SetLinearPredictor(model.Centre);
                    tile.SetDerivatives();
                    tile.SetLeverages(inverse, withFixed: true);
                    tile.Totals[0] += Simd.Dot(tile.Leverage, tile.Information);
                }).Totals[0] / 2);

        var objective = new ScalarObjective(
            value => -Adjusted(model.Family with { Shape = scale.ValueAt(value) }),
            0.1 * rows.Count
        );
        shapes[response] = Minimiser.Minimise(objective, [Math.Clamp(shapes[response]!.X[0], -3, 3)]);
        return scale.ValueAt(shapes[response]!.X[0]);
    }

    private Estimates Summarise(
        MethodIr method,
        RemlCriterion objective,
        Optimum optimum,
        WorkingSolution solution,
        bool converged
    )
    {
        Matrix Covariance(WorkingSolution at, int r) =>
            problem.Responses[r].Fixed.Basis.ToUser.Sandwich(at.CovarianceOf(problem, r));
        var stacked = objective.FixedCovarianceSlopes(optimum.X) is { } slopes
            ? CoefficientCovariance.Of(optimum, solution.FixedCovariance, slopes)
            : null;
        double[] df = stacked is not null
            ? DegreesOfFreedom(stacked)
            : Satterthwaite.DegreesOfFreedom(optimum, x =>
                objective.Solve(x) is var at
                    ? [.. Indices(models.Length).SelectMany(r => Covariance(at ?? solution, r).Diagonal())]
                    : []
            );

        var responses = problem.Responses.Map(
            (rows, r) =>
                new ResponseEstimate(
                    rows.Fixed.Basis.ToUser * rows.Fixed.Of(solution.Coefficients[r]),
                    Covariance(solution, r),
                    [.. df.Skip(problem.Responses.Take(r).Sum(earlier => earlier.Fixed.Width)).Take(rows.Fixed.Width)],
                    models[r].Family.Dispersion * Math.Exp(optimum.X[objective.ScaleParameter(r)])
                )
                {
                    DispersionParameter = objective.ScaleParameter(r),
                    LogDispersionError = optimum.StandardError(objective.ScaleParameter(r)),
                    Shape = shapes[r] is { } shape ? (shape.X[0], shape.StandardError(0)) : default,
                }
        );
        ImmutableArray<Diagnostic> warnings =
        [
            .. converged ? [] : new[] { FitWarnings.PqlUnsettled(MaxRounds) },
            .. SparseLevels.Warnings(problem, method, objective.MeanInformation),
        ];
        return new Estimates(method, optimum, [.. responses], solution.Posteriors, objective.MeanInformation, warnings)
        {
            InnerConverged = converged,
            FixedGivenVariances = solution.FixedCovariance,
            FixedCovariance = () =>
                stacked ?? CoefficientCovariance.Of(optimum, x => (objective.Solve(x) ?? solution).FixedCovariance),
            LogLikelihood = method.Reml ? RestrictedConstant() - optimum.Value : null,
        };
    }

    private double[] DegreesOfFreedom(CoefficientCovariance stacked)
    {
        var toUser = Matrix.BlockDiagonal(problem.Responses.Map(rows => rows.Fixed.Basis.ToUser));
        return Indices(toUser.Rows).Map(i => stacked.DegreesOfFreedom([.. toUser.Row(i)]));
    }

    /// <summary>
    /// What the objective leaves out: the normalisers, the volume of β, and the change to the user's columns.
    /// </summary>
    private double RestrictedConstant() =>
        problem
            .Responses.Map(
                (rows, r) =>
                    DispersionEstimate.LogDensity(rows, models[r].Centre, models[r].Family).Value
                    + (models[r].Pearson / 2)
                    + (rows.Fixed.Width * Math.Log(Math.Tau) / 2)
                    - rows.Fixed.Basis.Triangle.LogPivots()
            )
            .Sum();
}
