using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>What the scripts are told. .ci/checks/completion runs them in the shells.</summary>
public class CompletionCommandTests
{
    [Theory]
    [InlineData("f", "fit fmt")]
    [InlineData("fit m.cim --me", "--method")]
    [InlineData("run --me", "--method")]
    [InlineData("fit --he", "--help")]
    [InlineData("fit --help --me", "--method")]
    [InlineData("fit m.cim --method ", "auto conditional ep laplace pql quadrature")]
    [InlineData("fit m.cim --method=l", "--method=laplace")]
    [InlineData("examples sl", "slopes")]
    [InlineData("completion ", "bash fish powershell zsh")]
    [InlineData("completion --t", "")]
    [InlineData("fit ", "")]
    [InlineData("fit m.cim --data ", "")]
    [InlineData("fit m.cim --levels ", "")]
    [InlineData("nonsense ", "")]
    public void The_candidates_follow_the_definitions(string line, string expected)
    {
        string[] words = line.Split(' ');
        var (status, output, _) = Run(["completion", "bash", "--typed", ":" + words[^1], "--", .. words[..^1]]);
        Assert.Equal(
            (0, expected),
            (
                status,
                string.Join(
                    ' ',
                    output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(found => found.Split('\t')[0])
                )
            )
        );
    }

    [Theory]
    [InlineData("bash")]
    [InlineData("zsh")]
    [InlineData("fish")]
    [InlineData("powershell")]
    public void Each_shell_has_its_script(string shell) =>
        Assert.Contains($"cimc completion {shell} --typed", Run("completion", shell).Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("csh")]
    [InlineData("bash", "zsh")]
    public void Any_other_call_is_wrong(params string[] words) => Assert.Equal(2, Run(["completion", .. words]).Status);
}
