using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// How one cluster's levels depend on each other: u has the precision Q ⊗ I, so b = Λu has the covariance Q⁻¹ ⊗ Σ.
/// All parameters are in Λ, and <see cref="ClusterModel.AddGradient"/> carries the derivatives there.
/// </summary>
internal interface ILevelPrior
{
    /// <summary>log |Q|</summary>
    double LogDeterminant { get; }

    /// <summary>The pairs of different levels at which Q is not zero, as two parallel lists.</summary>
    (int[] First, int[] Second) Links { get; }

    LevelLinks LinksWithin(int cluster)
    {
        var (first, second) = Links;
        return new LevelLinks(cluster, first, cluster, second);
    }

    /// <summary>Adds Q ⊗ I to H.</summary>
    void AddPrecision(BlockMatrix hessian, UnknownLayout layout, int cluster);

    /// <summary>All the unknowns, with this cluster's multiplied by Q ⊗ I. It may be the same array.</summary>
    double[] Multiply(double[] unknowns, UnknownLayout layout, int cluster);

    /// <summary>Q⁻¹ times a matrix with a row for each level. It may be the same matrix.</summary>
    Matrix CovarianceTimes(Matrix byLevel);
}

/// <summary>Q = I</summary>
internal sealed class IndependentLevels : ILevelPrior
{
    public double LogDeterminant => 0;

    public (int[] First, int[] Second) Links => ([], []);

    public void AddPrecision(BlockMatrix hessian, UnknownLayout layout, int cluster) =>
        hessian.AddIdentity(layout.Starts[cluster], layout.Widths[cluster]);

    public double[] Multiply(double[] unknowns, UnknownLayout layout, int cluster) => unknowns;

    public Matrix CovarianceTimes(Matrix byLevel) => byLevel;
}
