using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The λ that maximises Σ log f + (r/2) log λ at fixed η.</summary>
/// <param name="LogVariance">The variance of log λ, from the curvature there.</param>
internal sealed record DispersionEstimate(double Value, double LogVariance)
{
    private const double Step = 1e-4,
        MaxStep = 2;

    /// <param name="rank">r, or zero for maximum likelihood.</param>
    public static DispersionEstimate? Of(ResponseRows rows, Root root, FamilyParameters family, int rank)
    {
        double Score(double logDispersion) =>
            LogDensity(rows, root.Coefficients, family with { Dispersion = Math.Exp(logDispersion) }).ByLogDispersion
            + (rank / 2.0);

        // The mean deviance is the answer for the normal and inverse Gaussian families, and near it for the others.
        double x = Math.Log(
            family.Dispersion * (rows.Ir.Family.HasDeviance ? -2 * root.Value / (rows.Count - rank) : 1)
        );
        for (int step = 0; step < 60; step++)
        {
            double score = Score(x);
            double curvature = (score - Score(x + Step)) / Step * (1 + (Step / 2));
            double move =
                curvature > 0 ? Math.Clamp(score / curvature, -MaxStep, MaxStep) : Math.CopySign(MaxStep, score);
            if (!double.IsFinite(score))
                break;
            x += move;
            if (Math.Abs(move) < 1e-6)
                return new DispersionEstimate(Math.Exp(x), 1 / curvature);
        }
        return null;
    }

    /// <summary>Σ log f with every constant, and its derivative in log λ.</summary>
    public static (double Value, double ByLogDispersion) LogDensity(
        ResponseRows rows,
        double[] coefficients,
        FamilyParameters family
    )
    {
        double[] totals = rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            rows.Kernel.Score(tile.Rows, tile.Value, tile.Score);
            double value = Simd.Sum(tile.Value);
            double slope = -value;
            if (!rows.Ir.Family.HasDeviance)
            {
                rows.Kernel.Sensitivity(tile.Rows, Nuisance.LogDispersion, tile.Value, tile.Score, tile.Curvature);
                slope = Simd.Sum(tile.Value);
            }
            rows.Kernel.Normaliser(tile.Rows, tile.Value, tile.Score, tile.Curvature);
            tile.Totals[0] += value + Simd.Sum(tile.Value);
            tile.Totals[1] += slope + Simd.Sum(tile.Score);
        }).Totals;
        return (totals[0], totals[1]);
    }
}
