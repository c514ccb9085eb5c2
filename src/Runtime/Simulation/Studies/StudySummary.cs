using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Simulation;

/// <summary>What one analysis made of one scenario.</summary>
/// <param name="Failures">By code, each with its first instance.</param>
/// <param name="Warned">For each code, how many of the successful fits gave that warning.</param>
/// <param name="Methods">How many fits each method made, which differs from all or none only under <c>auto</c>.</param>
/// <param name="Parameters">Those that some fit estimated.</param>
internal sealed record FitPerformance(
    int Scenario,
    ImmutableArray<SettingIr> Settings,
    string Name,
    int Fitted,
    ImmutableArray<(int Count, int FirstReplicate, Note First)> Failures,
    ImmutableArray<KeyValuePair<string, int>> Warned,
    ImmutableArray<KeyValuePair<string, int>> Methods,
    ImmutableArray<Performance> Parameters
);

/// <summary>A finished study or bootstrap, in figures.</summary>
internal sealed record StudySummary(Plan Plan, ImmutableArray<FitPerformance> Fits, ImmutableArray<Note> Warnings)
{
    private const int FewReplicates = 400;

    public static StudySummary Of(StudyResults results)
    {
        var plan = results.Plan;
        var byScenario = results.Replicates.ToLookup(replicate => replicate.Scenario);
        ImmutableArray<FitPerformance> fits =
        [
            .. plan.Scenarios.SelectMany(
                (scenario, s) => scenario.Fits.Select((_, f) => Describe(plan, s, f, byScenario[s]))
            ),
        ];
        var doubts = Failures(plan, fits).Concat(plan.Kind == PlanKind.Study ? [] : BootstrapDoubts(fits[0]));
        return new StudySummary(plan, fits, [.. plan.Warnings, .. doubts.Select(Note.Of)]);
    }

    private static FitPerformance Describe(Plan plan, int scenario, int index, IEnumerable<Replicate> replicates)
    {
        var fit = plan.Scenarios[scenario].Fits[index];
        FitOutcome[] fitted =
        [
            .. replicates.Select(replicate => replicate.Fits[index]).Where(outcome => outcome.Failure is null),
        ];
        var failures = replicates
            .Where(replicate => replicate.Fits[index].Failure is not null)
            .GroupBy(replicate => replicate.Fits[index].Failure!.Code)
            .Select(alike => (alike.Count(), alike.First().Number, alike.First().Fits[index].Failure!));
        var parameters = fit.Parameters.Select(
            (known, p) => Performance.Of(known, fitted.Select(outcome => outcome.Estimate(p)))
        );
        return new FitPerformance(
            scenario,
            plan.Scenarios[scenario].Settings,
            fit.Name,
            fitted.Length,
            [.. failures],
            Tally(fitted.SelectMany(outcome => outcome.Warnings)),
            Tally(fitted.Select(outcome => outcome.Method!)),
            [.. parameters.Where(parameter => plan.Kind != PlanKind.Study || !parameter.Values.IsEmpty)]
        );
    }

    private static ImmutableArray<KeyValuePair<string, int>> Tally(IEnumerable<string> names) =>
        [.. names.CountBy(name => name).OrderBy(count => count.Key, StringComparer.Ordinal)];

    private static IEnumerable<Diagnostic> Failures(Plan plan, ImmutableArray<FitPerformance> fits)
    {
        long all = (long)plan.Replicates * fits.Length;
        long failed = all - fits.Sum(fit => (long)fit.Fitted);
        if (failed > 0)
            yield return StudyProblems.FailedFits.At(
                null,
                $"{Phrases.Count(failed)} of the {Phrases.Count(all, "fit")} failed, and the figures describe only the others",
                "see the causes listed with each table"
            );
    }

    private static IEnumerable<Diagnostic> BootstrapDoubts(FitPerformance fit)
    {
        if (fit.Fitted < FewReplicates)
            yield return StudyProblems.DoubtfulBootstrap.At(
                null,
                $"the ends of an interval are rough with {Phrases.Count(fit.Fitted, "replicate")}",
                "use 1,000 or more for figures to publish"
            );

        List<string> Names(Func<Performance, bool> isAmiss) =>
            [
                .. fit
                    .Parameters.Where(own =>
                        own.Parameter.Kind is not (ParameterKind.Variance or ParameterKind.Covariance) && isAmiss(own)
                    )
                    .Select(own => own.Parameter.Label()),
            ];
        if (
            Names(own =>
                Math.Abs(own.Bias.Value) > (0.5 * own.Deviation.Value) + (2 * own.Bias.Error) && own.Truth != 0
            ) is
            { Count: > 0 } biased
        )
            yield return StudyProblems.DoubtfulBootstrap.At(
                null,
                $"the bias of {Phrases.List(biased)} exceeds half a standard error, and a percentile interval doubles it",
                "prefer the bias-corrected interval, or a method with less bias"
            );
        var bounded = Names(own =>
            own.Parameter.Kind switch
            {
                ParameterKind.Sd => own.Truth == 0,
                ParameterKind.Correlation => !(Math.Abs(own.Truth) < 1 - 1e-6),
                _ => false,
            }
        );
        if (bounded.Count > 0)
            yield return StudyProblems.DoubtfulBootstrap.At(
                null,
                $"the estimate of {Phrases.List(bounded)} is at the end of its range, where the bootstrap does not hold",
                "use `intervals = profile` for it"
            );
    }
}
