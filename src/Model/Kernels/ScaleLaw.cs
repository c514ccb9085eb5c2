namespace CondInf.Model.Kernels;

/// <summary>
/// The compiled law of a mixture's scale s &gt; 0: a density, or a few atoms. Parameters come in the order of their
/// declaration.
/// </summary>
public abstract class ScaleLaw
{
    /// <summary>The number of values that s takes, or zero if it has a density.</summary>
    public abstract int AtomCount { get; }

    /// <summary>
    /// The log density of s, up to a constant that may depend on the parameters. Unused if there are atoms.
    /// </summary>
    public abstract double LogDensity(double scale, ReadOnlySpan<double> parameters);

    public abstract void Atoms(ReadOnlySpan<double> parameters, Span<double> scales, Span<double> probabilities);
}
