using System.Text.RegularExpressions;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Simulating_spares_the_data_that_it_reads_and_takes_a_dash_for_the_output()
    {
        string rows = File.ReadAllText(Repository.PathOf("examples", "data", "sleepstudy.csv"));
        string data = folder.Save("sleep.csv", rows),
            model = folder.Save("model.cim", "data \"sleep.csv\"; response Reaction ~ Days + (1 | Subject)");
        Assert.All([data, model], input =>
            Assert.Contains(
                "would replace a file that this run reads",
                Run("simulate", model, "-o", input).Error,
                StringComparison.Ordinal
            )
        );
        Assert.Equal(rows, File.ReadAllText(data));
        Assert.Equal(Run("simulate", model), Run("simulate", model, "-o", "-"));
    }

    [Fact]
    public void A_comparison_keeps_a_covariate_apart_from_a_parameter_of_its_name()
    {
        string model = folder.Save(
            "model.cim",
            "let dispersion = Days; response Reaction ~ dispersion + (1 | Subject)"
        );
        string output = Run(
            "compare",
            model,
            "--data",
            Repository.PathOf("examples", "data", "sleepstudy.csv"),
            "--method",
            "conditional"
        ).Output;
        Assert.Equal(
            ["10", "960"],
            Regex.Matches(output, @"^  dispersion +(\d+)", RegexOptions.Multiline).Select(row => row.Groups[1].Value)
        );
    }
}
