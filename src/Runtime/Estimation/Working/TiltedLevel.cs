using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The exact posterior of one level's u under a scale mixture and a normal likelihood exp(-½ u'Au + c'u).
/// Along the eigenvectors of A the entries are independent given s, so one rule over s serves for any dimension.
/// </summary>
/// <param name="Axes">The eigenvectors of A, as rows. The other members are in their coordinates.</param>
/// <param name="Shrinkage">E[s / (1 + s a)] for each eigenvalue a.</param>
/// <param name="ParameterScores">The derivatives of the log evidence in the mixture's parameters.</param>
internal sealed record TiltedLevel(
    Matrix Axes,
    double[] Precisions,
    double[] Mean,
    Matrix Covariance,
    double[] Shrinkage,
    double MeanScale,
    double LogEvidence,
    double[] ParameterScores
)
{
    /// <summary>False if A has an eigenvalue clearly below zero. Any such is taken as zero.</summary>
    public bool IsProper { get; private init; }

    public static TiltedLevel Of(Matrix precision, double[] cavityShift, ScaleRule rule)
    {
        var (a, axes) = precision.Eigen();
        double[] c = axes * cavityShift;
        int n = a.Length;
        bool proper = a.Min() > -1e-9;
        var variances = new Matrix(rule.Count, n);
        Span<double> weights = stackalloc double[rule.Count];
        Span<double> byScale = stackalloc double[rule.Count];
        for (int i = 0; i < n; i++)
            a[i] = Math.Max(a[i], 0);
        for (int k = 0; k < rule.Count; k++)
        {
            double s = rule.Scales[k];
            double determinant = 1;
            double exponent = 0;
            double slope = 0;
            for (int i = 0; i < n; i++)
            {
                double kept = 1 / (1 + (s * a[i]));
                variances[k, i] = s * kept;
                determinant *= kept;

                // s/(1 + sa) - 1/(1 + a), without the cancellation.
                exponent += c[i] * c[i] * (s - 1) * kept / (1 + a[i]);
                slope += ((c[i] * c[i] * kept) - a[i]) * kept;
            }
            weights[k] = rule.LogWeights[k] + ((exponent + Math.Log(determinant)) / 2);
            byScale[k] = slope / 2;
        }
        double logEvidence = Simd.Softmax(weights);

        double[] shrinkage = variances.Transposed() * weights;
        double[] mean = new double[n];
        var covariance = new Matrix(n, n);
        for (int i = 0; i < n; i++)
        {
            mean[i] = shrinkage[i] * c[i];
            covariance[i, i] = shrinkage[i];
            logEvidence += c[i] * c[i] / (2 * (1 + a[i]));
            for (int j = 0; j < n; j++)
            {
                for (int k = 0; k < rule.Count; k++)
                    covariance[i, j] +=
                        weights[k] * (variances[k, i] - shrinkage[i]) * c[i] * (variances[k, j] - shrinkage[j]) * c[j];
            }
        }

        var scores = new double[rule.Slopes.Length];
        Simd.Multiply(byScale, byScale, weights);
        for (int p = 0; p < scores.Length; p++)
            scores[p] = Simd.Dot(weights, rule.Slopes[p].LogWeights) + Simd.Dot(byScale, rule.Slopes[p].Scales);
        return new TiltedLevel(
            axes,
            a,
            mean,
            covariance,
            shrinkage,
            Simd.Dot(weights, rule.Scales),
            logEvidence,
            scores
        )
        {
            IsProper = proper,
        };
    }

    /// <summary>
    /// The prior precision that matches the covariance, but no less than a share of the one that gives the same
    /// shrinkage.
    /// </summary>
    public Matrix SitePrecision(double minShare)
    {
        int n = Mean.Length;
        var matching = Covariance.Inverse();
        var roots = new double[n];
        for (int i = 0; i < n; i++)
        {
            matching[i, i] -= Precisions[i];
            roots[i] = Math.Sqrt(Math.Max((1 / Shrinkage[i]) - Precisions[i], 1e-12));
        }
        var floored = Matrix
            .Of(n, n, (i, j) => matching[i, j] / (roots[i] * roots[j]))
            .MapEigenvalues(share => Math.Max(share, minShare));
        return Matrix.Of(n, n, (i, j) => floored[i, j] * roots[i] * roots[j]);
    }
}
