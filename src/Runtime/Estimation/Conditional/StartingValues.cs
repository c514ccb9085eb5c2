using System.Numerics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Coefficients to start from: the weighted least squares fit to the link of a first guess at each row's mean.
/// </summary>
internal static class StartingValues
{
    /// <summary>
    /// First from each row's own value, which is near the root; then from the overall mean, which is safe.
    /// </summary>
    public static IEnumerable<double[]> For(ResponseSystem system, FamilyParameters family)
    {
        var rows = system.Rows;
        bool angles = rows.Ir.Family.Outcomes == OutcomeKind.Angles;
        double overall = angles ? Circle.MeanDirection(rows.Y) : Simd.Sum(rows.Y) / rows.Count;
        Span<double> linked = [0];
        rows.Kernel.Link([overall], linked);
        double fallback = rows.Ir.Link.Range.Contains(linked[0]) ? linked[0] : rows.Ir.Link.Range.Inside;

        // One angle says little of its mean, and a start on the wrong side of the circle would run off to ±π.
        double[] guesses = angles ? LevelDirections(rows, system.HasClusters, overall) : rows.Y;

        // A guess that was moved off the end of the support misses its value, and the score makes up for that. Under a
        // link with an end it could overshoot.
        bool scored = !angles && rows.Ir.Link.Range is { Low: double.NegativeInfinity, High: double.PositiveInfinity };
        foreach (bool own in (bool[])[true, false])
        {
            var sums = rows.Sweep(family, vectors: 1, products: true, tile =>
            {
                if (own)
                    Guess(rows, tile, guesses, overall, fallback);
                else
                    tile.Eta.Fill(fallback);
                tile.SetDerivatives();
                if (rows.Offset is not null)
                    Simd.AddScaled(tile.Eta, -1, tile.Column(rows.Offset));
                Simd.Multiply(tile.Eta, tile.Eta, tile.Information);
                if (own && scored)
                    Simd.AddScaled(tile.Eta, 1, tile.Score);
                tile.AddScores(tile.Eta);
                tile.AddCrossProducts(tile.Information);
            });
            if (system.Factor(sums.Products))
                yield return system.Solve(sums.Vectors[0]);
        }
    }

    /// <summary>Under heavy tails a scale that starts too small would take most rows for outliers.</summary>
    public static double Dispersion(ResponseRows rows)
    {
        if (rows.Ir.Family.HasDeviance)
            return 1;
        if (rows.Ir.Family is not { Outcomes: OutcomeKind.Continuous, Support.IsWholeLine: true })
            return 0.1;
        double[] sorted = [.. rows.Y];
        Array.Sort(sorted);
        double spread = sorted[sorted.Length * 9 / 10] - sorted[sorted.Length / 10];
        return spread > 0 ? spread * spread : 0.1;
    }

    private static void Guess(ResponseRows rows, Tile tile, double[] guesses, double overall, double fallback)
    {
        var (low, high, _, _) = rows.Ir.Family.Support;
        bool bounded = double.IsFinite(low) && double.IsFinite(high);
        bool counts = rows.Ir.Family.Outcomes == OutcomeKind.Counts;
        double lift = counts ? Math.Min(0.5, (overall - low) / 2) : 0.2 * (overall - low);
        ReadOnlySpan<double> y = tile.Column(guesses);
        ReadOnlySpan<double> weights = tile.Column(rows.Weights);
        Span<double> mean = tile.Spare(0);
        Span<double> eta = tile.Eta;
        for (int i = 0; i < y.Length; i += Vector<double>.Count)
        {
            Vector<double> value = Load(y, i);
            Vector<double> weight = Load(weights, i);
            var moved = bounded ? ((weight * value) + Of((low + high) / 2)) / (weight + Of(1)) : Of(low + lift);
            Store(mean, i, IfLess(Of(low), value, bounded ? IfLess(value, Of(high), value, moved) : value, moved));
        }
        rows.Kernel.Link(mean, eta);
        var (least, most, _, _) = rows.Ir.Link.Range;
        for (int i = 0; i < eta.Length; i += Vector<double>.Count)
            Store(
                eta,
                i,
                IfLess(
                    Of(least),
                    Load(eta, i),
                    IfLess(Load(eta, i), Of(most), Load(eta, i), Of(fallback)),
                    Of(fallback)
                )
            );
    }

    /// <summary>
    /// Each within a half turn of the overall direction, so that levels on both sides of ±π stay together under the
    /// identity link.
    /// </summary>
    private static double[] LevelDirections(ResponseRows rows, bool byLevel, double overall)
    {
        var directions = new double[rows.Count];
        int start = 0;
        foreach (int count in byLevel ? rows.Groups[0].RowsOfLevel : [rows.Count])
        {
            directions
                .AsSpan(start, count)
                .Fill(
                    overall + Math.IEEERemainder(Circle.MeanDirection(rows.Y.AsSpan(start, count)) - overall, Math.Tau)
                );
            start += count;
        }
        return directions;
    }
}
