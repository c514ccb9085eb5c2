using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Answers;
using CondInf.Runtime.Tests.Support;
using Xunit.Abstractions;

namespace CondInf.Runtime.Tests.Smooths;

/// <summary>How often the default's test rejects a curve that is zero, and its band covers one that is not.</summary>
public class SmoothRateTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_test_and_the_band_keep_their_levels(bool isBetween)
    {
        int count = 30 * Analysed.Effort;
        double rejected = 0,
            covered = 0;
        for (int seed = 1; seed <= count; seed++)
        {
            var sample = Sample.Balanced(30, 8, seed);
            var random = sample.Random;
            double[] effects = sample.Effects("g", 0.8);
            double[] own = sample.ByLevel("g", random.NextDouble);
            sample
                .With("x", row => isBetween ? own[row] : random.NextDouble())
                .With("t", _ => 6 * random.NextDouble())
                .With("eta", row => Math.Sin(sample["t"][row]) + effects[row])
                .With("y", row => sample["eta"][row] + random.NextNormal());
            var fit = sample.Fit("response y ~ s(x) + s(t) + (1 | g)");
            Assert.True(fit.Converged, $"seed {seed}");
            var smooths = fit.Responses[0].Smooths;
            double mean = sample["t"].Average(Math.Sin);
            bool Covers(SmoothPoint point) =>
                Math.Abs(Math.Sin(point.X) - mean - point.Estimate.Value) < point.Estimate.Upper - point.Estimate.Value;
            rejected += smooths[0].Test.PValue < 0.05 ? 1.0 / count : 0;
            covered += smooths[1].Points.Average(point => Covers(point) ? 1.0 : 0) / count;
        }
        output.WriteLine($" rejected {rejected:F3}, covered {covered:F3} of {count}");
        Assert.InRange(rejected, 0, 0.06 + (3 * Math.Sqrt(0.06 / count)));
        Assert.InRange(covered, 0.93 - (0.4 / Math.Sqrt(count)), 1);
    }
}
