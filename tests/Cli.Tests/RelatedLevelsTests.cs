using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class RelatedLevelsTests : IDisposable
{
    private const string Formula = "data 'species.csv'; response size ~ mass + (1 | species); ";

    private readonly ScratchFolder folder = new();
    private readonly string model;
    private readonly string tree;

    public RelatedLevelsTests()
    {
        string[] rows = File.ReadAllLines(Repository.PathOf("examples", "data", "species.csv"));
        folder.Save(
            "species.csv",
            string.Join('\n', rows.Where(row => !row.StartsWith("sp8,", StringComparison.Ordinal)))
        );
        tree = folder.Save("tree.nwk", File.ReadAllBytes(Repository.PathOf("examples", "data", "species.nwk")));
        model = folder.Save("model.cim", Formula + "random species ~ normal(tree = 'tree.nwk')");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_saved_fit_predicts_a_species_without_data_and_without_the_tree()
    {
        string rows = folder.Save("rows.csv", "species,mass\nsp8,1\n");
        var expected = Run("predict", model, rows);
        Assert.Equal(0, Run("fit", model, "--out", folder.PathOf("saved")).Status);
        File.Delete(tree);
        Assert.Equal((0, expected.Output, ""), Run("predict", folder.PathOf("saved"), rows));
        Assert.Equal(3, (int)JsonNode.Parse(File.ReadAllText(folder.PathOf("saved/fit.json")))!["saved"]!["version"]!);
    }

    [Fact]
    public void A_built_model_finds_its_tree_from_its_own_folder()
    {
        Assert.Equal(0, Run("build", model, "--out", folder.PathOf("built/deep"), "--name", "Model").Status);
        Assert.Equal(Run("fit", model), Run("fit", folder.PathOf("built/deep/Model.dll")));
    }

    [Fact]
    public void The_library_takes_another_file()
    {
        var compiled = Cim.Compile(Formula + "random species ~ normal(tree = 'elsewhere.nwk')");
        var options = new FitOptions { RelationFiles = new Dictionary<string, string> { ["species"] = tree } };
        var levels = compiled.FitFile(folder.PathOf("species.csv"), options).Clusters[0].Levels;
        Assert.InRange(levels.Single(level => level.Label == "sp8").Accuracy[0], 0.5, 1);
        Assert.Throws<DiagnosticException>(() => compiled.FitFile(folder.PathOf("species.csv")));
    }

    [Fact]
    public void Independent_levels_are_not_taken_for_a_special_case_of_related_ones()
    {
        string plain = folder.Save("plain.cim", "data 'species.csv'; response size ~ 1 + (1 | species)");
        string smaller = folder.Save(
            "smaller.cim",
            File.ReadAllText(model).Replace("mass", "1", StringComparison.Ordinal)
        );
        Assert.Contains("<0.0001", Run("compare", smaller, model).Output, StringComparison.Ordinal);
        Assert.DoesNotContain("<0.0001", Run("compare", plain, model).Output, StringComparison.Ordinal);
    }
}
