using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Pelck and Labouriau's conditional inference: the levels as fixed effects first, and then their distribution.
/// </summary>
internal sealed record ConditionalMethod(
    Estimates Estimates,
    ImmutableArray<ResponseRoot> Roots,
    ImmutableArray<Adequacy> Adequacies
)
{
    public static ConditionalMethod Run(Problem problem, MethodIr method)
    {
        Identification[] identifications = problem.Responses.Map(rows => new Identification(rows));
        ImmutableArray<ResponseRoot> roots =
        [
            .. identifications.Map(response => StageOne.Conditional(response, !method.MaximumLikelihoodDispersion)),
        ];
        var (objective, optimum) = StageTwo.Run(problem, roots, method.SeparateVariances);
        var solution = objective.Solve(optimum.X)
            ?? throw new DiagnosticException(FitErrors.Breakdown("the second stage of `conditional`"));

        List<ResponseEstimate> responses = [];
        List<Adequacy> adequacies = [];
        List<Diagnostic> warnings = [];
        for (int r = 0; r < roots.Length; r++)
        {
            var rows = problem.Responses[r];
            var root = roots[r];
            var identification = identifications[r];
            var variance = new CoefficientVariance(identification, root.Model, problem.Components, r);
            var unconditional = variance.Unconditional(optimum.X);
            var covariance = method.StandardErrors switch
            {
                StandardErrorKind.Conditional => variance.Conditional,
                StandardErrorKind.MonteCarlo => variance.MonteCarlo(optimum.X, method.Draws, method.Seed),
                _ => unconditional,
            };
            double[] df = Satterthwaite.DegreesOfFreedom(optimum, x =>
                (
                    (
                        method.StandardErrors == StandardErrorKind.Conditional
                            ? variance.Conditional
                            : variance.Unconditional(x)
                    ) + (double.ExpM1(x[objective.ScaleParameter(r)]) * variance.Conditional)
                ).Diagonal()
            );

            var pooled = solution.CovarianceOf(problem, r);
            responses.Add(
                new ResponseEstimate(
                    rows.Fixed.Basis.ToUser * rows.Fixed.Of(identification.Constrain(root.Model.Centre)),
                    covariance,
                    df,
                    root.Model.Family.Dispersion
                )
                {
                    PooledFixed = rows.Fixed.Basis.ToUser * rows.Fixed.Of(solution.Coefficients[r]),
                    DispersionParameter = objective.ScaleParameter(r),
                    LogDispersionError = Math.Sqrt(root.LogDispersionVariance),
                    Shape = root.Shape is { } shape ? (shape.X[0], shape.StandardError(0)) : default,
                    Hausman = Hausman.Test(identification, root.Model, rows.Fixed.Of(solution.Coefficients[r]), pooled),
                }
            );
            adequacies.Add(
                Adequacy.Of(
                    identification.System,
                    root.Model,
                    variance.Influences,
                    unconditional.Diagonal(),
                    rows.Fixed.Basis.ToUser.Sandwich(pooled).Diagonal()
                )
            );
            warnings.AddRange(ConditionalWarnings.Of(problem, identification, root, adequacies[r]));
            if (!adequacies[r].IsSkewed)
                warnings.AddRange(WorstLevels.Misjudged(problem, rows, root.Model, solution.Coefficients[r]));
            if (adequacies[r].Imprecise.Length == 0 && !adequacies[r].IsBiased)
                warnings.AddRange(
                    WorstLevels.Overweighted(
                        rows,
                        responses[r],
                        variance.Conditional.Diagonal(),
                        unconditional.Diagonal()
                    )
                );
        }

        Lazy<UnshrunkenEffects>[] effects = identifications.Map(
            (identification, r) => new Lazy<UnshrunkenEffects>(() => new(identification, roots[r].Model))
        );
        var estimates = new Estimates(
            method,
            optimum,
            [.. responses],
            solution.Posteriors,
            objective.MeanInformation,
            [.. warnings]
        )
        {
            InnerConverged = roots.All(root => root.Converged),
            FixedCovariance = () =>
            {
                lock (effects)
                    return FixedCovariance(
                        problem,
                        method,
                        roots.Map(
                            (root, r) =>
                                new CoefficientVariance(
                                    identifications[r],
                                    root.Model,
                                    problem.Components,
                                    r,
                                    inOurBasis: true
                                )
                        ),
                        objective,
                        optimum
                    );
            },
            Unshrunken = (term, level) =>
            {
                lock (effects)
                    return effects[term.Response].Value.Of(term.Group, level, term.Index);
            },
        };
        return new ConditionalMethod(estimates, roots, [.. adequacies]);
    }

    private static CoefficientCovariance FixedCovariance(
        Problem problem,
        MethodIr method,
        CoefficientVariance[] variances,
        RemlCriterion objective,
        Optimum optimum
    )
    {
        Matrix Conditional(double[] x) =>
            Matrix.BlockDiagonal(
                variances.Map((variance, r) => Math.Exp(x[objective.ScaleParameter(r)]) * variance.Conditional)
            );
        var throughComponents = CoefficientVariance.ThroughComponents(variances, problem.Components);
        var fixedCovariance = CoefficientCovariance.Of(optimum, x => Conditional(x) + throughComponents(x));
        return method.StandardErrors switch
        {
            StandardErrorKind.Conditional => CoefficientCovariance.Of(optimum, Conditional) with
            {
                Unconditional = fixedCovariance,
            },
            StandardErrorKind.MonteCarlo => fixedCovariance.WithBlocks(
                variances.Map(variance => variance.MonteCarlo(optimum.X, method.Draws, method.Seed))
            ),
            _ => fixedCovariance,
        };
    }
}
