using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Makes the functionals of one response's root.</summary>
internal sealed class FunctionalCovariance
{
    private readonly Identification identification;
    private readonly Linearisation model;
    private readonly double[] root;
    private readonly int[] unknowns;
    private readonly double[][] solvedConstraints;
    private readonly Matrix constraintCovariance;

    public FunctionalCovariance(Identification identification, Linearisation model)
    {
        this.identification = identification;
        root = identification.Constrain(model.Centre);
        this.model = model;
        unknowns = identification.System.Unknowns();
        identification.System.FactorAt(model);
        solvedConstraints = Array.ConvertAll(identification.Constraints, identification.System.Solve);
        constraintCovariance = Matrix.Of(solvedConstraints.Length, solvedConstraints.Length, (i, j) =>
            Simd.Dot(identification.Constraints[i], solvedConstraints[j])
        );
    }

    /// <summary>Null where the root has no information, and its effects no variance.</summary>
    private CholeskyFactor? Factor => identification.System.FactorAt(model) ? identification.System.Cholesky : null;

    public Functional Zero() => new(Factor?.DenseCount ?? 0, solvedConstraints.Length);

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
        Factor?.SolveLower(pending, functional.Sparse, functional.Tail);
        return functional;
    }
}
