using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Correlated;

internal static class Panels
{
    public const string Columns = "g,x,trt,visit,time,rater,w,y,v,u";

    /// <summary>
    /// Levels <c>g</c> seen at whole <c>visit</c>s and at uneven <c>time</c>s, by a crossed <c>rater</c>. The residuals
    /// of <c>y</c> are autoregressive, and those of <c>v</c> and <c>u</c> follow them.
    /// </summary>
    public static Sample Of(int levels, int size, int seed, double rho = 0.5, double missing = 0.15)
    {
        var sample = Sample.Balanced(levels, size, seed);
        var random = sample.Random;
        sample
            .With("visit", row => row % size)
            .With("time", row => (row % size) + (0.8 * random.NextDouble()))
            .With("rater", _ => random.Next(5))
            .With("w", _ => 0.5 + random.NextDouble());
        double[] own = sample.Effects("g", 1.5);
        double[] other = sample.Effects("g", 1.5);
        double[] raters = sample.Effects("rater", 1);
        var errors = new double[sample.Rows];
        for (int row = 0; row < errors.Length; row++)
            errors[row] =
                row % size == 0
                    ? random.NextNormal()
                    : (rho * errors[row - 1]) + (Math.Sqrt(1 - (rho * rho)) * random.NextNormal());
        double Seen(double value) => random.NextDouble() < missing ? double.NaN : value;
        return sample
            .With("e", row => errors[row])
            .With("y", row => Seen(3 + sample["x"][row] + sample["trt"][row] + own[row] + errors[row]))
            .With("v", row =>
                Seen(other[row] + (0.5 * own[row]) + raters[row] - (0.8 * errors[row]) + random.NextNormal())
            )
            .With("u", row => Seen(sample["x"][row] + (0.6 * errors[row]) + random.NextNormal()));
    }
}
