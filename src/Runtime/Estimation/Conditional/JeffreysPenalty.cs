using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

internal readonly record struct Level(int Cluster, int Index);

/// <summary>Σ ½ log |Zⱼ'WZⱼ| over the separated levels. It gives each a finite root, and acts on β too.</summary>
internal sealed class JeffreysPenalty(ResponseRows rows, LevelEffects effects, ImmutableArray<Level> levels)
{
    private const double Step = 1e-4;

    /// <summary>The penalty, and each separated level's (Zⱼ'WZⱼ)⁻¹ in the layout of the cross products.</summary>
    public (double Value, double[] Inverses) At(double[] coefficients, FamilyParameters family)
    {
        double[] products = rows.Sweep(family, vectors: 0, products: true, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            tile.AddCrossProducts(tile.Information, withFixedBlock: false);
        }).Products;

        double value = 0;
        var inverses = new double[products.Length];
        foreach (var group in rows.Clusters)
        {
            var own = rows.Pair(group, group);
            foreach (var (_, level) in levels.Filter(level => level.Cluster == group.Cluster))
            {
                var block = own.Block(products, level);
                int first = group.Offset + (level * group.Width);
                int kept = 0;
                for (int term = 0; term < group.Width; term++)
                {
                    if (effects.Masked[first + term])
                        block[term, term] = 0;
                    else
                        kept++;
                }
                var factor = block.Cholesky();
                value +=
                    factor.Diagonal().AsSpan().Count(0) == group.Width - kept
                        ? factor.LogPivots()
                        : double.NegativeInfinity;
                factor.TriangularInverse().Gram().Values.CopyTo(own.Of(inverses, level));
            }
        }
        return (value, inverses);
    }

    /// <summary>
    /// Adds ½ κ w' to each row's score, with κ = z'(Zⱼ'WZⱼ)⁻¹z, and -½ κ w (log w)'' to its curvature, which only
    /// speeds the steps.
    /// </summary>
    public void Adjust(Tile tile, double[] inverses)
    {
        tile.SetLeverages(inverses, withFixed: false);
        Span<double> leverage = tile.Leverage;
        Span<double> information = tile.Information;
        Span<double> slope = tile.InformationSlope;
        Span<double> slopeAbove = tile.Spare(0);
        if (!leverage.ContainsAnyExcept(0))
            return;
        tile.SetThirdDerivatives();
        Simd.AddScaled(tile.Eta, Step, tile.Column(null));
        rows.Kernel.Slopes(tile.Rows, tile.Spare(1), slopeAbove);

        Span<double> score = tile.Score;
        Span<double> curvature = tile.Curvature;
        for (int i = 0; i < leverage.Length; i++)
        {
            score[i] += leverage[i] * slope[i] / 2;
            double bend = (slope[i] * slope[i] / information[i]) - ((slopeAbove[i] - slope[i]) / Step);
            curvature[i] += bend > 0 ? leverage[i] * bend / 2 : 0;
        }
    }
}
