using System.Buffers;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The sum over the rows of the outer product of their scores in a response's own parameters. It estimates the
/// information on them, is never negative, and carries their scales, which for a curve may be any.
/// </summary>
internal static class OuterScores
{
    /// <param name="x">Holds the response's own parameters.</param>
    public static Matrix Of(ResponseRows rows, double[] coefficients, ParameterLayout layout, double[] x, int response)
    {
        var family = layout.Family(x, response);
        Nuisance[] nuisances = layout.Nuisances[response].Map(own => own.Kind);
        double shapeSlope = layout.IndexOf(response, Nuisance.Shape) is { } shape
            ? rows.FreeShape!.SlopeAt(x[shape])
            : 0;
        int count = nuisances.Length + rows.PredictorCoefficients;
        double[] sums = rows.Sweep(family, vectors: 0, products: false, totals: count * count, pass: tile =>
        {
            tile.SetLinearPredictor(coefficients);
            double[] memory = ArrayPool<double>.Shared.Rent(count * tile.Length);
            Span<double> Line(int parameter) => memory.AsSpan(parameter * tile.Length, tile.Length);
            memory.AsSpan(0, count * tile.Length).Clear();
            for (int n = 0; n < nuisances.Length; n++)
                AddNuisance(rows, tile, nuisances[n], nuisances[n] == Nuisance.Shape ? shapeSlope : 1, Line(n));
            for (int part = 0; part < 2 && !rows.Predictors.IsEmpty; part++)
            {
                // The value's columns start with that of η, and the normaliser has none for it.
                if (part == 0)
                    rows.Kernel.NormaliserScores(tile.Rows, tile.Scores);
                else
                    rows.Kernel.Scores(tile.Rows, tile.Value, tile.Scores);
                foreach (var (k, predictor) in rows.Predictors.Index())
                {
                    for (int c = 0; c < predictor.Width; c++)
                        Simd.AddProduct(
                            Line(nuisances.Length + predictor.First + c),
                            tile.ScoreOf(part + k),
                            tile.Column(predictor.Basis.Columns[c])
                        );
                }
            }
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j <= i; j++)
                    tile.Totals[(i * count) + j] += Simd.Dot(Line(i), Line(j));
            }
            ArrayPool<double>.Shared.Return(memory);
        }).Totals;

        // A parameter may have no score here, or just another's.
        return Matrix.Of(count, count, (i, j) =>
        {
            double sum = sums[(Math.Max(i, j) * count) + Math.Min(i, j)];
            return i != j ? sum
                : sum > 0 ? (1 + 1e-6) * sum
                : 1;
        });
    }

    private static void AddNuisance(ResponseRows rows, Tile tile, Nuisance kind, double factor, Span<double> target)
    {
        rows.Kernel.Sensitivity(tile.Rows, kind, tile.Value, tile.Scores, tile.Curvatures);
        Simd.AddScaled(target, factor, tile.Value);
        rows.Kernel.Normaliser(tile.Rows, tile.Value, tile.Score, tile.Curvature);
        Simd.AddScaled(target, factor, kind == Nuisance.Shape ? tile.Curvature : tile.Score);
    }
}
