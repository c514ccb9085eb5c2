using System.Text.RegularExpressions;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Studies;

/// <summary>The studies in the manual and the examples run, here with only a few replicates.</summary>
public sealed partial class StudyManualTests : IDisposable
{
    private static readonly string Manual = File.ReadAllText(Repository.PathOf("docs", "studies.md")) + File.ReadAllText(Repository.PathOf("docs", "paper.md"));

    private readonly ScratchFolder folder = new();

    public static TheoryData<string> Commands => [.. CommandLine().Matches(Manual).Select(match => match.Groups[1].Value).Distinct()];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Commands))]
    public void Every_command_succeeds(string command)
    {
        string[] words = [.. command.Split(' ').Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.PathOf(word) : word)];
        var (status, _, error) = Run(words[0] == "simulate" ? words : [.. words, "--replicates", "2", "--out", folder.PathOf("out")]);
        Assert.True(status == 0, error);
    }

    [Fact]
    public void Every_example_study_is_among_the_commands()
    {
        var studies = Directory.GetFiles(Repository.PathOf("examples"), "*.cim", SearchOption.AllDirectories).Where(path => File.ReadAllText(path).Contains("\nstudy {", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(studies);
        Assert.All(studies, path => Assert.Contains($"cimc study examples/{Path.GetFileName(Path.GetDirectoryName(path))}/{Path.GetFileName(path)}", Manual, StringComparison.Ordinal));
    }

    [Fact]
    public void Every_model_runs()
    {
        File.Copy(Repository.PathOf("examples", "data", "sleepstudy.csv"), folder.PathOf("sleepstudy.csv"));
        Assert.NotEmpty(Block().Matches(Manual));
        foreach (Match model in Block().Matches(Manual))
        {
            var (status, _, error) = Run("study", folder.Save("model.cim", model.Groups[1].Value), "--replicates", "2", "--out", folder.PathOf("out"));
            Assert.True(status == 0, error);
        }
    }

    [GeneratedRegex(@"^cimc (\w+ examples/[^#\n]+?) *(?:#.*)?$", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"^```cim\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}
