using System.Globalization;
using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Tables;
using CondInf.Reports.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Plots;

/// <summary>
/// The latent graph as a picture. An edge is blue or orange by its sign, as thick as it is strong, and dashed if its
/// interval holds zero.
/// </summary>
internal static class GraphPicture
{
    /// <summary>With more edges than this, only the solid ones are drawn.</summary>
    private const int Crowded = 15,
        LongestLabel = 22;

    /// <summary>The terms stand on an ellipse.</summary>
    public static string Svg(LatentGraph graph)
    {
        string[] labels =
        [
            .. GraphTables.Labels(graph.Cluster).Select(label => Plots.Svg.Shortened(label, LongestLabel)),
        ];
        double widest = labels.Max(label => Plots.Svg.WidthOf(label, 13)) + 20;
        double tall = labels.Length == 2 ? 0 : Math.Max(85, 19 * labels.Length);
        double wide = Math.Max(Math.Max(1.3 * tall, 110), widest * Math.Max(0.9, labels.Length / 5.0));
        double middle = wide + (widest / 2) + 8;
        (double X, double Y)[] places =
        [
            .. labels
                .Select((_, i) => double.SinCosPi((2.0 * i / labels.Length) - (labels.Length == 2 ? 0.5 : 0)))
                .Select(angle => (middle + (wide * angle.SinPi), tall + 24 - (tall * angle.CosPi))),
        ];

        var svg = new Svg();
        var edges = Drawn(graph)
            .Select(edge => (Edge: edge, From: places[edge.First], To: places[edge.Second]))
            .ToArray();
        foreach (var (edge, from, to) in edges)
            svg.Add(
                $"<path d=\"M{from.X} {from.Y}L{to.X} {to.Y}\" stroke=\"{Colour(edge)}\" stroke-width=\"{Width(edge)}\" stroke-dasharray=\"{(IsClear(edge) ? "none" : "5 4")}\"/>\n"
            );
        foreach (var (edge, from, to) in edges.Length <= 2 * Crowded ? edges : [])
        {
            // Diameters cross in the middle, so their labels stand aside.
            double share = labels.Length > 2 && 2 * (edge.Second - edge.First) == labels.Length ? 0.36 : 0.5;
            double x = from.X + (share * (to.X - from.X));
            double y = from.Y + (share * (to.Y - from.Y));
            svg.Add($"<rect x=\"{x - 19}\" y=\"{y - 9}\" width=\"38\" height=\"18\" rx=\"4\" fill=\"#fff\"/>");
            svg.Text(x, y + 4, Numbers.Fixed(edge.Estimate.Value, 2).Replace('-', '−'), size: 12, colour: Colour(edge));
        }
        foreach (var (label, (x, y)) in labels.Zip(places))
        {
            double width = Plots.Svg.WidthOf(label, 13) + 20;
            svg.Add(
                $"<rect x=\"{x - (width / 2)}\" y=\"{y - 15}\" width=\"{width}\" height=\"30\" rx=\"15\" fill=\"#f5f7fa\" stroke=\"{Plots.Svg.Muted}\"/>"
            );
            svg.Text(x, y + 4.5, label, size: 13, colour: Plots.Svg.Ink);
        }
        return svg.Finish(
            2 * middle,
            places.Max(place => place.Y) + 24,
            $"The partial correlations of the components of {graph.Cluster.Ir.Name}"
        );
    }

    /// <summary>For Graphviz, which lays a large graph out better.</summary>
    public static string Dot(LatentGraph graph)
    {
        var text = new StringBuilder("graph components {\n  node [shape=box, style=rounded];\n");
        foreach (var (index, label) in GraphTables.Labels(graph.Cluster).Index())
            text.Append(CultureInfo.InvariantCulture, $"  n{index} [label=\"{ForDot(label)}\"];\n");
        foreach (var edge in Drawn(graph))
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"  n{edge.First} -- n{edge.Second} [label=\"{Numbers.Fixed(edge.Estimate.Value, 2)}\", color=\"{Colour(edge)}\", penwidth={Width(edge):F1}, style={(IsClear(edge) ? "solid" : "dashed")}];\n"
            );
        }
        return text.Append("}\n").ToString();
    }

    private static IEnumerable<PartialCorrelation> Drawn(LatentGraph graph) =>
        graph.Edges.Where(edge =>
            graph.Edges.Length <= Crowded
            || graph.Cluster.Ir.Covariance.Kind == Model.Ir.CovarianceKind.Graph
            || IsClear(edge)
        );

    private static bool IsClear(PartialCorrelation edge) => edge.PValue < 0.05;

    private static string Colour(PartialCorrelation edge) =>
        double.IsNaN(edge.Estimate.Value) ? Plots.Svg.Muted : Plots.Svg.Colour(edge.Estimate.Value < 0 ? 1 : 0);

    private static double Width(PartialCorrelation edge) => IsClear(edge) ? 1 + (6 * Math.Abs(edge.Estimate.Value)) : 1;

    /// <summary>Graphviz reads backslashes and HTML entities even in a quoted label.</summary>
    private static string ForDot(string label) =>
        string.Concat(
            Phrases
                .OneLine(label)
                .Select(letter =>
                    letter switch
                    {
                        '\\' or '"' => $"\\{letter}",
                        '&' => "&amp;",
                        _ => letter.ToString(),
                    }
                )
        );
}
