using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The normal distribution of all unknowns, with the precision H and the mean H⁻¹r.</summary>
/// <param name="Covariance">The selected inverse of H. It lasts until the solver's next matrix.</param>
/// <param name="LogDeterminant">Of H.</param>
internal sealed record NormalPosterior(double[] Mean, BlockMatrix Covariance, double LogDeterminant)
{
    /// <summary>This ends the factor.</summary>
    public static NormalPosterior Of(IFactor factor, double[] rightSide)
    {
        double[] mean = factor.Solve(rightSide);
        return new NormalPosterior(mean, factor.IntoSelectedInverse(), factor.LogDeterminant);
    }
}
