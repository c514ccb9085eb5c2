using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>One response as a linear model r = Zb + e, where r is the working response less Xβ̂.</summary>
/// <param name="Weights">The precision w of each row's e.</param>
/// <param name="Scores">w r, which stays finite where w vanishes.</param>
internal sealed record WorkingRows(double[] Weights, double[] Scores)
{
    /// <summary>The rows' information and score at some coefficients, so that r is as yet only e.</summary>
    public static WorkingRows At(ResponseRows rows, double[] coefficients, FamilyParameters family)
    {
        var working = new WorkingRows(new double[rows.Count], new double[rows.Count]);
        rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            tile.Information.CopyTo(working.Weights.AsSpan(tile.Start));
            tile.Score.CopyTo(working.Scores.AsSpan(tile.Start));
        });
        return working;
    }

    /// <summary>m'θ for one row m of M.</summary>
    public static double Predictor(ResponseRows rows, int row, double[] coefficients)
    {
        double sum = 0;
        foreach (var group in rows.Groups)
        {
            var basis = group.Basis;
            var own = group.Of(coefficients, group.LevelOfRow?[row] ?? 0);
            for (int c = 0; c < group.Width; c += basis.TermWidth(c))
                sum += own[c + basis.Place(c, row)] * (basis.Values(c)?[row] ?? 1);
        }
        return sum;
    }

    /// <summary>M' times the scores.</summary>
    public double[] Totals(ResponseRows rows) =>
        rows.Sweep(default, vectors: 1, products: false, tile => tile.AddScores(tile.Column(Scores))).Vectors[0];

    /// <summary>With Mθ added to r.</summary>
    public WorkingRows Plus(ResponseRows rows, double[] coefficients) =>
        this with
        {
            Scores = Scores.Map((score, row) => score + (Weights[row] * Predictor(rows, row, coefficients))),
        };
}
