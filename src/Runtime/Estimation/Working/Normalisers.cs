using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The part of each response's log likelihood that no random term enters. Most steps leave it as it was.
/// </summary>
internal sealed class Normalisers(ImmutableArray<ResponseRows> responses, ParameterLayout layout)
{
    private const int FirstCoefficient = 3;

    private readonly (FamilyParameters Family, double[] Totals)?[] known = new (FamilyParameters, double[])?[
        responses.Length
    ];

    /// <summary>
    /// Adds Σ log a to a value, and its derivatives to a gradient. That gradient comes in with the derivative in each
    /// shape itself, and leaves with the one on the shape's unbounded scale.
    /// </summary>
    public double Complete(double value, double[] x, FamilyParameters[] families, double[] gradient)
    {
        for (int r = 0; r < responses.Length; r++)
        {
            double[] totals = Totals(r, families[r]);
            value += totals[0];
            foreach (var (kind, index) in layout.Nuisances[r])
            {
                gradient[index] += totals[kind == Nuisance.Shape ? 2 : 1];
                gradient[index] *= kind == Nuisance.Shape ? responses[r].FreeShape!.SlopeAt(x[index]) : 1;
            }
            Simd.AddScaled(layout.Predictors(gradient, r), 1, totals.AsSpan(FirstCoefficient));
        }
        return value;
    }

    /// <summary>
    /// The sum, its derivatives in log λ and the shape, and those in the other predictors' coefficients.
    /// </summary>
    private double[] Totals(int response, FamilyParameters family)
    {
        if (known[response] is { } last && last.Family == family)
            return last.Totals;
        var rows = responses[response];
        double[] totals = rows.Sweep(
            family,
            vectors: 0,
            products: false,
            totals: FirstCoefficient + rows.PredictorCoefficients,
            pass: tile =>
            {
                rows.Kernel.Normaliser(tile.Rows, tile.Value, tile.Score, tile.Curvature);
                tile.Totals[0] += Simd.Sum(tile.Value);
                tile.Totals[1] += Simd.Sum(tile.Score);
                tile.Totals[2] += Simd.Sum(tile.Curvature);
                if (rows.Predictors.IsEmpty)
                    return;
                rows.Kernel.NormaliserScores(tile.Rows, tile.Scores);
                for (int k = 0; k < rows.Predictors.Length; k++)
                    rows.Predictors[k].AddScores(tile.ScoreOf(k), tile.Start, tile.Totals.AsSpan(FirstCoefficient));
            }
        ).Totals;
        known[response] = (family, totals);
        return totals;
    }
}
