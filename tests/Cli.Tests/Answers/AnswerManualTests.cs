using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Answers;

public class AnswerManualTests
{
    [Theory]
    [InlineData("answers.md")]
    [InlineData("report.md")]
    public void The_commands_of_a_page_succeed_in_order(string page)
    {
        using var folder = new ScratchFolder();
        string[] commands = [.. File.ReadLines(Repository.PathOf("docs", page)).Where(line => line.StartsWith("cimc ", StringComparison.Ordinal))];
        Assert.NotEmpty(commands);
        foreach (string command in commands)
        {
            var (status, _, error) = Run([.. command.Split(' ').Skip(1).Select(word =>
                word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.PathOf(word) : word is "herds" or "report.html" or "tables.tex" ? folder.PathOf(word) : word)]);
            Assert.True(status == 0, $"{command}: {error}");
        }
    }

    [Fact]
    public void The_graph_in_the_manual_is_that_of_the_example() => Assert.Contains(
        File.ReadLines(Repository.PathOf("docs", "answers.md")).Single(line => line.StartsWith("random ", StringComparison.Ordinal)),
        File.ReadLines(Repository.PathOf("examples", "latent_graph.cim")));
}
