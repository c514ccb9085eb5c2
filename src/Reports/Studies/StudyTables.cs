using CondInf.Reports.Json;
using CondInf.Reports.Tables;
using CondInf.Runtime.Simulation;

namespace CondInf.Reports.Studies;

/// <summary>
/// A study or a bootstrap for programs: its summary as CSV and JSON, with the same names, and every estimate as CSV.
/// </summary>
internal static class StudyTables
{
    public static string SummaryJson(StudySummary summary) =>
        JsonOutput.Document(json =>
        {
            json.WriteString("kind", StudyLabels.Word(summary.Plan.Kind));
            json.WriteNumber("replicates", summary.Plan.Replicates);
            json.WriteNumber("seed", summary.Plan.Seed);
            json.Objects("fits", summary.Fits, fit =>
            {
                json.Object("settings", fit, _ =>
                    fit.Settings.ToList().ForEach(setting => json.Number(setting.Name, setting.Value))
                );
                json.WriteString("fit", fit.Name);
                json.WriteNumber("fitted", fit.Fitted);
                json.WriteNumber("failed", summary.Plan.Replicates - fit.Fitted);
                json.Objects("failures", fit.Failures, failure =>
                {
                    json.WriteString("code", failure.First.Code);
                    json.WriteNumber("count", failure.Count);
                    json.WriteNumber("first_replicate", failure.FirstReplicate);
                    json.WriteString("message", failure.First.Message);
                });
                json.Object("warned", fit, _ =>
                    fit.Warned.ToList().ForEach(count => json.WriteNumber(count.Key, count.Value))
                );
                json.Object("methods", fit, _ =>
                    fit.Methods.ToList().ForEach(count => json.WriteNumber(count.Key, count.Value))
                );
                json.Objects("parameters", fit.Parameters, own =>
                {
                    json.WriteString("kind", StudyLabels.Word(own.Parameter.Kind));
                    json.WriteString("of", own.Parameter.Owner);
                    json.WriteString("term", own.Parameter.Term);
                    foreach (var (name, figure) in Figures(summary.Plan.Kind))
                        json.Number(name, figure(own));
                });
            });
            json.Warnings(summary.Warnings.Select(note => note.ToWarning()));
        });

    /// <summary>A fit that always failed still has a row.</summary>
    internal static void Summary(TextWriter writer, StudySummary summary)
    {
        var figures = Figures(summary.Plan.Kind);
        IEnumerable<Cell> Row(FitPerformance fit, Performance? own) =>
            [
                .. fit.Settings.Select(setting => (Cell)setting.Value),
                fit.Name,
                fit.Fitted,
                summary.Plan.Replicates - fit.Fitted,
                .. Name(own?.Parameter),
                .. figures.Select(figure => own is null ? default : (Cell)figure.Of(own)),
            ];
        Csv.Write(
            writer,
            Header(
                summary.Plan,
                ["fit", "fitted", "failed", "kind", "of", "term", .. figures.Select(figure => figure.Name)]
            ),
            summary.Fits.SelectMany(fit => fit.Parameters.DefaultIfEmpty().Select(own => Row(fit, own)))
        );
    }

    /// <summary>A row for each estimate, and one for each failed fit.</summary>
    internal static void Estimates(TextWriter writer, StudyResults results)
    {
        IEnumerable<Cell[]> Rows(Replicate replicate, FitPlan plan, FitOutcome outcome)
        {
            Cell[] place =
            [
                .. results.Plan.Scenarios[replicate.Scenario].Settings.Select(setting => (Cell)setting.Value),
                replicate.Number,
                plan.Name,
                outcome.Method,
                outcome.Failure?.Code,
                string.Join(' ', outcome.Warnings),
            ];
            if (outcome.Failure is not null)
            {
                yield return [.. place, .. new Cell[8]];
                yield break;
            }
            foreach (var (index, known) in plan.Parameters.Index())
            {
                if (double.IsNaN(outcome.Estimate(index).Value))
                    continue;
                var figures = outcome.Figures.Slice(4 * index, 4).Select(figure => (Cell)figure);
                yield return [.. place, .. Name(known.Parameter), known.Truth, .. figures];
            }
        }
        Csv.Write(
            writer,
            Header(
                results.Plan,
                [
                    "replicate",
                    "fit",
                    "method",
                    "failure",
                    "warnings",
                    "kind",
                    "of",
                    "term",
                    "true",
                    "estimate",
                    "se",
                    "lower",
                    "upper",
                ]
            ),
            results.Replicates.SelectMany(replicate =>
                results
                    .Plan.Scenarios[replicate.Scenario]
                    .Fits.Zip(replicate.Fits)
                    .SelectMany(fit => Rows(replicate, fit.First, fit.Second))
            )
        );
    }

    private static IEnumerable<string> Header(Plan plan, string[] own) =>
        [
            .. plan.Scenarios[0]
                .Settings.Select(setting => own.Contains(setting.Name) ? $"{setting.Name}.setting" : setting.Name),
            .. own,
        ];

    private static Cell[] Name(Parameter? parameter) =>
        parameter is null ? new Cell[3] : [StudyLabels.Word(parameter.Kind), parameter.Owner, parameter.Term];

    private static (string Name, Func<Performance, double> Of)[] Figures(PlanKind kind) =>
        kind == PlanKind.Study
            ?
            [
                ("true", own => own.Truth),
                ("estimates", own => own.Values.Length),
                .. Both("mean", own => own.Mean),
                .. Both("bias", own => own.Bias),
                .. Both("sd", own => own.Deviation),
                .. Both("mean_se", own => own.MeanError),
                .. Both("rmse", own => own.Rmse),
                .. Both("coverage", own => own.Coverage),
                .. Both("power", own => own.Power),
                ("without_interval", own => own.WithoutInterval),
                ("shapiro_w", own => own.Normality.Statistic),
                ("shapiro_p", own => own.Normality.PValue),
            ]
            :
            [
                ("estimate", own => own.Truth),
                ("estimates", own => own.Values.Length),
                .. Both("bias", own => own.Bias),
                .. Both("se", own => own.Deviation),
                ("lower", own => BootstrapInterval.Percentile(own).Lower),
                ("upper", own => BootstrapInterval.Percentile(own).Upper),
                ("bc_lower", own => BootstrapInterval.BiasCorrected(own).Lower),
                ("bc_upper", own => BootstrapInterval.BiasCorrected(own).Upper),
            ];

    private static (string, Func<Performance, double>)[] Both(string name, Func<Performance, Measured> figure) =>
        [(name, own => figure(own).Value), ($"{name}_mcse", own => figure(own).Error)];
}
