using System.Text.Json;
using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Emit;

/// <summary>The IR as text, with every default filled in and every formula expanded.</summary>
internal static class IrPrinter
{
    public static string Print(ModelIr model)
    {
        IEnumerable<string> lines =
        [
            .. Data(model.Data),
            .. Reshape(model.Reshape),
            .. model.Lets.Select(let => $"let {Deparser.Name(let.Name)} = {Print(let.Value)}"),
            .. model.Filters.Select(filter => $"where {Print(filter)}"),
            .. model.Factors.Select(Factor),
            .. model.Clusters.SelectMany(Cluster),
            .. model.Responses.SelectMany(response => Response(response, model)),
            Method(model.Method),
            .. SimulationPrinter.Lines(model),
        ];
        return string.Concat(lines.Select(line => line + "\n"));
    }

    public static string Print(FormulaIr formula) =>
        string.Join(" + ", formula.Terms.Select(term => term.Label).Prepend(formula.HasIntercept ? "1" : "0"));

    public static string Print(RandomTermIr term, ModelIr model) =>
        $"{Print(term.Formula)} {(term.IsUncorrelated ? "||" : "|")} {model.Clusters[term.Cluster].Name}, group {term.Group}";

    public static string Print(DataExpression expression) =>
        expression switch
        {
            NameExpression name => Deparser.Name(name.Name),
            NumberExpression number => Deparser.Number(number.Value),
            TextExpression text => $"\"{text.Value}\"",
            CallExpression call => $"{Word(call.Function)}({string.Join(", ", call.Arguments.Select(Print))})",
            _ => throw new ArgumentOutOfRangeException(nameof(expression)),
        };

    private static IEnumerable<string> Data(DataIr? data) =>
        data is not { Settings: var settings }
            ? []
            : Section(
                $"data \"{data.Path}\"",
                (
                    "separator",
                    settings.Separator is { } separator ? $"\"{(separator == '\t' ? "\\t" : separator)}\"" : null
                ),
                ("decimal", settings.DecimalMark is { } mark ? $"\"{mark}\"" : null),
                ("encoding", settings.Encoding),
                ("skip", Number(settings.Skip)),
                ("sheet", settings.Sheet),
                ("dates", settings.Dates is { } order ? Word(order) : null),
                ("missing", settings.Missing.IsEmpty ? null : Quoted(settings.Missing))
            );

    private static IEnumerable<string> Reshape(ReshapeIr? reshape) =>
        reshape is null
            ? []
            : Section(
                "reshape",
                [
                    .. reshape.Stacks.Select(stack =>
                        (
                            "stack",
                            (string?)$"{Deparser.Name(stack.Name)} = {string.Join(", ", stack.Columns.Select(Print))}"
                        )
                    ),
                    ("by", $"{Deparser.Name(reshape.Key)} = {Quoted(reshape.Labels)}"),
                    ("in", reshape.Unit is { } unit ? Deparser.Name(unit) : null),
                ]
            );

    private static string Factor(FactorIr factor) =>
        $"factor {Deparser.Name(factor.Name)}"
        + (factor.Levels.IsEmpty ? "" : $" levels ({Quoted(factor.Levels)})")
        + (factor.Reference is null ? "" : $" reference \"{factor.Reference}\"")
        + (factor.Contrasts == ContrastKind.Treatment ? "" : $" contrasts {Word(factor.Contrasts)}");

    private static string Quoted(ImmutableArray<string> labels) =>
        string.Join(", ", labels.Select(label => $"\"{label}\""));

    private static IEnumerable<string> Cluster(ClusterIr cluster)
    {
        var covariance = cluster.Covariance;
        string factors = covariance.Factors > 0 ? $"({covariance.Factors})" : "";
        var edges = covariance.Edges.Select(edge => $"{edge.First.Response} -- {edge.Second.Response}");
        var parameters = cluster.Mixture?.Parameters ?? [];
        return Section(
            $"cluster {cluster.Name}",
            [
                ("keys", string.Join(", ", cluster.Keys.Select(Print))),
                ("covariance", Word(covariance.Kind) + factors),
                ("variance", covariance.SharesVariance ? "shared" : null),
                ("edges", covariance.Edges.IsEmpty ? null : string.Join(", ", edges)),
                (cluster.Relation?.Option ?? "", cluster.Relation is { } relation ? $"\"{relation.Path}\"" : null),
                ("distribution", cluster.Mixture?.Name ?? "normal"),
                .. parameters.Select(parameter => Parameter(parameter.Parameter, parameter.Value)),
            ]
        );
    }

