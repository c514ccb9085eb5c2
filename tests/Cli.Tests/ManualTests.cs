using System.Text.RegularExpressions;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>The examples and the manual describe the product as it is.</summary>
public partial class ManualTests
{
    private static readonly string[] Pages = ["README.md", "docs/command.md", "docs/method.md", "docs/auto.md"];

    public static TheoryData<string> Examples => [.. Directory.GetFiles(Repository.PathOf("examples"), "*.cim").Select(path => Path.GetFileName(path))];

    public static TheoryData<string> Commands => [.. Pages.SelectMany(page => CommandLine().Matches(File.ReadAllText(Repository.PathOf(page)))).Select(match => match.Groups[1].Value).Distinct()];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_fits_and_is_listed(string example)
    {
        var (status, output, error) = Run("fit", Repository.PathOf("examples", example));
        Assert.True(status == 0, error);
        Assert.DoesNotContain("NaN", output, StringComparison.Ordinal);
        Assert.Contains($"({example})", File.ReadAllText(Repository.PathOf("examples", "README.md")), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Every_command_in_the_manual_succeeds(string command)
    {
        var (status, _, error) = Run([.. command.Split(' ').Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.PathOf(word) : word)]);
        Assert.True(status == 0, error);
    }

    [Fact]
    public void The_readme_shows_the_real_model_and_output()
    {
        string[] shown = [.. Block().Matches(File.ReadAllText(Repository.PathOf("README.md"))).Select(match => match.Groups[1].Value)];
        Assert.Contains(shown[0], File.ReadAllText(Repository.PathOf("examples", "liver.cim")), StringComparison.Ordinal);
        string output = Run("fit", Repository.PathOf("examples", "liver.cim")).Output;
        Assert.All(shown[1].Split("...\n"), excerpt => Assert.Contains(excerpt, output, StringComparison.Ordinal));
    }

    [Fact]
    public void The_page_of_diagnostics_is_current() =>
        Assert.True(Run("explain").Output == File.ReadAllText(Repository.PathOf("docs", "diagnostics.md")), "Run: dotnet run --project src/Cli -- explain > docs/diagnostics.md");

    [GeneratedRegex(@"^cimc ([^#\n\[A-Z]+?(?:CIM\d+)?) *(?:#.*)?$", RegexOptions.Multiline)]
    private static partial Regex CommandLine();

    [GeneratedRegex(@"^```(?:cim|text)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}
