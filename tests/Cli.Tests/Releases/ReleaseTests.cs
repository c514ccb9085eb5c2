using System.Text.Json;
using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Releases;

/// <summary>
/// What a release saved or built works in every later version. If a test here fails, mend the reader, and leave the
/// release's folder as it is.
/// </summary>
public sealed class ReleaseTests : IDisposable
{
    /// <summary>Relative. Reading what was saved leaves room only for rounding.</summary>
    private const double OfStored = 1e-9;

    /// <summary>Relative. A built model is fitted again, and its iterations may stop at another point.</summary>
    private const double OfRefitted = 1e-6;

    /// <summary>Absolute, for what is zero but for rounding.</summary>
    private const double Negligible = 1e-12;

    private static readonly string Releases = Repository.PathOf("tests", "Cli.Tests", "Releases");

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string, string, string> Questions
    {
        get
        {
            TheoryData<string, string, string> questions = [];
            foreach (string release in Directory.GetDirectories(Releases))
            {
                foreach (string line in File.ReadLines(Path.Combine(release, "questions.txt")))
                {
                    string[] parts = line.Split(": ");
                    questions.Add(Path.GetFileName(release), parts[0], parts[1]);
                }
            }
            return questions;
        }
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Questions))]
    public void What_a_release_wrote_gives_the_answers_that_it_gave(string release, string answer, string question)
    {
        string folder = Path.Combine(Releases, release);
        string Argument(string word)
        {
            if (word == "SCRATCH")
                return scratch.PathOf("out");
            return word.StartsWith("./", StringComparison.Ordinal) ? Path.Combine(folder, word[2..]) : word;
        }

        var (status, output, error) = Run([.. question.Split(' ').Select(Argument), "--format", "json"]);
        Assert.True(status == 0, error);
        var expected = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "answers", answer + ".json")));
        double tolerance = question.Contains(".dll", StringComparison.Ordinal) ? OfRefitted : OfStored;
        Assert.Empty(Differences(expected, JsonNode.Parse(output), tolerance));
    }

    [Theory]
    [InlineData("""{ "a": [1.0000000001, "x"], "b": null, "added": 1 }""", null)]
    [InlineData("""{ "a": [1.00000001, "x"], "b": null }""", "$.a[0]")]
    [InlineData("""{ "a": [null, "x"], "b": null }""", "$.a[0]")]
    [InlineData("""{ "a": [1, "y"], "b": null }""", "$.a[1]")]
    [InlineData("""{ "a": [1], "b": null }""", "$.a")]
    [InlineData("""{ "a": [1, "x"] }""", "$.b")]
    public void An_answer_may_gain_fields_and_differ_by_rounding_and_no_more(string actual, string? place) =>
        Assert.Equal(
            place,
            Differences(JsonNode.Parse("""{ "a": [1, "x"], "b": null }"""), JsonNode.Parse(actual), OfStored)
                .SingleOrDefault()
                ?.Split(' ')[0]
        );

    private static List<string> Differences(JsonNode? expected, JsonNode? actual, double tolerance)
    {
        List<string> found = [];
        Compare(expected, actual, "$");
        return found;

        void Compare(JsonNode? old, JsonNode? now, string path)
        {
            if (old is JsonObject oldFields && now is JsonObject fields)
            {
                foreach (var (name, value) in oldFields)
                {
                    if (fields.TryGetPropertyValue(name, out var field))
                        Compare(value, field, $"{path}.{name}");
                    else
                        found.Add($"{path}.{name} is missing");
                }
            }
            else if (old is JsonArray oldItems && now is JsonArray items && oldItems.Count == items.Count)
            {
                for (int i = 0; i < items.Count; i++)
                    Compare(oldItems[i], items[i], $"{path}[{i}]");
            }
            else if (!AreAlike(old, now, tolerance))
                found.Add($"{path} was {old?.ToJsonString() ?? "null"}, and is {now?.ToJsonString() ?? "null"}");
        }
    }

    private static bool AreAlike(JsonNode? old, JsonNode? now, double tolerance)
    {
        if (old?.GetValueKind() != JsonValueKind.Number || now?.GetValueKind() != JsonValueKind.Number)
            return JsonNode.DeepEquals(old, now);
        return Math.Abs((double)old - (double)now) <= (tolerance * Math.Abs((double)old)) + Negligible;
    }
}
