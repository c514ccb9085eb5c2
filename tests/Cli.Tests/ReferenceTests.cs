using System.Text.Json.Nodes;
using CondInf.Tests;
using static CondInf.Cli.Tests.ScratchFolder;

namespace CondInf.Cli.Tests;

/// <summary>
/// Reference/NAME.METHOD.json holds independent values for Reference/NAME.cim, with their source and tolerance.
/// </summary>
public class ReferenceTests
{
    private static readonly string Folder = Repository.PathOf("tests", "Cli.Tests", "Reference");

    public static TheoryData<string> Cases =>
        [.. Directory.GetFiles(Folder, "*.json").Select(path => Path.GetFileNameWithoutExtension(path))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_fit_has_the_reference_values(string name)
    {
        JsonNode want = JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, name + ".json")))!,
            got = Fit(name.Split('.')[0], "--method", name.Split('.')[1]);
        double tolerance = (double)want["tolerance"]!;
        Assert.Equal((name.Split('.')[1], true), ((string)got["method"]!, (bool)got["converged"]!));
        if (want["log_likelihood"] is { } likelihood)
            Assert.Equal((double)likelihood, (double)got["log_likelihood"]!, 0.005);

        foreach (var (expected, actual) in Pairs(want, got, "responses", "name"))
        {
            Assert.Equal((int)expected["observations"]!, (int)actual["observations"]!);
            if (expected["dispersion"] is { } dispersion)
                Assert.Equal((double)dispersion, (double)actual["dispersion"]!, tolerance * (double)dispersion);
            foreach (var (term, fitted) in Pairs(expected, actual, "fixed", "term"))
            {
                Assert.Equal((double)term["estimate"]!, (double)fitted["estimate"]!, tolerance * (double)term["se"]!);
                Assert.Equal((double)term["se"]!, (double)fitted["se"]!, tolerance * (double)term["se"]!);
            }
        }
        foreach (var (expected, actual) in Pairs(want, got, "random", "cluster"))
        {
            Assert.True(JsonNode.DeepEquals(expected["terms"], actual["terms"]));
            double Entry(JsonNode cluster, int i, int j) => (double)cluster["covariance"]![i]![j]!;
            int size = expected["terms"]!.AsArray().Count;
            foreach (var (i, j) in Enumerable.Range(0, size * size).Select(entry => Math.DivRem(entry, size)))
                Assert.Equal(
                    Entry(expected, i, j),
                    Entry(actual, i, j),
                    tolerance * Math.Sqrt(Entry(expected, i, i) * Entry(expected, j, j))
                );
        }
    }

    [Theory]
    [InlineData("pair", "quadrature", "do not clearly differ")]
    [InlineData("sleep_slopes", "laplace", "No effect within levels can be tested")]
    [InlineData("oats_split_plot", "laplace", "No effect within levels can be tested")]
    [InlineData("headings", "quadrature", "do not clearly differ")]
    [InlineData("toenail_binary", "quadrature", "do not clearly differ")]
    [InlineData("liver_binary", "conditional", "These are the effects within levels")]
    [InlineData("aggression_crossed", "laplace", "does not take the crossed clusters")]
    public void The_default_says_which_method_ran_and_why(string name, string method, string reason)
    {
        var fit = Fit(name);
        Assert.Equal(method, (string)fit["method"]!);
        Assert.Contains(reason, (string)fit["reason"]!, StringComparison.Ordinal);
    }

    private static JsonNode Fit(string name, params string[] options)
    {
        var (status, output, error) = Run(["fit", Path.Combine(Folder, name + ".cim"), "--format", "json", .. options]);
        Assert.True(status == 0, error);
        return JsonNode.Parse(output)!;
    }

    private static IEnumerable<(JsonNode Expected, JsonNode Actual)> Pairs(
        JsonNode want,
        JsonNode got,
        string list,
        string key
    )
    {
        // A source may leave out a whole list, or the intercept. It names any cluster that it leaves out.
        JsonNode?[] wanted = [.. want[list]!.AsArray()];
        bool lacksIntercept = wanted is [{ } first, ..] && (string)first[key]! != "(Intercept)";
        JsonNode?[] found =
        [
            .. got[list]!
                .AsArray()
                .Where(item => wanted.Length > 0 && !(lacksIntercept && (string)item![key]! == "(Intercept)"))
                .Where(item => (string)item![key]! != (string?)want["cluster_left_out"]),
        ];
        Assert.Equal(wanted.Select(item => (string)item![key]!), found.Select(item => (string)item![key]!));
        return wanted.Zip(found)!;
    }
}