    private static IEnumerable<string> Response(ResponseIr response, ModelIr model) =>
        Section(
            $"response {response.Name}",
            [
                ("outcome", Outcome(response.Outcome) + (response.InDegrees ? " in degrees" : "")),
                ("family", $"{response.Family.Name}, {Word(response.Family.Outcomes)} on {response.Family.Support}"),
                (
                    "link",
                    $"{response.Link.Name}, eta in {response.Link.Range}{(response.Link.IsLinearNormal ? ", linear and normal" : "")}"
                ),
                ("dispersion", HasDispersionFormula(response) ? null : Number(response.Dispersion) ?? "estimated"),
                response.Family.Shape is { } shape ? Parameter(shape, response.Shape) : ("", null),
                ("weights", response.Weights is { } weights ? Print(weights) : null),
                .. PredictorPrinter.Wrappers(response),
                ("residuals", response.Correlation?.Text),
                ("fixed", Print(response.Fixed)),
                .. response.Offsets.Select(offset => ("offset", (string?)Print(offset))),
                .. response
                    .Random.Where(term => term.Predictor == 0)
                    .Select(term => ("random", (string?)Print(term, model))),
                .. PredictorPrinter.Predictors(response, model),
            ]
        );

    private static bool HasDispersionFormula(ResponseIr response) =>
        response.Predictors.Any(predictor => predictor.Role == PredictorRole.Dispersion);

    private static string Outcome(OutcomeIr outcome) =>
        outcome switch
        {
            ValueOutcome plain => Print(plain.Value) + (plain.Trials is { } trials ? $" out of {Print(trials)}" : ""),
            SuccessFailureOutcome counts => $"successes {Print(counts.Successes)}, failures {Print(counts.Failures)}",
            EventTimeOutcome times => $"continuous time {Print(times.Time)}, event {Print(times.Event)}",
            SurvivalOutcome survival => $"time {Print(survival.Time)}, event {Print(survival.Event)}",
            _ => throw new ArgumentOutOfRangeException(nameof(outcome)),
        };

    public static string Method(MethodIr method)
    {
        string errors =
            method.StandardErrors == StandardErrorKind.Unconditional ? "" : $"se = {method.StandardErrors.Name()}";
        string intervals =
            $"intervals = {(method.ProfileIntervals ? "profile" : "wald")}{(errors == "" ? "" : $", {errors}")}";
        string draws =
            method.StandardErrors == StandardErrorKind.MonteCarlo
                ? $", draws = {method.Draws}, seed = {method.Seed}"
                : "";
        return $"method {method.Kind.Name()}"
            + method.Kind switch
            {
                MethodKind.Conditional when method.Corrected =>
                    $"(corrected = true, se = {Word(method.StandardErrors)})",
                MethodKind.Conditional => $"(dispersion = {(method.MaximumLikelihoodDispersion ? "ml" : "adjusted")}, "
                    + $"variance = {(method.SeparateVariances ? "separate" : "joint")}, se = {Word(method.StandardErrors)}{draws})",
                MethodKind.Laplace or MethodKind.Ep => $"(reml = {(method.Reml ? "true" : "false")}, {intervals})",
                MethodKind.Quadrature =>
                    $"({(method.Nodes is { } nodes ? $"nodes = {nodes}, " : "")}{(method.Reml ? "reml = true, " : "")}{intervals})",
                _ => errors == "" ? "" : $"({errors})",
            };
    }

    private static (string, string?) Parameter(ParameterIr parameter, double? value) =>
        (parameter.Name, Number(value) ?? $"estimated in {parameter.Range} from {Number(parameter.Start)}");

    private static IEnumerable<string> Section(string heading, params (string Name, string? Value)[] fields) =>
        fields
            .Where(field => field.Value is not null)
            .Select(field => $"  {field.Name} {field.Value}")
            .Prepend(heading);

    private static string? Number(double? value) => value is { } number ? Deparser.Number(number) : null;

    public static string Word(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString());
}
