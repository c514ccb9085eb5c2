using System.Globalization;
using System.Text.Json;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Answers;

/// <summary>
/// Tests, means, contrasts and predictions from a saved fit, against those that peers.R got from lme4, lmerTest,
/// emmeans and glmmTMB, and that errors.R got from clubSandwich and pbkrtest.
/// </summary>
public sealed class PeerAnswerTests : IDisposable
{
    private static readonly Dictionary<string, string> Cases = (Read("peers.txt") + Read("errors.txt"))
        .Split("case ", StringSplitOptions.RemoveEmptyEntries)
        .ToDictionary(text => text.Split(' ')[0]);

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void The_answers_are_the_peers(string name)
    {
        string[] lines = Cases[name].Split('\n', StringSplitOptions.RemoveEmptyEntries),
            head = lines[0].Split(' ', 4);
        string data = head[1] == "uneven"
                ? Beside("uneven.csv")
                : Repository.PathOf("examples", "data", head[1] + ".csv"),
            saved = folder.PathOf("saved"),
            rows = "";
        Assert.Equal(0, Run("fit", folder.Save("model.cim", head[3]), "--data", data, "--out", saved).Status);

        JsonElement answer = default;
        foreach (string[] words in lines.Skip(1).Select(line => line.Trim().Split(' ')))
        {
            if (words[0] == "rows")
            {
                string[] all = File.ReadAllLines(data);
                rows = folder.Save(
                    "rows.csv",
                    string.Join('\n', words.Skip(1).Select(row => all[(int)Number(row)]).Prepend(all[0]))
                );
            }
            else if (words[0] == "fit")
            {
                answer = JsonSerializer
                    .Deserialize<JsonElement>(File.ReadAllText(Path.Combine(saved, "fit.json")))
                    .GetProperty("responses")[0];
            }
            else if (words[0] == "run")
            {
                var (status, output, error) = Run([
                    words[1],
                    saved,
                    .. words[1] == "predict" ? [rows] : Array.Empty<string>(),
                    .. words[2..],
                    "--format",
                    "json",
                ]);
                Assert.True(status == 0, error);
                answer = JsonSerializer.Deserialize<JsonElement>(output);
            }
            else
            {
                Compare(words[0].Split('.'), Array.ConvertAll(words[1..], Number), answer, Number(head[2]));
            }
        }
    }

    private static string Beside(string name) => Repository.PathOf("tests", "Cli.Tests", "Answers", name);

    private static string Read(string name) => File.ReadAllText(Beside(name));

    private static double Number(string text) =>
        text is "NA" or "Inf" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>
    /// Relative to the value, or to a tenth of the largest beside it. A p-value compares by its log; R's own Tukey tail
    /// ends at 1e-9.
    /// </summary>
    private static void Compare(string[] path, double[] expected, JsonElement answer, double tolerance)
    {
        double[] actual =
        [
            .. answer
                .GetProperty(path[0])
                .EnumerateArray()
                .Select(row => row.GetProperty(path[1]))
                .Select(value => value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble()),
        ];
        double OnScale(double value) => path[1] == "p" ? Math.Log(Math.Max(value, 1e-6)) - 1 : value;
        double floor =
            0.1 * expected.Where(double.IsFinite).Select(value => Math.Abs(OnScale(value))).DefaultIfEmpty().Max();
        Assert.Equal(expected.Length, actual.Length);
        foreach (var (want, got) in expected.Zip(actual))
            Assert.True(
                double.IsNaN(want)
                    ? double.IsNaN(got)
                    : Math.Abs(OnScale(want) - OnScale(got)) <= tolerance * Math.Max(floor, Math.Abs(OnScale(want))),
                $"{string.Join('.', path)}: expected {want}, got {got}"
            );
    }
}
