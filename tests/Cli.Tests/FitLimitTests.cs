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
        var (status, _, error) = await folder.Start(
            [],
            "fit",
            folder.Save("big.cim", $"data \"big.csv\"\nresponse {model}")
        );
        Assert.Equal(1, status);
        Assert.Matches($"CIM4011: .*{size}", error);
    }
}
