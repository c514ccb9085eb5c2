using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Results;

/// <summary>
/// How one unit's adjusted influence varies under the working model, for whitened coefficients. Its variance is G'G,
/// and its covariance with another unit's is -G'O J (G'O)', where J is one for the first p columns and else minus one.
/// </summary>
/// <param name="Loadings">G, with a row for each direction that the unit informs.</param>
/// <param name="Overlap">O</param>
/// <param name="Weight">The number of units that this one stands for.</param>
internal sealed record UnitShare(Matrix Loadings, Matrix Overlap, double Weight);

/// <summary>The degrees of freedom of a cluster sandwich: those of the Wishart law with its total variance.</summary>
/// <param name="Root">Takes whitened coefficients to those of our basis.</param>
/// <remarks>Derived in docs/mathematics.md#the-cluster-sandwich.</remarks>
internal sealed record SandwichFreedom(Matrix Root, UnitShare[] Units)
{
    /// <summary>Hotelling's T², which for one contrast is Satterthwaite's t.</summary>
    /// <param name="contrasts">A row for each.</param>
    public ScaledF Test(Matrix contrasts)
    {
        int q = contrasts.Rows;
        double freedom = q * (q + 1) / TotalVariance(Standardised(contrasts * Root));
        if (double.IsPositiveInfinity(freedom))
            return new ScaledF(1, freedom);
        return freedom - q + 1 > 0 ? new ScaledF((freedom - q + 1) / freedom, freedom - q + 1) : ScaledF.None;
    }

    /// <summary>
    /// With about this many units, drawn in proportion to their leverage. A unit that could make the degrees of freedom
    /// few is always kept.
    /// </summary>
    public SandwichFreedom Thinned(int count)
    {
        if (Units.Length <= count)
            return this;
        var random = new RandomSource(seed: 1);
        List<UnitShare> kept = [];
        foreach (var unit in Units)
        {
            double leverage = Simd.Dot(unit.Loadings.Values, unit.Loadings.Values);
            double chance = Math.Min(1, count * leverage / Root.Columns);
            if (random.NextDouble() < chance)
                kept.Add(unit with { Weight = unit.Weight / chance });
        }
        return this with { Units = [.. kept] };
    }

    /// <summary>tr(B)² + tr(B²), which is one pair of units' part of the total variance.</summary>
    private static double Spread(Matrix symmetric)
    {
        double trace = 0;
        for (int s = 0; s < symmetric.Rows; s++)
            trace += symmetric[s, s];
        return (trace * trace) + Simd.Dot(symmetric.Values, symmetric.Values);
    }

    /// <summary>Sets a unit's variance of the contrasts, and their loadings in the first columns of a buffer.</summary>
    private static void Project(UnitShare unit, Matrix contrasts, Matrix loadings, Matrix variance)
    {
        int rank = unit.Loadings.Rows;
        for (int s = 0; s < contrasts.Rows; s++)
        {
            for (int i = 0; i < rank; i++)
                loadings[s, i] = Simd.Dot(contrasts.Row(s), unit.Loadings.Row(i));
            for (int t = 0; t <= s; t++)
                variance[s, t] = variance[t, s] = Simd.Dot(loadings.Row(s)[..rank], loadings.Row(t));
        }
    }

    /// <summary>Combinations of the contrasts whose sandwich has the expectation I.</summary>
    private Matrix Standardised(Matrix contrasts)
    {
        int q = contrasts.Rows;
        var loadings = new Matrix(q, Units[0].Overlap.Columns);
        var variance = new Matrix(q, q);
        var expected = new Matrix(q, q);
        foreach (var unit in Units)
        {
            Project(unit, contrasts, loadings, variance);
            expected.Add(unit.Weight, variance);
        }
        return expected.Cholesky().TriangularInverse().Transposed() * contrasts;
    }

    /// <summary>The sum of the variances of all entries of the contrasts' sandwich.</summary>
    private double TotalVariance(Matrix contrasts)
    {
        int q = contrasts.Rows;
        int width = Units[0].Overlap.Columns;
        int positive = Root.Columns;
        var loadings = new Matrix(q, width);
        var square = new Matrix(q, q);
        Matrix[] overlaps = Indices(q).Map(_ => new Matrix(Units.Length, width));
        double total = 0;
        for (int j = 0; j < Units.Length; j++)
        {
            var unit = Units[j];
            Project(unit, contrasts, loadings, square);
            total += unit.Weight * Spread(square);
            for (int s = 0; s < q; s++)
            {
                var own = overlaps[s].Row(j);
                for (int i = 0; i < unit.Overlap.Rows; i++)
                    Simd.AddScaled(own, loadings[s, i], unit.Overlap.Row(i));
                for (int t = 0; t <= s; t++)
                {
                    var other = overlaps[t].Row(j);
                    square[s, t] = square[t, s] = (2 * Simd.Dot(own[..positive], other)) - Simd.Dot(own, other);
                }
            }

            // The sum over all pairs, below, pairs each unit with itself too.
            total -= unit.Weight * unit.Weight * Spread(square);
        }
        for (int s = 0; s < q; s++)
        {
            for (int t = 0; t <= s; t++)
                total += (s == t ? 1 : 2) * OverPairs(overlaps[s], overlaps[t]);
        }
        return total;
    }

    /// <summary>Σⱼₖ (aⱼ'Jaₖ)(bⱼ'Jbₖ) + (aⱼ'Jbₖ)(bⱼ'Jaₖ), in time linear in the units, from T = Σⱼ aⱼbⱼ'.</summary>
    private double OverPairs(Matrix first, Matrix second)
    {
        int width = first.Columns;
        var sum = new Matrix(width, width);
        for (int j = 0; j < Units.Length; j++)
        {
            for (int a = 0; a < width; a++)
                Simd.AddScaled(sum.Row(a), Units[j].Weight * first[j, a], second.Row(j));
        }
        double total = 0;
        for (int a = 0; a < width; a++)
        {
            for (int b = 0; b < width; b++)
                total += ((a < Root.Columns) == (b < Root.Columns) ? 1 : -1) * sum[a, b] * (sum[a, b] + sum[b, a]);
        }
        return total;
    }
}
