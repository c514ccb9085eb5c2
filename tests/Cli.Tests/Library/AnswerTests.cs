using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Library;

public sealed class AnswerTests : IDisposable
{
    private static readonly string Path = Repository.PathOf("examples", "split_plot.cim");
    private static readonly DataRows Data = DataRows.FromFile(Repository.PathOf("examples", "data", "oats.csv"));
    private static readonly MixedModel Model = Cim.CompileFile(Path);

    private readonly ScratchFolder folder = new();
    private readonly FitAnalysis fit = Model.Analyse(Data);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_tables_hold_the_lists_of_the_JSON()
    {
        var means = fit.Means(["N"], new MeansOptions { By = ["V"], Adjust = AdjustBy.Holm });
        var json = System.Text.Json.Nodes.JsonNode.Parse(
            Run("means", Path, "N", "--by", "V", "--adjust", "holm", "--format", "json").Output
        )!["contrasts"]!.AsArray();
        Assert.Equal(json.Select(row => (double)row!["p"]!), means["contrasts"].Numbers("p"));
        Assert.Equal(json.Select(row => (string)row!["by"]!["V"]!), means["contrasts"].Texts("by.V"));
        Assert.Equal(json.Count, means["contrasts"].RowCount);
        Assert.Throws<KeyNotFoundException>(() => means["contrasts"].Numbers("by"));
        Assert.Throws<ArgumentException>(() => means.ToString(AnswerFormat.Svg));
    }

    [Fact]
    public void A_saved_fit_loads_and_predicts_alike_but_not_as_another_model()
    {
        fit.Save(folder.PathOf("saved"));
        string expected = fit.Predict(Data).ToString(AnswerFormat.Csv);
        Assert.Equal(
            expected,
            Inference.Load(folder.PathOf("saved"), Cim.Compile).Predict(Data).ToString(AnswerFormat.Csv)
        );
        Assert.Equal(
            fit.Tables.Single(table => table.Name == "fitted").Numbers("fitted"),
            fit.Predict(Data)["predictions"].Numbers("mean"),
            (a, b) => Math.Abs(a - b) < 1e-8
        );
        Assert.Throws<ArgumentException>(() =>
            Inference.Load(folder.PathOf("saved"), _ => Cim.Compile("response y ~ x"))
        );
    }

    [Fact]
    public void Contrasts_give_the_coefficients_and_the_test_of_a_term_whatever_rows_repeat()
    {
        var coefficients = fit.Result.Responses[0].Coefficients;
        int[] varieties =
        [
            .. coefficients.Index().Where(own => own.Item.Term.StartsWith('V')).Select(own => own.Index),
        ];
        double[] Unit(int k) => [.. coefficients.Select((_, j) => j == k ? 1.0 : 0)];
        var answer = fit.TestContrasts([.. varieties.Select(Unit), Unit(varieties[0])]);

        var first = coefficients[varieties[0]];
        Assert.Equal(first.Estimate.StandardError, answer["contrasts"].Numbers("se")[0], 1e-8);
        Assert.Equal(first.PValue, answer["contrasts"].Numbers("p")[0], 1e-6);
        Assert.Equal(varieties.Length, answer["joint"].Numbers("df")[0]);
        Assert.Equal(fit.TestTerms()["terms"].Numbers("p")[1], answer["joint"].Numbers("p")[0], 1e-6);
        Assert.Equal(
            "CIM5706",
            Assert
                .Throws<DiagnosticException>(() =>
                    fit.TestContrasts([
                        [1],
                    ])
                )
                .Diagnostics[0]
                .Code
        );
    }

    [Fact]
    public void Simulating_from_a_fit_gives_the_data_of_the_command()
    {
        var options = new SimulationOptions { Seed = 5, Replicates = 2 };
        string expected = Run("simulate", Path, "--seed", "5", "--replicates", "2").Output;
        Assert.Equal(expected, fit.Simulate(options).ToString());
        Assert.Equal(expected, Model.Simulate(Data, options).ToString());

        var table = fit.Simulate(options)["simulated"];
        Assert.Equal(
            expected.Split('\n')[1..^1].Select(line => double.Parse(line.Split(',')[^1], null)),
            table.Numbers(table.Columns[^1])
        );
        Assert.Equal([1, 2], table.Numbers("replicate").Distinct());
    }
}
