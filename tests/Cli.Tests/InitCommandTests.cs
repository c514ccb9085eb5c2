using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class InitCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Target => folder.PathOf("starter.cim");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("sleepstudy", "Subject (18 levels)", "Reaction ~ Days + (1 | Subject)", "gaussian")]
    [InlineData("cbpp", "herd (15 levels)", "incidence ~ size + period + (1 | herd)", "poisson")]
    [InlineData("penicillin", "plate (24 levels), sample (6 levels)", "diameter ~ 1 + (1 | plate)", "gaussian")]
    [InlineData("oats", "B (6 levels)", "Y ~ V + N + (1 | B)", "gaussian")]
    public void The_starter_model_of_an_example_fits(string name, string clusters, string formula, string family)
    {
        var (status, output, error) = Run(
            "init",
            Repository.PathOf("examples", "data", name + ".csv"),
            "--output",
            Target
        );
        Assert.Equal((0, ""), (status, error));
        Assert.Contains($"Likely clusters: {clusters}\n", output, StringComparison.Ordinal);
        Assert.Contains(
            $"response {formula} {{\n  family {family}\n}}",
            File.ReadAllText(Target),
            StringComparison.Ordinal
        );
        Assert.Equal(0, Run("fit", Target).Status);
    }

    [Fact]
    public void Odd_names_are_quoted_and_a_spoilt_column_is_reported_and_left_out()
    {
        string data = folder.Save(
            "it's \u00E9.csv",
            "Patient ID;lead;pi;cured (y/n)\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 60)
                        .Select(i =>
                            $"p{i / 10};{(i == 3 ? "<0,5" : $"{i},5")};{i % 7};{(i * i % 5 < 2 ? "y" : "n")}\n"
                        )
                )
        );
        var (status, output, error) = Run("init", data, "--output", Target);
        Assert.Equal(0, status);
        Assert.Contains("  cured (y/n)  text           0         2  n, y\n", output, StringComparison.Ordinal);
        Assert.Contains("warning CIM2011", error, StringComparison.Ordinal);
        Assert.Contains(
            "response `cured (y/n)` ~ `pi` + (1 | `Patient ID`) {\n  family binomial",
            File.ReadAllText(Target),
            StringComparison.Ordinal
        );
        Assert.Equal(0, Run("fit", Target).Status);
    }

    [Fact]
    public void Settings_settle_a_file_and_go_into_the_model()
    {
        string data = Repository.PathOf("tests", "Data.Tests", "Files", "trial.xlsx");
        Assert.Contains(
            "choose one in `--settings`",
            Run("init", data, "--output", Target).Error,
            StringComparison.Ordinal
        );
        Assert.Equal(1, Run("init", data, "--output", Target, "--settings", "shet = 3").Status);
        Assert.Equal(0, Run("init", data, "--output", Target, "--settings", "sheet = 3").Status);
        Assert.Equal(0, Run("check", Target).Status);
    }

    [Fact]
    public void A_file_is_never_replaced()
    {
        folder.Save("starter.cim", "mine");
        var (status, _, error) = Run("init", Repository.PathOf("examples", "data", "oats.csv"), "--output", Target);
        Assert.Equal((1, "mine"), (status, File.ReadAllText(Target)));
        Assert.Contains("exists already", error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_model_takes_the_name_of_the_data_in_the_current_folder()
    {
        folder.Save("trial.csv", "x,y\n1,2.5\n2,3.1\n4,3.3\n");
        Assert.Equal(0, (await folder.Start([], "init", "trial.csv")).Status);
        Assert.Contains("data \"trial.csv\"\n", File.ReadAllText(folder.PathOf("trial.cim")), StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_without_a_possible_response_gets_no_model()
    {
        Assert.Equal(1, Run("init", folder.Save("names.csv", "a,b\nx,u\ny,v\nz,w\n"), "--output", Target).Status);
        Assert.False(File.Exists(Target));
    }
}
