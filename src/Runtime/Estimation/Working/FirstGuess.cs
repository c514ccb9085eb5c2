using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Parameters for one response at which no covariate has an effect, from its starts and its overall values.
/// </summary>
internal static class FirstGuess
{
    public static double[] Of(ResponseRows rows, ParameterLayout layout)
    {
        var x = new double[layout.Count];
        double[] own = new double[rows.PredictorCoefficients];
        foreach (var predictor in rows.Predictors.Filter(predictor => !predictor.Ir.IsThreshold))
            Simd.Scaled(StartOf(rows, predictor.Ir), predictor.Constant()).CopyTo(predictor.Of(own));

        double eta = rows.Ir.Curve?.Start ?? 0;
        if (rows.Design.Thresholds is { } thresholds)
        {
            double[] logits = CumulativeLogits(rows, thresholds.Count);
            (thresholds.Contrasts.Transposed() * logits).CopyTo(
                rows.Predictors.First(predictor => predictor.Ir.IsThreshold).Of(own)
            );
            eta = -Simd.Sum(logits) / logits.Length;
        }
        else if (rows.Ir.Curve is null)
        {
            eta = OverallEta(rows);
        }
        own.CopyTo(layout.Predictors(x, 0));
        double level = eta - (rows.Offset is { } offset && rows.Ir.Curve is null ? Simd.Sum(offset) / rows.Count : 0);
        Simd.Scaled(level, new Regression(rows).Of(null).Coefficients).CopyTo(layout.Fixed(x, 0));
        return x;
    }

    /// <summary>The change of the parameters that adds one to every row's log λ; zeros if λ is fixed.</summary>
    public static double[] SpreadDirection(ResponseRows rows, ParameterLayout layout)
    {
        var direction = new double[layout.Count];
        if (layout.IndexOf(0, Nuisance.LogDispersion) is { } index)
            direction[index] = 1;
        foreach (var predictor in rows.Predictors.Filter(predictor => predictor.Ir.Role == PredictorRole.Dispersion))
            predictor.Constant().CopyTo(layout.Predictors(direction, 0)[predictor.First..]);
        return direction;
    }

    /// <summary>
    /// In words, the first row of the data whose mean its family does not allow; null if there is none.
    /// </summary>
    public static string? Fault(ResponseRows rows, double[] coefficients, FamilyParameters family)
    {
        var means = new double[rows.Count];
        rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            rows.Kernel.Location(tile.Rows, means.AsSpan(tile.Start, tile.Length));
        });
        var support = rows.Ir.Family.Support;
        double[] bad = means.Filter(mean => !(mean > support.Low && mean < support.High));
        return bad.Length == 0 ? null
            : double.IsFinite(bad[0])
                ? $"{Phrases.Number(bad[0])}, which family `{rows.Ir.Family.Name}` does not allow as a mean, in {Phrases.Count(bad.Length, "row")}"
            : $"not finite in {Phrases.Count(bad.Length, "row")}";
    }

    private static double StartOf(ResponseRows rows, PredictorIr predictor)
    {
        if (predictor.Start is not null || !predictor.IsOfZeros)
            return predictor.Start ?? 0;
        double share = (double)rows.Y.AsSpan().Count(0) / rows.Count / (predictor.Role == PredictorRole.Hurdle ? 1 : 2);
        return Math.Log(share / (1 - share));
    }

    private static double OverallEta(ResponseRows rows)
    {
        // The zeros are partly another predictor's, which leaves the family a larger mean.
        int zeros = rows.Ir.HasExtraZeros ? rows.Y.AsSpan().Count(0) : 0;
        double mean =
            rows.Ir.Family.Outcomes == OutcomeKind.Angles
                ? Circle.MeanDirection(rows.Y)
                : Simd.Sum(rows.Y) / (rows.Count - (zeros / 2.0));
        Span<double> eta = [0];
        rows.Kernel.Link([mean], eta);
        return rows.Ir.Link.Range.Contains(eta[0]) ? eta[0] : rows.Ir.Link.Range.Inside;
    }

    private static double[] CumulativeLogits(ResponseRows rows, int count)
    {
        var totals = new double[count + 1];
        for (int row = 0; row < rows.Count; row++)
            totals[(int)rows.Y[row] - 1] += rows.Weights?[row] ?? 1;
        return Indices(count).Map(k => Math.Log(Simd.Sum(totals.AsSpan(0, k + 1)) / Simd.Sum(totals.AsSpan(k + 1))));
    }
}
