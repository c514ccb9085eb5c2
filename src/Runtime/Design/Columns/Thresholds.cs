using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>
/// The thresholds between ordered categories, as contrasts that sum to zero. η keeps an intercept, so that everything
/// about β holds as for any other response. Users see each threshold less that intercept.
/// </summary>
/// <param name="Categories">From lowest to highest.</param>
internal sealed record Thresholds(string[] Categories, bool AreEquidistant)
{
    /// <summary>A row for each threshold, and orthonormal columns: a straight line, or Helmert's contrasts.</summary>
    public Matrix Contrasts { get; } = ContrastsOf(Categories.Length - 1, AreEquidistant);

    public int Count => Categories.Length - 1;

    public string Name(int threshold) => $"{Categories[threshold]}|{Categories[threshold + 1]}";

    /// <summary>
    /// The design of the threshold below or above each row's category. The end ones are infinite offsets.
    /// </summary>
    public PredictorDesign Design(PredictorIr predictor, double[] y)
    {
        bool isUpper = predictor.Role == PredictorRole.UpperThreshold;
        int[] places = y.Map(category => (int)category - (isUpper ? 1 : 2));
        bool IsInner(int place) => place >= 0 && place < Count;
        double end = isUpper ? double.PositiveInfinity : double.NegativeInfinity;
        var columns = Indices(Contrasts.Columns)
            .Map(c => new DesignColumn(
                "thresholds",
                "thresholds",
                places.Map(place => IsInner(place) ? Contrasts[place, c] : 0)
            ));
        return new PredictorDesign(predictor, [.. columns], places.Map(place => IsInner(place) ? 0 : end));
    }

    private static Matrix ContrastsOf(int count, bool areEquidistant)
    {
        if (areEquidistant && count > 1)
            return Matrix.Of(count, 1, (k, _) =>
                (k - ((count - 1) / 2.0)) / Math.Sqrt(count * ((count * count) - 1) / 12.0)
            );
        return Matrix.Of(count, count - 1, (k, c) => (
                k <= c ? -1
                : k == c + 1 ? c + 1
                : 0
            ) / Math.Sqrt((c + 1) * (c + 2)));
    }
}
