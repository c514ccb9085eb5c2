using System.Text.RegularExpressions;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Manual;

/// <summary>The manual names all that there is, and nothing that there is not.</summary>
public partial class CompletenessTests
{
    private static readonly Dictionary<string, string[]> OptionsOf = CommandName()
        .Matches(Run("--help").Output.Split("Commands:")[1])
        .Select(match => match.Groups[1].Value)
        .ToDictionary(
            command => command,
            command =>
                OptionName()
                    .Matches(Run(command, "--help").Output)
                    .Select(match => match.Groups[1].Value)
                    .Except(["--help"])
                    .ToArray()
        );

    public static TheoryData<string> Pages => [.. Page.All];

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.cim").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_fits_and_is_listed(string example)
    {
        var (status, output, error) = Run("fit", Repository.PathOf("examples", example));
        Assert.True(status == 0, error);
        Assert.DoesNotContain("NaN", output, StringComparison.Ordinal);
        Assert.Contains(example, new Page("examples/README.md").Links);
    }

    [Fact]
    public void Every_example_study_is_among_the_commands()
    {
        var studies = Directory
            .GetFiles(Repository.PathOf("examples"), "*.cim", SearchOption.AllDirectories)
            .Where(path => File.ReadAllText(path).Contains("\nstudy {", StringComparison.Ordinal))
            .ToList();
        string commands = string.Join('\n', Page.All.SelectMany(page => new Page(page).Commands));
        Assert.NotEmpty(studies);
        Assert.All(studies, path =>
            Assert.Contains(
                $"cimc study {Path.GetRelativePath(Repository.Root, path).Replace('\\', '/')}",
                commands,
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void The_reference_has_exactly_the_commands_and_options_of_the_help()
    {
        var rows = new Page("docs/command.md").Rows.Where(row => row[0].Length > 0).ToList();
        Assert.Contains("--levels", OptionsOf["fit"]);
        Assert.Equal(
            OptionsOf.Keys.Order(),
            rows.Select(row => row[0][0].Split(' '))
                .Where(words => words[0] == "cimc")
                .Select(words => words[1])
                .Order()
        );
        Assert.Equal(
            OptionsOf.SelectMany(command => command.Value.Select(option => $"{command.Key} {option}")).Order(),
            rows.Where(row => row[0][0].StartsWith("--", StringComparison.Ordinal))
                .SelectMany(row => row[1].Select(command => $"{command} {row[0][0].Split(' ')[0]}"))
                .Order()
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_command_in_a_sentence_exists(string page)
    {
        var own = new Page(page);
        foreach (
            string[] words in own
                .Spans.Concat(own.Commands)
                .Select(text => text.Split(" #")[0].Split(' ', '='))
                .Where(words => words is ["cimc", [>= 'a' and <= 'z', ..], ..])
        )
        {
            Assert.Contains(words[1], OptionsOf.Keys);
            Assert.Empty(
                words
                    .Where((word, i) => word.StartsWith("--", StringComparison.Ordinal) && words[i - 1] != "--sbatch")
                    .Except([.. OptionsOf[words[1]], "--help"])
            );
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_somewhere(string page) =>
        Assert.All(new Page(page).Links.Where(link => !link.StartsWith("https://", StringComparison.Ordinal)), link =>
        {
            string[] parts = link.Split('#');
            string target = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
            Assert.True(Path.Exists(Repository.PathOf(target)), $"There is no {target}.");
            if (parts is [_, var anchor])
                Assert.Contains(anchor, new Page(target).Anchors);
        });

    [Fact]
    public void The_readme_links_to_every_page() => Assert.Empty(Page.All.Skip(1).Except(new Page("README.md").Links));

    [Fact]
    public void The_page_of_diagnostics_is_current() =>
        Assert.True(
            Run("explain").Output == File.ReadAllText(Repository.PathOf("docs", "diagnostics.md")),
            "Run: dotnet run --project src/Cli -- explain > docs/diagnostics.md"
        );

    [GeneratedRegex(@"^  ([a-z]+)", RegexOptions.Multiline)]
    private static partial Regex CommandName();

    [GeneratedRegex(@"^  (?:-\S, )*(--[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex OptionName();
}
