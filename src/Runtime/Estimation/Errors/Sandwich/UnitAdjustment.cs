using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One unit's influence on the whitened β̂, with Bell and McCaffrey's correction (CR2). Fitting leaves the residual the
/// covariance Ω = Θ - UJU', and the corrected influence is Y'(ΩΘ)^-½ r, where Y is the first p columns of U.
/// </summary>
/// <param name="Unseen">
/// The errors that leave no residual, as this unit alone determines them: each is one standard deviation of the model.
/// </param>
/// <remarks>Derived in docs/mathematics.md#the-cluster-sandwich.</remarks>
internal sealed record UnitAdjustment(double[] Influence, double[][] Unseen, UnitShare Share)
{
    /// <summary>A column that adds this share of the unit's largest information is only rounding.</summary>
    private const double Negligible = 1e-13;

    /// <summary>A leverage this near to one is one.</summary>
    private const double Sole = 1e-6;

    private const double Tolerance = 1e-9;

    public static UnitAdjustment Of(UnitCovariance whole, Whitening whitening)
    {
        // The unit informs at most as many directions as it has rows. All algebra is in an orthonormal basis of those.
        var information = whole.Resolvent(0).Real;
        int[] kept = Informed(information, whitening.Scales);
        var combinations = information.Select(kept, kept).Symmetrised().Cholesky().TriangularInverse();
        var unit = whole.Combined(kept, combinations);
        int rank = kept.Length;
        int count = whitening.Root.Rows;
        int width = information.Rows;
        var columns = combinations.Transposed() * information.Select(kept, Indices(width)) * whitening.Columns;
        var loadings = columns.Slice(0, 0, rank, count);

        var taken = loadings.Gram();
        double[][] sole = SoleDirections(taken);
        foreach (double[] direction in sole)
            taken.Add(-1, Matrix.Outer(direction, direction));
        taken.Add(-1, columns.Slice(0, count, rank, width - count).Gram());

        var corrected = Corrected(unit, taken);
        var square = corrected.Slice(0, 0, rank, rank);
        var overlap = square * columns;
        var back = loadings.Transposed();
        double[] residual = Indices(rank).Map(i => corrected[i, rank] - Simd.Dot(overlap.Row(i), whitening.Excess));
        return new UnitAdjustment(
            back * residual,
            sole.Map(direction => back * (square * direction)),
            new UnitShare(loadings, overlap, 1)
        );
    }

    private static int[] Informed(Matrix information, double[] scales)
    {
        var scaled = Matrix.Of(scales.Length, scales.Length, (a, b) => information[a, b] * scales[a] * scales[b]);
        return scaled.Symmetrised().LargestPivots(Math.Max(1e-100, Negligible * Simd.Sum(scaled.Diagonal())));
    }

    private static double[][] SoleDirections(Matrix leverage)
    {
        if (Simd.Sum(leverage.Diagonal()) < 1 - Sole)
            return [];
        var (values, vectors) = leverage.Eigen();
        return Indices(values.Length).Filter(k => values[k] > 1 - Sole).Map(k => vectors.Row(k).ToArray());
    }

    /// <summary>
    /// B'(ΩΘ)^-½ [B r] for Ω = Θ - BNB', as (2/π) ∫ (ΩΘ + t²)⁻¹ dt. By Woodbury's identity the integrand needs only
    /// (Θ² + t²)⁻¹ and Θ times that, which are parts of (Θ + it)⁻¹. Its first term integrates to Θ⁻¹.
    /// </summary>
    private static Matrix Corrected(UnitCovariance unit, Matrix taken)
    {
        int rank = taken.Rows;
        var sum = unit.Resolvent(0).Real;
        double size = Math.Sqrt(Simd.Dot(taken.Values, taken.Values));
        if (size < Tolerance)
            return sum;

        // Ω lies between Θ times one less the largest eigenvalue of N, and Θ times one plus its size.
        double largest = size < 0.5 ? size : Math.Max(0, taken.Eigen().Values.Max());
        double low = Math.Sqrt(Math.Max(Sole, 1 - largest));
        double high = Math.Sqrt(1 + size) * unit.Bound;
        var identity = Matrix.Identity(rank);
        foreach (var (t, weight) in InverseRootRule.For(low, high, Tolerance / Math.Min(1, size)))
        {
            var (real, imaginary) = unit.Resolvent(t);
            var middle = Solve(identity - (taken * real.Slice(0, 0, rank, rank)), taken * real);
            sum.Add(-weight / t, imaginary.Slice(0, 0, rank, rank) * middle);
        }
        return sum;
    }

    /// <summary>Gauss-Jordan elimination with row pivots, for a matrix that is not symmetric. It ruins both.</summary>
    private static Matrix Solve(Matrix left, Matrix right)
    {
        for (int k = 0; k < left.Rows; k++)
        {
            int best = k;
            for (int i = k + 1; i < left.Rows; i++)
                best = Math.Abs(left[i, k]) > Math.Abs(left[best, k]) ? i : best;
            if (best != k)
                AddRow(k, left[best, k] * left[k, k] < 0 ? -1 : 1, best);
            double inverse = 1 / left[k, k];
            Simd.Scale(left.Row(k), inverse);
            Simd.Scale(right.Row(k), inverse);
            for (int i = 0; i < left.Rows; i++)
            {
                if (i != k)
                    AddRow(i, -left[i, k], k);
            }
        }
        return right;

        void AddRow(int target, double factor, int source)
        {
            Simd.AddScaled(left.Row(target), factor, left.Row(source));
            Simd.AddScaled(right.Row(target), factor, right.Row(source));
        }
    }
}
