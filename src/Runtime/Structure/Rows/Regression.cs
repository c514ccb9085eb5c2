using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// Least squares fits of other columns to X. Residuals are taken row by row, which keeps the digits that cross products
/// lose.
/// </summary>
internal sealed class Regression(ResponseRows response)
{
    private readonly ResponseRows rows = response with { Offset = null };
    private readonly Matrix inverse = response.FixedBlock(response.UnitProducts).Inverse();

    /// <param name="column">In the response's order of rows; null stands for ones.</param>
    /// <returns>The coefficients in our basis, and the residual's root mean square.</returns>
    public (double[] Coefficients, double Residual) Of(double[]? column)
    {
        var coefficients = new double[rows.CoefficientCount];
        double squares = 0;

        // The second round corrects the rounding of the first.
        for (int round = 0; round < 2; round++)
        {
            var sums = rows.Sweep(default, vectors: 1, products: false, tile =>
            {
                tile.SetLinearPredictor(coefficients);
                Simd.AddScaled(tile.Eta, -1, tile.Column(column));
                tile.Totals[0] += Simd.Dot(tile.Eta, tile.Eta);
                tile.AddScores(tile.Eta);
            });
            double[] excess = inverse * rows.Fixed.Of(sums.Vectors[0]);
            Simd.AddScaled(rows.Fixed.Of(coefficients), -1, excess);
            squares = sums.Totals[0] - Simd.Dot(excess, rows.Fixed.Of(sums.Vectors[0]));
        }
        return ([.. rows.Fixed.Of(coefficients)], Math.Sqrt(Math.Max(squares, 0) / rows.Count));
    }
}
