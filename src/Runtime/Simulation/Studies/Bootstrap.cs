using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Fits a model again and again, by the method that fitted its data: to data drawn from that fit, or to resampled
/// levels.
/// </summary>
internal static class Bootstrap
{
    private const int FewLevels = 30;

    /// <exception cref="DiagnosticException">
    /// The model cannot be fitted to its data, or cannot be drawn from.
    /// </exception>
    public static Job Parametric(Pilot pilot, JobRequest request)
    {
        var fit = Original(pilot, request);
        var simulator = new Simulator(pilot, ScenarioIr.Empty);
        var model = pilot.Model with { Ir = simulator.Redirect(pilot.Model.Ir) with { Method = Plain(fit.Method) } };
        return new Job(PlanKind.ParametricBootstrap, request, pilot, PlanOf(fit), (replicate, _, cancellation) =>
            [
                () =>
                    Fitter.Fit(
                        model,
                        DesignBuilder.Build(model.Ir, simulator.Draw(request.Seed, replicate)),
                        1,
                        cancellation
                    ),
            ]
        );
    }

    /// <exception cref="DiagnosticException">
    /// The model cannot be fitted to its data, or no cluster holds all the others.
    /// </exception>
    public static Job OfClusters(Pilot pilot, JobRequest request)
    {
        var fit = Original(pilot, request);
        var resampler = new ClusterResampler(DesignBuilder.Build(pilot.Model.Ir, pilot.Data!));
        var model = pilot.Model with { Ir = pilot.Model.Ir with { Method = Plain(fit.Method) } };
        if (resampler.Outermost is { Levels.Count: < FewLevels and var levels, Ir.Name: var name })
            request = request with
            {
                Warnings = request.Warnings.Add(
                    StudyProblems.DoubtfulBootstrap.At(
                        null,
                        $"`{name}` has only {levels} levels to resample, so the intervals are too short",
                        "compare the parametric bootstrap"
                    )
                ),
            };
        return new Job(PlanKind.ClusterBootstrap, request, pilot, PlanOf(fit), (replicate, _, cancellation) =>
            [
                () =>
                    WithSameColumns(
                        Fitter.Fit(model, resampler.Draw(new RandomSource(request.Seed, replicate)), 1, cancellation),
                        fit
                    ),
            ]
        );
    }

    private static Fit Original(Pilot pilot, JobRequest request) =>
        pilot.Fit()
        ?? throw new DiagnosticException(
            pilot.Data is { } table
                ? DesignBuilder.CheckNames(pilot.Model.Ir, table)
                : [CommandProblems.NoData(request.Title)]
        );

    /// <summary>Only the estimates of a replicate count, so it needs none of the slow kinds of interval.</summary>
    private static MethodIr Plain(MethodIr method) =>
        method with
        {
            ProfileIntervals = false,
            StandardErrors = StandardErrorKind.Unconditional,
        };

    private static ImmutableArray<ScenarioPlan> PlanOf(Fit fit)
    {
        var parameters = Parameter.Of(fit).Select(found => new KnownParameter(found.Parameter, found.Estimate.Value));
        return [new ScenarioPlan([], [new FitPlan(fit.Method.Kind.Name(), [.. parameters])])];
    }

    /// <summary>
    /// Without one of its categories, a factor's other coefficients may be contrasts with another reference.
    /// </summary>
    private static Fit WithSameColumns(Fit replicate, Fit original) =>
        replicate
            .Responses.Zip(original.Responses)
            .FirstOrDefault(pair =>
                !pair.First.Aliased.SequenceEqual(pair.Second.Aliased)
                || pair.First.AllCoefficients.Count() != pair.Second.AllCoefficients.Count()
            )
            .First
            is { Ir: var response }
            ? throw new DiagnosticException(
                StudyProblems.LostColumn.At(
                    response.Span,
                    $"the resampled levels do not determine every coefficient of `{response.Name}`",
                    "merge rare categories, or use the parametric bootstrap"
                )
            )
            : replicate;
}
