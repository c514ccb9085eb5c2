using System.Text;
using CondInf.Compiler;
using CondInf.Compiler.Emit;
using CondInf.Model.Built;
using CondInf.Model.Diagnostics;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>A model that prepares its own data, through the commands that save, draw and rewrite it.</summary>
public sealed class PreparationTests : IDisposable
{
    private const string Text = """
        data "wide.csv"
        reshape y = (y1, y2, y3), x = (x1, x2, x3) by visit = (1, 2, 3) in id
        factor arm levels ("placebo", "low", "high") contrasts sum
        let band = cut(x, 2)
        response y ~ arm + band + mean(x, by = id) + homcs(0 + factor(visit) | id) { dispersion 0.01 }
        method laplace

        """;

    private readonly ScratchFolder folder = new();
    private readonly string model;

    public PreparationTests()
    {
        var random = new Random(2);
        string[] arms = ["low", "placebo", "high"];
        string Row(int i) =>
            string.Join(',', Enumerable.Range(0, 6).Select(_ => random.Next(20) + (i % 4 * 5))) + $",{arms[i % 3]}\n";
        folder.Save("wide.csv", "y1,y2,y3,x1,x2,x3,arm\n" + string.Concat(Enumerable.Range(0, 30).Select(Row)));
        model = folder.Save("model.cim", Text);
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_saved_fit_codes_a_few_new_rows_as_it_did_its_own()
    {
        Assert.Contains(
            "sum contrasts of `arm`, with the levels `placebo`, `low` and `high`",
            Output("fit", model, "--out", folder.PathOf("fit")),
            StringComparison.Ordinal
        );
        string[] all = Output("predict", model, folder.PathOf("wide.csv")).Split('\n');
        string x = File.ReadAllLines(folder.PathOf("wide.csv"))[1].Split(',')[3];
        string rows = folder.Save("rows.csv", $"id,visit,arm,x\n1,1,low,{x}\n");
        Assert.Equal(92, all.Length);
        Assert.Equal(all[1], Output("predict", folder.PathOf("fit"), rows).Split('\n')[1]);

        Assert.Contains(
            "CIM3047",
            Run("predict", folder.PathOf("fit"), folder.PathOf("wide.csv")).Error,
            StringComparison.Ordinal
        );
        string unseen = folder.Save("unseen.csv", "id,visit,arm,x\n99,1,low,3\n");
        Assert.Contains("CIM3041", Run("predict", folder.PathOf("fit"), unseen).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Means_can_be_held_at_an_interval_and_at_a_level_mean() =>
        Assert.Contains(
            "mean(x, by = id) = 7",
            Output("means", model, "arm", "--at", "mean(x, by = id)=7", "--at", "band=(17,34]")
                .ReplaceLineEndings("")
                .Replace("  ", " ", StringComparison.Ordinal),
            StringComparison.Ordinal
        );

    [Fact]
    public void Simulated_data_can_be_fitted()
    {
        string drawn = folder.Save("drawn.csv", Output("simulate", model));
        Assert.Contains("90 rows", Output("fit", model, "--data", drawn), StringComparison.Ordinal);
    }

    [Fact]
    public void The_formatter_and_a_description_keep_the_model()
    {
        Output("fmt", model);
        Assert.Equal(Text, File.ReadAllText(model));
        var ir = ModelCompiler.Check(new SourceText("model.cim", Text)).Ir!;
        var read = Description.Read(Encoding.UTF8.GetBytes(new Description(ir, "text", [], []).Write()));
        Assert.Equal(IrPrinter.Print(ir), IrPrinter.Print(read.Ir));
    }

    private static string Output(params string[] args)
    {
        var (status, output, error) = Run(args);
        Assert.True(status == 0, error);
        return output;
    }
}
