using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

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

/// <summary>Makes the functionals of one response's root.</summary>
internal sealed class FunctionalCovariance
{
    private readonly Identification identification;
    private readonly BlockCholesky factor;
    private readonly double[] root;
    private readonly int[] unknowns;
    private readonly double[][] solvedConstraints;
    private readonly Matrix constraintCovariance;

    public FunctionalCovariance(Identification identification, Linearisation model)
    {
        this.identification = identification;
        root = identification.Constrain(model.Centre);
        factor = identification.System.System.Factor;
        unknowns = identification.System.Unknowns();
        identification.System.FactorAt(model);
        solvedConstraints = Array.ConvertAll(identification.Constraints, identification.System.Solve);
        constraintCovariance = Matrix.Of(solvedConstraints.Length, solvedConstraints.Length, (i, j) =>
            Simd.Dot(identification.Constraints[i], solvedConstraints[j])
        );
    }

    public Functional Zero() => new(factor.Pattern.TailSize, solvedConstraints.Length);

    public Functional Of(IEnumerable<(int Coefficient, double Weight)> terms)
    {
        var functional = Zero();
        SortedDictionary<int, double> pending = [];
        foreach (var (coefficient, weight) in terms)
        {
            functional.Value += weight * root[coefficient];
            pending[unknowns[coefficient]] = pending.GetValueOrDefault(unknowns[coefficient]) + weight;
            for (int c = 0; c < solvedConstraints.Length; c++)
            {
                functional.Null[c] += weight * identification.NullVectors[c][coefficient];
                functional.Coupling[c] += weight * solvedConstraints[c][coefficient];
            }
        }
        Simd.AddScaled(functional.Coupling, -0.5, constraintCovariance * functional.Null);
        factor.SolveLower(pending, functional.Sparse, functional.Tail);
        return functional;
    }
}
