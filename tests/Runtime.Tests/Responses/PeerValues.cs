using System.Globalization;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Responses;

/// <summary>What peers.R wrote.</summary>
internal static class PeerValues
{
    private static readonly ILookup<string, double> Values = File.ReadLines(
            Repository.PathOf("tests", "Runtime.Tests", "Responses", "peers.csv")
        )
        .Skip(1)
        .Select(line => line.Split(','))
        .ToLookup(cells => cells[0], cells => double.Parse(cells[1], CultureInfo.InvariantCulture));

    public static double[] Of(string name) => [.. Values[name]];

    /// <summary>The values alternate with their standard errors. Both must agree to a share of the error.</summary>
    public static void Match(double[] expected, IEnumerable<IntervalEstimate> actual, double errorShare = 0.003)
    {
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Length, 2 * actual.Count());
        foreach (var (i, estimate) in actual.Index())
        {
            Expect.Near(expected[2 * i], estimate.Value, 0.003 * expected[(2 * i) + 1], $"value {i}");
            Expect.Close(expected[(2 * i) + 1], estimate.StandardError, errorShare, $"error {i}");
        }
    }
}
