using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>A model to fit to each replicate, with its method.</summary>
internal sealed record StudyFit(string Name, CompiledModel Model);

/// <summary>Draws data in each scenario, and fits every analysis to it.</summary>
internal static class Study
{
    /// <summary>A fault that shows in this many typical data sets is the model's, and not the luck of a draw.</summary>
    private const int Trials = 10;

    /// <exception cref="DiagnosticException">
    /// Some scenario cannot be drawn, or some analysis cannot be fitted to it.
    /// </exception>
    public static Job Prepare(Pilot pilot, ImmutableArray<StudyFit> analyses, JobRequest request)
    {
        var scenarios = pilot.Model.Ir.Simulation?.Scenarios ?? [ScenarioIr.Empty];
        Simulator[] simulators = [.. scenarios.Select(scenario => new Simulator(pilot, scenario))];
        CompiledModel[] models =
        [
            .. analyses.Select(analysis => analysis.Model with { Ir = simulators[0].Redirect(analysis.Model.Ir) }),
        ];
        var plans = scenarios.Zip(simulators, (scenario, simulator) =>
            new ScenarioPlan(
                scenario.Settings,
                [.. analyses.Zip(models, (analysis, model) => new FitPlan(analysis.Name, Parameters(simulator, model)))]
            )
        );

        return new Job(PlanKind.Study, request, pilot, [.. plans], (replicate, scenario, cancellation) =>
        {
            Table table = simulators[scenario].Draw(request.Seed, replicate);
            return models.Select(model =>
                (Func<Fit>)(() => Fitter.Fit(model, DesignBuilder.Build(model.Ir, table), 1, cancellation))
            );
        });
    }

    /// <summary>Those of the fitted model, each with the true value of its namesake if that means the same.</summary>
    private static ImmutableArray<KnownParameter> Parameters(Simulator simulator, CompiledModel model)
    {
        var truths = Parameter
            .Of(simulator.Truth)
            .DistinctBy(known => known.Parameter)
            .ToDictionary(known => known.Parameter, known => known.Truth);
        var fitted = Truth.Unknown(TypicalDesign(simulator, model));
        var unlike = Unlike(simulator.Truth, fitted).ToHashSet();
        double TruthOf(Parameter parameter) =>
            unlike.Contains(parameter) ? double.NaN : truths.GetValueOrDefault(parameter, double.NaN);
        return [.. Parameter.Of(fitted).Select(known => known with { Truth = TruthOf(known.Parameter) })];
    }

    /// <summary>
    /// Under another link, coefficients and components are on another scale. Another family or mixture has parameters
    /// of its own.
    /// </summary>
    private static IEnumerable<Parameter> Unlike(Truth truth, Truth fitted)
    {
        HashSet<string> Differing(Func<ResponseIr, string> part) =>
            [
                .. fitted
                    .Responses.Where(own =>
                        truth.Responses.Any(other => other.Ir.Name == own.Ir.Name && part(other.Ir) != part(own.Ir))
                    )
                    .Select(own => own.Ir.Name),
            ];
        var links = Differing(response => response.Link.Name);
        var families = Differing(response => response.Family.Name);
        bool IsOfFamily(Parameter coefficient) =>
            fitted
                .Responses.First(own => own.Ir.Name == coefficient.Owner)
                .Ir.Predictors.Any(predictor =>
                    predictor.Role is PredictorRole.Dispersion or PredictorRole.Parameter
                    && coefficient.Term.StartsWith($"{predictor.Name} ", StringComparison.Ordinal)
                );
        return Parameter
            .Of(fitted)
            .Select(known => known.Parameter)
            .Where(parameter =>
                parameter.Kind switch
                {
                    ParameterKind.Coefficient => links.Contains(parameter.Owner)
                        || (families.Contains(parameter.Owner) && IsOfFamily(parameter)),
                    ParameterKind.Dispersion or ParameterKind.Shape => families.Contains(parameter.Owner),
                    ParameterKind.Mixture => truth
                        .Clusters.Concat(fitted.Clusters)
                        .Where(cluster => cluster.Ir.Name == parameter.Owner)
                        .DistinctBy(cluster => cluster.Ir.Mixture?.Name)
                        .Count() > 1,
                    _ => links.Any(response =>
                        $", {parameter.Term}".Contains($", {response}:", StringComparison.Ordinal)
                    ),
                }
            );
    }

    private static ModelDesign TypicalDesign(Simulator simulator, CompiledModel model)
    {
        for (int trial = 1; ; trial++)
        {
            try
            {
                var design = DesignBuilder.Build(model.Ir, simulator.DrawTypical(trial));
                Fitter.Check(model, design);
                return design;
            }
            catch (DiagnosticException) when (trial < Trials) { }
        }
    }
}
