using CondInf.Runtime.Numerics;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Numerics;

public class TailsTests
{
    /// <summary>The values are R's qt(0.975, df).</summary>
    [Theory]
    [InlineData(3, 3.182446305284)]
    [InlineData(29.9, 2.042558915819)]
    [InlineData(30, 2.042272456301)]
    [InlineData(57.5, 2.002088151980)]
    [InlineData(1000, 1.962339080826)]
    [InlineData(500000, 1.959968729094)]
    public void The_t_quantile_is_good_to_seven_digits(double freedom, double expected) =>
        Expect.Near(expected, Tails.Quantile95(freedom), 1e-7);
}
