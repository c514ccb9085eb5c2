using CondInf.Reports.Tables;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using MathNet.Numerics.Distributions;

namespace CondInf.Reports.Plots;

/// <summary>
/// The plots of a fit. Each takes the most points that it may draw, so that a page does not grow with the data.
/// </summary>
internal static class FitPanels
{
    private const int MaxRows = 30,
        Tail = 10;

    /// <summary>Null if there is nothing beside the intercept, or too much to label.</summary>
    public static PlotPanel? Coefficients(ResponseFit response)
    {
        Coefficient[] terms = [.. response.Fixed.Where(term => !FitTables.IsBaseline(term))];
        return terms.Length is 0 or > 2 * MaxRows
            ? null
            : Labelled(
                response.Ir.Name,
                response.Ir.Link.Name == "identity" ? "estimate" : $"estimate, {response.Ir.Link.Name} scale",
                [.. terms.Select(term => (term.Term, term.Estimate))]
            );
    }

    public static PlotPanel Smooth(SmoothFit curve, ResponseFit response) =>
        new(
            FormattableString.Invariant($"{response.Ir.Name}: {curve.Test.Smooth}, edf {curve.Test.Freedom:F2}"),
            curve.Variable,
            response.Ir.Link.Name == "identity" ? "effect" : $"effect, {response.Ir.Link.Name} scale",
            [
                Reference.Horizontal(0),
                new Band([.. curve.Points.Select(point => (point.X, point.Estimate.Lower, point.Estimate.Upper))]),
                new Line([.. curve.Points.Select(point => (point.X, point.Estimate.Value))]),
            ]
        );

    public static PlotPanel Caterpillar(ClusterFit cluster, int term, string label, int most)
    {
        (string Label, IntervalEstimate Estimate)[] levels =
        [
            .. Thinned([.. cluster.Predictions.Value.OrderBy(level => level.Shrunken[term])], most / 3)
                .Select(level =>
                {
                    double value = level.Shrunken[term];
                    double reach = Tails.Normal95 * Math.Sqrt(level.ShrunkenVariance[term]);
                    return (
                        level.Label,
                        new IntervalEstimate(value, reach / Tails.Normal95, value - reach, value + reach)
                    );
                }),
        ];
        if (cluster.Levels <= MaxRows)
            return Labelled($"{label}: levels of {cluster.Ir.Name}", "predicted component", [.. levels.Reverse()]);
        int[] ranks = Thinned([.. Enumerable.Range(1, cluster.Levels)], most / 3);
        return new PlotPanel(
            $"{label}: levels of {cluster.Ir.Name}",
            "rank",
            "predicted component",
            [
                Reference.Horizontal(0),
                new Bars([
                    .. levels.Zip(ranks, (level, rank) =>
                        ((double)rank, level.Estimate.Lower, (double)rank, level.Estimate.Upper)
                    ),
                ])
                {
                    Colour = 5,
                },
                new Points([.. levels.Zip(ranks, (level, rank) => ((double)rank, level.Estimate.Value))]),
            ]
        );
    }

    /// <summary>
    /// A prediction varies by Σ less its own uncertainty, so levels of any size compare once divided by that.
    /// </summary>
    public static PlotPanel ComponentQuantiles(ClusterFit cluster, int term, string label, int most)
    {
        double total = cluster.Covariance[term][term];
        var standardised = cluster.Predictions.Value.Select(level =>
        {
            double variance = total - level.ShrunkenVariance[term];
            return variance > 1e-6 * total ? level.Shrunken[term] / Math.Sqrt(variance) : double.NaN;
        });
        return Quantiles($"{label}: normal quantiles", "standardised component", standardised, most);
    }

    public static PlotPanel Pair(ClusterFit cluster, int first, int second, string[] labels, int most) =>
        new(
            $"{labels[second]} against {labels[first]}",
            labels[first],
            labels[second],
            [
                Reference.Horizontal(0),
                Reference.Vertical(0),
                new Points([
                    .. Thinned([.. cluster.Predictions.Value], most)
                        .Select(level => (level.Shrunken[first], level.Shrunken[second])),
                ]),
            ]
        );

    public static PlotPanel ResidualQuantiles(Residuals residuals, int most) =>
        Quantiles($"{residuals.Response}: normal quantiles", "quantile residual", residuals.Quantile, most);

    public static PlotPanel ResidualTrend(Residuals residuals, int most)
    {
        (double X, double Y)[] points =
        [
            .. residuals
                .DrawnLink.Zip(residuals.Quantile)
                .Where(point => double.IsFinite(point.First + point.Second))
                .Order(),
        ];
        int bins = Math.Clamp(points.Length / 25, 1, 12);
        var means = points
            .Index()
            .GroupBy(point => point.Index * bins / points.Length, point => point.Item)
            .Select(bin => (bin.Average(point => point.X), bin.Average(point => point.Y)));
        return new PlotPanel(
            $"{residuals.Response}: residuals",
            "linear predictor",
            "quantile residual",
            [Reference.Horizontal(0), new Points(Thinned(points, most)), new Line([.. means]) { Colour = 1 }]
        );
    }

    private static PlotPanel Labelled(string title, string axis, (string Label, IntervalEstimate Estimate)[] rows) =>
        new(
            title,
            axis,
            "",
            [
                Reference.Vertical(0),
                new Bars([.. rows.Select((row, i) => (row.Estimate.Lower, (double)i, row.Estimate.Upper, (double)i))]),
                new Points([.. rows.Select((row, i) => (row.Estimate.Value, (double)i))]),
            ]
        )
        {
            Rows = [.. rows.Select(row => row.Label)],
            Height = rows.Length > 10 ? 72 + (13 * rows.Length) : Plot.HeightFor(rows.Length),
        };

    /// <summary>The band holds each order statistic of a normal sample 95% of the time.</summary>
    private static PlotPanel Quantiles(string title, string axis, IEnumerable<double> values, int most)
    {
        double[] sorted = [.. values.Where(double.IsFinite).Order()];
        int count = sorted.Length;
        double Share(int rank) => (rank + 0.625) / (count + 0.25);
        double Edge(int rank, int side) =>
            Normal.InvCDF(0, 1, Beta.InvCDF(rank + 1, count - rank, side < 0 ? 0.025 : 0.975));
        int[] ranks = [.. Enumerable.Range(0, count)];
        return new PlotPanel(
            title,
            "normal quantile",
            axis,
            [
                new Band([
                    .. Thinned(ranks, 60)
                        .Select(rank => (Normal.InvCDF(0, 1, Share(rank)), Edge(rank, -1), Edge(rank, 1))),
                ])
                {
                    Colour = 6,
                },
                Reference.Diagonal,
                new Points([
                    .. Thinned(ranks, most / 2).Select(rank => (Normal.InvCDF(0, 1, Share(rank)), sorted[rank])),
                ]),
            ]
        );
    }

    /// <summary>Both ends whole, and the rest evenly.</summary>
    private static T[] Thinned<T>(T[] items, int most)
    {
        int inner = Math.Max(most - (2 * Tail), Tail);
        return items.Length <= inner + (2 * Tail)
            ? items
            :
            [
                .. items[..Tail],
                .. Enumerable
                    .Range(0, inner)
                    .Select(k => items[Tail + (int)((k + 0.5) * (items.Length - (2 * Tail)) / inner)]),
                .. items[^Tail..],
            ];
    }
}
