using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Kenward and Roger's Φ + 2Φ Σₖ (Qₖ - PₖΦPₖ) Φ where V = R, so that each block stands alone. The sum is over the
/// axes of the optimum, and R counts as linear along each.
/// </summary>
internal static class CorrelatedKenwardRoger
{
    private const double Step = 1e-4;

    public static CoefficientCovariance Of(Problem problem, Estimates estimates)
    {
        var unadjusted = estimates.FixedGivenVariances!;
        var excess = new Matrix(unadjusted.Rows, unadjusted.Rows);
        var covariance = ResidualCovariance.At(problem.Residuals!, estimates.Optimum.X)!;
        List<Matrix> moves = [];
        foreach (var axis in estimates.Optimum.Axes.Filter(axis => !axis.IsFlat))
        {
            var (p, q) = Along(problem, covariance, axis.Direction);
            excess.Add(2 * axis.Length * axis.Length, q - p.Sandwich(unadjusted));
            moves.Add(axis.Length * unadjusted.Sandwich(p));
        }
        return new CoefficientCovariance((unadjusted + unadjusted.Sandwich(excess)).Symmetrised(), [])
        {
            KenwardRoger = new KenwardRogerFreedom(unadjusted, [.. moves]),
        };
    }

    /// <summary>X'R⁻¹ṘR⁻¹X and X'R⁻¹ṘR⁻¹ṘR⁻¹X, where Ṙ is the derivative along a direction.</summary>
    private static (Matrix P, Matrix Q) Along(Problem problem, ResidualCovariance covariance, double[] direction)
    {
        var residuals = problem.Residuals!;
        double[] above = Simd.Axpy(Step, direction, covariance.X);
        double[] below = Simd.Axpy(-Step, direction, covariance.X);
        var (centre, upper, lower) = (
            residuals.CorrelationsAt(covariance.X),
            residuals.CorrelationsAt(above),
            residuals.CorrelationsAt(below)
        );
        var design = new PieceDesign(problem);
        int count = design.FixedCount;
        var (p, q) = (new Matrix(count, count), new Matrix(count, count));
        foreach (var summand in residuals.Data.Summands)
        {
            int k = summand.Piece.Pattern;
            design.Load(summand, covariance.X, []);
            design.Weigh(covariance.Inverses[k]);
            double[] growth = design.Members.Map(member =>
                residuals.Scales[member.Response].LogVariance(above, member.Row)
                - residuals.Scales[member.Response].LogVariance(below, member.Row)
            );
            var slope = Matrix.Of(design.Rows, design.Rows, (i, j) =>
                (upper[k][i, j] - lower[k][i, j] + (centre[k][i, j] * (growth[i] + growth[j]) / 2)) / (2 * Step)
            );
            var weighted = Matrix.Of(design.Rows, count, (i, a) => design.Weighted(i)[a]);
            var moved = slope * weighted;
            p.AddProduct(weighted.Transposed(), moved);
            q.AddProduct(moved.Transposed(), covariance.Inverses[k] * moved);
        }
        return (p, q);
    }
}
