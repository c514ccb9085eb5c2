using CondInf.Model.Kernels;

namespace CondInf.Runtime.Structure;

/// <summary>Draws s / E[s] from a mixture's own law. It serves one thread.</summary>
internal sealed class ScaleSampler
{
    private readonly ScaleRule? atoms;
    private readonly Panels? panels;
    private readonly double mean;

    public ScaleSampler(ScaleLaw distribution, double[] parameters)
    {
        if (distribution.AtomCount > 0)
        {
            atoms = ScaleRule.Of(distribution, parameters);
            return;
        }
        var (mode, height) = new LogScale(distribution, parameters, 0, 0).Peak(0, 40);
        Panels Covered(int power)
        {
            var covered = new Panels(new LogScale(distribution, parameters, power, height + (power * mode)));
            covered.Cover(mode, 1);
            return covered;
        }
        panels = Covered(0);
        mean = Math.Exp(mode) * Covered(1).Total / panels.Total;
    }

    /// <summary>Takes one uniform number.</summary>
    public double Draw(Random random) =>
        atoms?.Draw(random) ?? (Math.Exp(panels!.Locate(random.NextDouble() * panels.Total)) / mean);

    /// <summary>The density of log s, times a power of s.</summary>
    private sealed class LogScale(ScaleLaw distribution, double[] parameters, int power, double height)
        : Curve(isDiscrete: false)
    {
        protected override void LogDensity(ReadOnlySpan<double> at, Span<double> logDensity)
        {
            for (int i = 0; i < at.Length; i++)
                logDensity[i] = distribution.LogDensity(Math.Exp(at[i]), parameters) + ((power + 1) * at[i]) - height;
        }
    }
}
