using System.Text.Json;
using System.Text.Json.Nodes;
using CondInf.Tests;
using Json.Schema;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>docs/fit.schema.json describes all that a fit's JSON holds, and nothing else.</summary>
public sealed class SchemaTests : IDisposable
{
    private static readonly string SchemaText = File.ReadAllText(Repository.PathOf("docs", "fit.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(SchemaText);
    private static readonly string Slopes = Run(
        "fit",
        Repository.PathOf("examples", "slopes.cim"),
        "--format",
        "json",
        "--levels",
        "--timings"
    ).Output;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("sleepstudy", "response Reaction ~ Days + I(2 * Days)")]
    [InlineData("sleepstudy", "response Reaction ~ s(Days, k = 5) + (1 | Subject)")]
    [InlineData("sleepstudy", "response Reaction ~ Days + (1 | Subject); method auto(se = robust)")]
    [InlineData("sleepstudy", "response Reaction ~ Days; method auto(se = kenward_roger)")]
    [InlineData("sleepstudy", "response Reaction ~ Days + (Days || Subject); method laplace(intervals = profile)")]
    [InlineData(
        "sleepstudy",
        "response Reaction ~ 0 + (Days | Subject); method conditional(se = monte_carlo, draws = 100)"
    )]
    [InlineData(
        "sleepstudy",
        "let slow = ifelse(Reaction > 300, \"yes\", \"no\"); response slow ~ Days + (1 | Subject) { family binomial }; method pql"
    )]
    [InlineData(
        "sleepstudy",
        "response Reaction ~ Days + (1 | Subject) { family gamma }; random Subject ~ student_t(df = 5); method conditional"
    )]
    [InlineData("cbpp", "response incidence ~ period + (1 | herd) { family negative_binomial }; method laplace")]
    [InlineData(
        "cbpp",
        "response cbind(incidence, size - incidence) ~ period + (1 | herd) { family binomial }; method quadrature"
    )]
    [InlineData(
        "rats",
        "where sex == \"f\"; response Surv(ceiling(time / 26), status) ~ rx + (1 | litter); method laplace"
    )]
    [InlineData(
        "pair",
        "response y1 ~ x + (1 | unit); response y2 ~ x + (1 | unit) { family poisson }; random unit ~ normal(covariance = graph(y1 -- y2))"
    )]
    [InlineData(
        "pair",
        "response y1 ~ (1 | unit); response y2 ~ (1 | unit); response x ~ (1 | unit); random unit ~ normal(covariance = factors(1))"
    )]
    [InlineData("ovary", "response follicles ~ (1 | Mare) { correlation ar1(visit | Mare) }")]
    [InlineData("cbpp", "response size ~ 1; response incidence ~ 1 { family poisson }; correlate size, incidence")]
    [InlineData("species", "response size ~ (1 | species); random species ~ normal(tree = 'DATA/species.nwk')")]
    [InlineData("penicillin", "response diameter ~ (1 | plate) + (1 | sample); method conditional(se = conditional)")]
    public void Fits_of_many_kinds_follow_it(string data, string model)
    {
        var (status, output, error) = Run(
            "fit",
            folder.Save(
                "model.cim",
                model.Replace("DATA", Repository.PathOf("examples", "data"), StringComparison.Ordinal)
            ),
            "--data",
            Repository.PathOf("examples", "data", data + ".csv"),
            "--format",
            "json",
            "--levels"
        );
        Assert.True(status is 0 or 3, error);
        Assert.Empty(Faults(output));
    }

    [Fact]
    public void Timings_and_a_saved_fit_follow_it()
    {
        Assert.Empty(Faults(Slopes));
        Assert.Equal(0, Run("fit", Repository.PathOf("examples", "slopes.cim"), "--out", folder.PathOf("fit")).Status);
        Assert.Empty(Faults(File.ReadAllText(folder.PathOf("fit/fit.json"))));
    }

    [Fact]
    public void An_undocumented_field_fails_in_any_object_and_so_does_a_missing_one()
    {
        var fit = JsonNode.Parse(Slopes)!;
        fit["random"]![0]!["predictions"] = new JsonArray(fit["random"]![0]!["predictions"]![0]!.DeepClone());
        foreach (var part in Objects(fit).ToList())
        {
            part["extra"] = 1;
            Assert.False(IsValid(fit), part.GetPath());
            part.Remove("extra");

            var (name, value) = part.First();
            part.Remove(name);
            Assert.False(IsValid(fit), part.GetPath());
            part[name] = value;
        }
        Assert.True(IsValid(fit));
    }

    [Fact]
    public void Every_field_is_described_and_every_object_closed()
    {
        var objects = Objects(JsonNode.Parse(SchemaText)).Where(part => part.ContainsKey("properties")).ToList();
        Assert.True(objects.Count > 10);
        Assert.All(objects, part => Assert.False((bool)part["additionalProperties"]!));
        Assert.All(objects.SelectMany(part => part["properties"]!.AsObject()), field =>
            Assert.NotEmpty((string)field.Value!["description"]!)
        );
    }

    private static bool IsValid(JsonNode fit) => Schema.Evaluate(JsonSerializer.SerializeToElement(fit)).IsValid;

    private static IEnumerable<string> Faults(string json)
    {
        var fit = JsonElement.Parse(json);
        return Schema.Evaluate(fit).IsValid
            ? []
            : Schema
                .Evaluate(fit, new EvaluationOptions { OutputFormat = OutputFormat.List })
                .Details!.Where(part => !part.IsValid)
                .Select(part => $"{part.InstanceLocation}")
                .Reverse()
                .DefaultIfEmpty("");
    }

    private static IEnumerable<JsonObject> Objects(JsonNode? node) =>
        node switch
        {
            JsonObject part => part.SelectMany(field => Objects(field.Value)).Prepend(part),
            JsonArray items => items.SelectMany(Objects),
            _ => [],
        };
}
