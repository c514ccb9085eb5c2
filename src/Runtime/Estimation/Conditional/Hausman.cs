using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Hausman's test of the conditional against the pooled coefficients. Within levels the first is valid whatever the
/// components correlate with; the second is efficient if they correlate with nothing, and then the difference has the
/// difference of their variances.
/// </summary>
internal static class Hausman
{
    /// <summary>In a balanced design the two estimates are the same, and there is nothing to test.</summary>
    private const double MinGain = 1e-7;

    /// <param name="pooled">The pooled β, in our basis.</param>
    public static ChiSquaredTest? Test(
        Identification identification,
        Linearisation model,
        ReadOnlySpan<double> pooled,
        Matrix pooledCovariance
    )
    {
        var system = identification.System;
        var rows = identification.System.Rows;
        var within = identification.WithinLevels;
        if (!system.HasClusters || !system.FactorAt(model))
            return null;

        // Row w of C⁻C is the contrast of β that the levels' own rows estimate through column w.
        var solved = rows.Workers.Map(within, rows.ProductCount, index =>
        {
            double[] column = system.SolveUnit(rows.Fixed.Offset + index);
            return new Contrast(
                [.. rows.Fixed.Of(rows.Multiply(model.Products, column))],
                within.Map(other => column[rows.Fixed.Offset + other])
            );
        });
        var contrasts = new Matrix(within.Length, rows.Fixed.Width, solved.Map(contrast => contrast.Weights).Flatten());
        var covariance = new Matrix(
            within.Length,
            within.Length,
            solved.Map(contrast => contrast.Covariances).Flatten()
        );

        var whitened = covariance.Cholesky().TriangularInverse().Transposed() * contrasts;
        var (gains, directions) = (Matrix.Identity(within.Length) - whitened.Sandwich(pooledCovariance)).Eigen();
        double[] differences = directions * (whitened * Simd.Subtract(rows.Fixed.Of(model.Centre), pooled));
        double[] terms = Indices(gains.Length)
            .Filter(i => gains[i] > MinGain)
            .Map(i => differences[i] * differences[i] / gains[i]);
        double statistic = Simd.Sum(terms);
        return terms.Length == 0
            ? null
            : new ChiSquaredTest(statistic, terms.Length, Tails.ChiSquared(statistic, terms.Length));
    }

    private sealed record Contrast(double[] Weights, double[] Covariances);
}
