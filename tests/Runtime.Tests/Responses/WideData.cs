using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Responses;

internal static class WideData
{
    /// <summary>
    /// A count with extra zeros, a rating, a mark with a floor, and a decay, which share the levels of `g`.
    /// </summary>
    public static Sample Of(int levels, int size, int seed)
    {
        var sample = Sample.Balanced(levels, size, seed);
        var random = sample.Random;
        sample.With("block", i => i / size / 3).With("rater", _ => random.Next(5)).With("time", i => i % size);
        double[] g = sample.Effects("g", 0.5);
        double[] other = sample.Effects("g", 0.7);
        double Eta(int i) => (0.4 * sample["x"][i]) + g[i];
        return sample
            .With("count", i =>
                random.Success(Draws.Logistic(other[i] - 1 + (0.5 * sample["x"][i]))) == 1
                    ? 0
                    : random.Count(random.GammaValue(Math.Exp(1.5 + Eta(i)), 0.2))
            )
            .With("rating", i => Math.Clamp(Math.Round(2.5 + Eta(i) + random.NextNormal()), 1, 4))
            .With("normal", i => Eta(i) + (Math.Exp(0.3 * (sample["x"][i] + other[i])) * random.NextNormal()))
            .With("mark", i => Math.Max(-0.5, Eta(i) + random.NextNormal()))
            .With("decay", i =>
                ((10 + (2 * g[i])) * Math.Exp(-(0.3 + (0.05 * other[i])) * sample["time"][i]))
                + (0.3 * random.NextNormal())
            );
    }
}
