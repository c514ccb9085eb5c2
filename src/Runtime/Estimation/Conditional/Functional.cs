using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// A linear function f'θ̂ of the chosen root, in a form that gives covariances: Var f'θ̂ = |U⁻ᵀ(f - K N'f)|².
/// The whitened f stays sparse, and the constraint is a correction of low rank.
/// </summary>
internal sealed class Functional(int tail, int constraints)
{
    public double Value { get; set; }

    /// <summary>U⁻ᵀf over the sparse unknowns.</summary>
    public Dictionary<int, double> Sparse { get; } = [];

    public double[] Tail { get; } = new double[tail];

    /// <summary>N'f</summary>
    public double[] Null { get; } = new double[constraints];

    /// <summary>K'C⁻f - ½ K'C⁻K N'f</summary>
    public double[] Coupling { get; } = new double[constraints];

    public void Add(double factor, Functional other)
    {
        Value += factor * other.Value;
        foreach (var (unknown, value) in other.Sparse)
            Sparse[unknown] = Sparse.GetValueOrDefault(unknown) + (factor * value);
        Simd.AddScaled(Tail, factor, other.Tail);
        Simd.AddScaled(Null, factor, other.Null);
        Simd.AddScaled(Coupling, factor, other.Coupling);
    }

    /// <summary>The time goes with the size of this functional, not the other's.</summary>
    public double Covariance(Functional other) =>
        Sparse.Sum(entry => entry.Value * other.Sparse.GetValueOrDefault(entry.Key))
        + Simd.Dot(Tail, other.Tail)
        - Simd.Dot(Null, other.Coupling)
        - Simd.Dot(other.Null, Coupling);
}
