using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

public sealed class CorrelatedResidualsTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("correlated_rows", "gender,school\nM,20920\n")]
    [InlineData("autoregression", "Time,Mare\n0.5,3\n")]
    public void A_saved_fit_predicts_as_its_model_does_from_rows_without_a_time(string example, string csv)
    {
        string model = Repository.PathOf("examples", example + ".cim");
        string rows = folder.Save("rows.csv", csv);
        var fresh = Run("predict", model, rows, "--format", "csv");
        Assert.Equal((0, ""), (fresh.Status, fresh.Error));
        Assert.Equal(0, Run("fit", model, "--out", folder.PathOf("fit")).Status);
        Assert.Equal(fresh, Run("predict", folder.PathOf("fit"), rows, "--format", "csv"));
        Assert.Contains("\"version\": 3", File.ReadAllText(folder.PathOf("fit/fit.json")), StringComparison.Ordinal);
    }

    [Fact]
    public void The_report_describes_the_correlation_and_claims_no_independence()
    {
        Assert.Equal(
            0,
            Run("report", Repository.PathOf("examples", "correlated_rows.cim"), "-o", folder.PathOf("r.html")).Status
        );
        string page = File.ReadAllText(folder.PathOf("r.html"));
        Assert.Contains(
            "The residuals of written and course correlate freely within a row.",
            page,
            StringComparison.Ordinal
        );
        Assert.Contains("0.4860", page, StringComparison.Ordinal);
        Assert.DoesNotContain("taken to be independent", page, StringComparison.Ordinal);
    }

    [Fact]
    public void The_library_gives_the_correlation()
    {
        var data = new ExampleData("ovary");
        var fit = Cim.CompileFile(Repository.PathOf("examples", "autoregression.cim"))
            .Fit(
                new Dictionary<string, Column>
                {
                    ["follicles"] = data.Numbers("follicles"),
                    ["Time"] = data.Numbers("Time"),
                    ["visit"] = data.Integers("visit"),
                    ["Mare"] = data.Integers("Mare"),
                }
            );
        var rho = Assert.Single(Assert.Single(fit.ResidualCorrelations).Parameters);
        Assert.Equal(("rho", 0.617), (rho.Name, Math.Round(rho.Estimate.Value, 3)));
    }
}
