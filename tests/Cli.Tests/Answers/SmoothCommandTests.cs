using System.Globalization;
using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests.Answers;

/// <summary>A smooth through the commands that take a model or a saved fit.</summary>
public sealed class SmoothCommandTests : IDisposable
{
    private const string Smooth = "SexParent + s(ArrivalTime, k = 6, by = SexParent)";

    private readonly ScratchFolder folder = new();

    public SmoothCommandTests() =>
        File.Copy(Repository.PathOf("examples", "data", "owls.csv"), folder.PathOf("owls.csv"));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_saved_fit_and_a_built_model_answer_as_the_model_does()
    {
        string model = Model("model", Smooth + " + ns(BroodSize, 2)");
        string saved = folder.PathOf("saved");
        Succeed("fit", model, "--out", saved);
        Succeed("build", model, "-o", folder.PathOf("built"));
        Assert.Equal(3, (int)JsonNode.Parse(File.ReadAllText(Path.Combine(saved, "fit.json")))!["saved"]!["version"]!);
        Assert.Equal(Succeed("fit", model), Succeed("fit", folder.PathOf("built/model.dll")));
        Assert.Equal(Succeed("anova", model), Succeed("anova", saved));

        var tests = JsonNode.Parse(Succeed("anova", saved, "--format", "json"))!;
        Assert.Equal(
            ["SexParent", "ns(BroodSize, 2)"],
            tests["terms"]!.AsArray().Select(test => (string)test!["term"]!)
        );
        Assert.Equal(
            ["s(ArrivalTime):SexParentFemale", "s(ArrivalTime):SexParentMale"],
            tests["smooths"]!.AsArray().Select(test => (string)test!["smooth"]!)
        );

        double[] predicted = Column(Succeed("predict", saved, folder.PathOf("owls.csv"), "--format", "csv"), "link");
        Assert.Equal(Column(File.ReadAllText(Path.Combine(saved, "fitted.csv")), "link"), predicted, (a, b) =>
            Math.Abs(a - b) < 1e-8
        );
    }

    [Fact]
    public void The_report_draws_each_curve_and_counts_none_as_a_cluster()
    {
        string model = Model("model", Smooth);
        Succeed("report", model, "-o", folder.PathOf("report.html"));
        string page = File.ReadAllText(folder.PathOf("report.html"));
        Assert.Contains("s(ArrivalTime):SexParentMale", page, StringComparison.Ordinal);
        Assert.Contains("The band is pointwise", page, StringComparison.Ordinal);
        Assert.DoesNotContain("Components of s(", page, StringComparison.Ordinal);
        Assert.Contains("1 cluster on", Succeed("check", model), StringComparison.Ordinal);
        Assert.DoesNotContain("s(ArrivalTime)", Succeed("icc", model), StringComparison.Ordinal);
    }

    [Fact]
    public void A_line_is_a_smooth_on_the_boundary()
    {
        string[] models =
        [
            Model("line", "ArrivalTime"),
            Model("one", "s(ArrivalTime)"),
            Model("two", "s(ArrivalTime) + s(BroodSize, k = 4)"),
        ];
        var tests = JsonNode.Parse(Succeed(["compare", .. models, "--format", "json"]))![
            "likelihood_ratios"
        ]!.AsArray();
        Assert.Equal([(1, 1), (2, 1)], tests.Select(test => ((int)test!["df"]!, (int)test["on_boundary"]!)));
    }

    [Fact]
    public void A_simulation_holds_the_fitted_curve_and_a_design_has_none()
    {
        string rows = string.Concat(
            Enumerable
                .Range(0, 200)
                .Select(i =>
                    FormattableString.Invariant($"{i / 30.0},{Math.Sin(i / 30.0) + (i % 2 == 0 ? 0.01 : -0.01)}\n")
                )
        );
        folder.Save("wave.csv", "x,y\n" + rows);
        string drawn = Succeed("simulate", folder.Save("wave.cim", "data \"wave.csv\"\nresponse y ~ s(x, k = 20)"));
        Assert.Equal(Column(drawn, "x").Select(Math.Sin), Column(drawn, "y"), (a, b) => Math.Abs(a - b) < 0.06);

        var (status, _, error) = Run(
            "simulate",
            folder.Save("made.cim", "response y ~ s(x)\ndesign { rows 50; covariate x = uniform(0, 1) }")
        );
        Assert.Equal(1, status);
        Assert.Contains("CIM5600", error, StringComparison.Ordinal);
    }

    private static string Succeed(params string[] arguments)
    {
        var (status, output, error) = Run(arguments);
        Assert.True(status == 0, error);
        return output;
    }

    private static double[] Column(string csv, string name)
    {
        string[][] lines =
        [
            .. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Trim().Split(',')),
        ];
        int place = Array.IndexOf(lines[0], name);
        return [.. lines.Skip(1).Select(cells => double.Parse(cells[place], CultureInfo.InvariantCulture))];
    }

    private string Model(string name, string terms) =>
        folder.Save(name + ".cim", $"data \"owls.csv\"\nresponse SiblingNegotiation ~ {terms} + (1 | Nest)");
}
