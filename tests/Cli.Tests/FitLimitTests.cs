using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Cli.Tests;

/// <summary>
/// The runtime's limits refuse with the size that was asked for, in a process whose heap is capped at 1 GB.
/// </summary>
public sealed class FitLimitTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("y ~ x + (1 | a) + (1 | b)", @"factor of at least [\d,]{11,} entries")]
    [InlineData("y ~ x + (poly(x, 3) | few)\nmethod quadrature(nodes = 200)", "1,600,000,000 points")]
    [InlineData("y ~ x + (0 + factor(few) | b)", "70 random terms")]
    public async Task A_fit_past_a_limit_is_refused(string model, string size)
    {
        var random = new Random(1);
        folder.Save(
            "big.csv",
            "y,x,a,b,few\n"
                + string.Concat(
                    Enumerable
                        .Range(0, model.Contains("| a", StringComparison.Ordinal) ? 250_000 : 2000)
                        .Select(i =>
                            $"{random.Next(100)},{random.Next(100)},{i % 25_000},{random.Next(20_000)},{i % 70}\n"
                        )
                )
        );
        string path = folder.Save("big.cim", $"data \"big.csv\"\nresponse {model}");
        var (status, _, error) = await folder.Start([], "fit", path);
        Assert.Equal(1, status);
        Assert.Matches($"CIM4011: .*{size}", error);
        Assert.Equal((1, "", error), ScratchFolder.Run("check", path));
    }

    [Fact]
    public void Check_refuses_too_many_constraints_only_where_no_other_method_takes_over()
    {
        string model = CrossedInParts(3600, "(1 | a) + (1 | b)");
        var refusal = ScratchFolder.Run("check", model, "--method", "conditional");
        Assert.Matches("CIM4011: .*at least 3,601 ways", refusal.Error);
        Assert.Equal(ScratchFolder.Run("fit", model, "--method", "conditional"), refusal);
        Assert.Equal(0, ScratchFolder.Run("check", model).Status);
    }

    [Theory]
    [InlineData("(1 | a)")]
    [InlineData("0 - x + (1 | a)")]
    [InlineData("z + (x | a)")]
    [InlineData("z + (1 | a) + (1 | b)")]
    [InlineData("(x | a) + (x | b)")]
    [InlineData("(1 | a) + (0 + x | b)")]
    [InlineData("z + (1 | a) + (x | part)")]
    [InlineData("(1 | a) + (1 | b) + (1 | part)")]
    public void The_constraints_are_counted_alike_with_the_factor_and_without(string terms)
    {
        var loaded = LoadedModel.Load(CrossedInParts(7, terms), null, null, 1);
        var rows = Problem.Prepare(loaded.Model.Compiled, loaded.Design(), new Workers(1)).Responses[0];
        Assert.Equal(new Identification(rows).NullVectors.Length, Overlaps.AtLeast(rows));
    }

    /// <summary>Each part crosses two levels of a with two of b, and z is constant within a.</summary>
    private string CrossedInParts(int parts, string terms)
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, 12 * parts)
            .Select(i =>
                $"{random.Next(100)},{random.Next(1000)},{i / 6 % 5},{i / 6},{(i / 12 * 2) + (i % 2)},{i / 12}\n"
            );
        folder.Save("parts.csv", "y,x,z,a,b,part\n" + string.Concat(rows));
        return folder.Save("parts.cim", $"data \"parts.csv\"\nresponse y ~ x + {terms}");
    }
}
