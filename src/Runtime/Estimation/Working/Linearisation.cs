using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One response's working model: -2 log f ≈ Pearson - 2 Score'δ + δ'Cδ, where δ = θ - Centre and C holds the cross
/// products. After the one pass that makes it, no step of a fit to it touches a row.
/// </summary>
internal sealed record Linearisation(
    double[] Centre,
    double[] Score,
    double[] Products,
    double Pearson,
    FamilyParameters Family
)
{
    /// <summary>
    /// The working response η + u/w with the weights w. Its Pearson statistic is NaN if η leaves the link's range.
    /// </summary>
    public static Linearisation At(ResponseRows rows, double[] coefficients, FamilyParameters family)
    {
        bool needed = rows.HasFreeDispersion || rows.Ir.Link.IsLinearNormal;
        var sums = rows.Sweep(family, vectors: 1, products: true, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            tile.AddAllScores();
            tile.UseInformation(isFloor: false);
            tile.AddCurvatures();
            Span<double> score = tile.Score;
            Span<double> information = tile.Information;
            double pearson = double.IsFinite(Simd.Sum(tile.Value)) ? 0 : double.NaN;
            for (int i = 0; i < score.Length && needed; i++)
                pearson += information[i] > 0 ? score[i] * score[i] / information[i] : 0;
            tile.Totals[0] += pearson;
        });
        return new Linearisation(coefficients, sums.Vectors[0], sums.Products, sums.Totals[0], family);
    }

    /// <summary>The working response η itself, as stage 2 of the conditional method takes it.</summary>
    public Linearisation Frozen() => this with { Score = new double[Score.Length], Pearson = 0 };
}
