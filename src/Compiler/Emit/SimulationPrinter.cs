using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Emit;

/// <summary>The study, and each of its scenarios with the settings put in, as lines of text.</summary>
internal static class SimulationPrinter
{
    public static IEnumerable<string> Lines(ModelIr model) =>
        model.Simulation is { } simulation
            ? Study(simulation.Study).Concat(simulation.Scenarios.SelectMany(scenario => Scenario(scenario, model)))
            : [];

    private static IEnumerable<string> Study(StudyIr? study) =>
        study is null
            ? []
            :
            [
                "study",
                $"  replicates {Deparser.Number(study.Replicates)}",
                $"  seed {Deparser.Number(study.Seed)}",
                .. study.Analyses.Select(fit =>
                    $"  fit \"{fit.Name}\": {(fit.ModelPath is { } path ? $"\"{path}\"" : "this model")}, {(fit.Method is { } method ? IrPrinter.Method(method) : "its own method")}"
                ),
            ];

    private static IEnumerable<string> Scenario(ScenarioIr scenario, ModelIr model) =>
        [
            "scenario"
                + string.Join(
                    ',',
                    scenario.Settings.Select(setting =>
                        $" {Deparser.Name(setting.Name)} = {Deparser.Number(setting.Value)}"
                    )
                ),
            .. Design(scenario.Design),
            .. scenario.Responses.SelectMany(truth => Response(truth, model.Responses[truth.Response])),
            .. scenario.Clusters.SelectMany(truth => Cluster(truth, model.Clusters[truth.Cluster])),
        ];

    private static IEnumerable<string> Design(DesignIr? design) =>
        design is not { Groupings: var groupings }
            ? []
            :
            [
                .. groupings.Select(grouping =>
                    $"  levels {Deparser.Name(grouping.Name)} = {Deparser.Number(grouping.Levels)}{Link("in", grouping.Parent, groupings)}"
                ),
                $"  rows {List(design.Rows.Select(rows => (double)rows))}",
                .. design.Covariates.Select(covariate =>
                    $"  covariate {Deparser.Name(covariate.Name)} = {covariate.Kind.ToString().ToLowerInvariant()}"
                    + (
                        covariate.Labels.IsEmpty
                            ? List(covariate.Numbers)
                            : $"(\"{string.Join("\", \"", covariate.Labels)}\")"
                    )
                    + Link("per", covariate.Per, groupings)
                ),
            ];

    private static IEnumerable<string> Response(ResponseTruthIr truth, ResponseIr response) =>
        Given(
            response.Name,
            [
                (
                    "coefficients",
                    truth.Coefficients.IsEmpty ? null : $"({string.Join(", ", truth.Coefficients.Select(Coefficient))})"
                ),
                ("dispersion", Number(truth.Dispersion)),
                (response.Family.Shape?.Name, Number(truth.Shape)),
                (response.Correlation?.TruthClause, truth.Correlation.IsEmpty ? null : List(truth.Correlation)),
                .. truth.Formulas.Select(formula =>
                    ((string?)formula.Name, (string?)$"({string.Join(", ", formula.Coefficients.Select(Coefficient))})")
                ),
                ("follow_up", Number(truth.FollowUp)),
                ("row_sd", Number(truth.RowDeviation)),
            ]
        );

    private static IEnumerable<string> Cluster(ClusterTruthIr truth, ClusterIr cluster) =>
        Given(
            cluster.Name,
            [
                (
                    "covariance",
                    truth.Covariance.IsEmpty
                        ? null
                        : $"({string.Join(", ", truth.Covariance.Select(row => List(row)))})"
                ),
                .. truth.MixtureParameters.Select(
                    (value, p) => ((string?)cluster.Mixture!.Parameters[p].Parameter.Name, Number(value))
                ),
            ]
        );

    private static IEnumerable<string> Given(string subject, (string? Name, string? Value)[] values) =>
        values.Where(value => value.Value is not null).Select(value => $"  truth {subject} {value.Name} {value.Value}");

    private static string Coefficient(CoefficientIr coefficient) =>
        (coefficient.Name is { } name ? $"{Deparser.Name(name)} = " : "") + Deparser.Number(coefficient.Value);

    private static string Link(string word, int? index, ImmutableArray<GroupingIr> groupings) =>
        index is { } at ? $" {word} {Deparser.Name(groupings[at].Name)}" : "";

    private static string List(IEnumerable<double> values) => $"({string.Join(", ", values.Select(Deparser.Number))})";

    private static string? Number(double? value) => value is { } number ? Deparser.Number(number) : null;
}
