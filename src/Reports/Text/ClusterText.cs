using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>The section of the text report on one cluster.</summary>
internal static class ClusterText
{
    /// <summary>With more terms the correlations read better as a triangle, and JSON has their intervals.</summary>
    private const int MaxTermsInPairs = 6,
        MaxOutliers = 5;

    private const double Outlying = 2;

    public static string Describe(ParameterFit parameter) =>
        $"{parameter.Name} {Numbers.InLine(parameter.Estimate)}{(parameter.IsEstimated ? "" : " (given)")}";

    /// <summary>As in "1,040 levels related by a pedigree, 828 with data".</summary>
    public static string Size(ClusterFit cluster) =>
        Phrases.Count(cluster.Levels, "level")
        + (cluster.Ir.Relation is { } relation ? $" related by a {relation.Noun}" : "")
        + (cluster.ObservedLevels < cluster.Levels ? $", {Phrases.Count(cluster.ObservedLevels)} with data" : "");

    public static string[] TermLabels(ClusterFit cluster, bool severalResponses) =>
        [
            .. cluster.Terms.Select(term =>
                !severalResponses ? term.Term
                : term.Term == "(Intercept)" ? term.Response
                : $"{term.Response} {term.Term}"
            ),
        ];

    public static IEnumerable<(string Label, IntervalEstimate Estimate)> Entries(
        ClusterFit cluster,
        string[] labels,
        bool withCorrelations = true
    )
    {
        for (int i = 0; i < labels.Length; i++)
            yield return ($"sd {labels[i]}", cluster.StandardDeviations[i]);
        foreach (var (i, j, correlation) in withCorrelations ? cluster.FreeCorrelations : [])
            yield return ($"cor {labels[i]}, {labels[j]}", correlation);
    }

    public static void Write(StringBuilder text, ClusterFit cluster, bool severalResponses, bool withLevels)
    {
        var covariance = cluster.Ir.Covariance;
        string structure =
            covariance.Kind == CovarianceKind.Unstructured ? "" : $", {CovarianceNames.Name(covariance)} covariance";
        text.Append('\n')
            .Paragraph(
                $"Cluster {cluster.Ir.Name}: {Size(cluster)}, {cluster.Ir.Mixture?.Name ?? "normal"} components{structure}"
            );

        string[] labels = TermLabels(cluster, severalResponses);
        var table = new TextTable("", "estimate", "lower", "upper");
        foreach (var (label, estimate) in Entries(cluster, labels, labels.Length <= MaxTermsInPairs))
            table.Add([label, Numbers.Value(estimate), .. Numbers.Ends(estimate)]);
        table.WriteTo(text);
        if (labels.Length > MaxTermsInPairs && covariance.Kind != CovarianceKind.Diagonal)
            Triangle(text, cluster, labels);

        foreach (var parameter in cluster.MixtureParameters)
            text.Paragraph(Describe(parameter), "  ");
        var outliers = cluster
            .OutlierWeights.Where(level => level.Weight > Outlying)
            .OrderByDescending(level => level.Weight)
            .Take(MaxOutliers)
            .ToArray();
        if (outliers.Length > 0)
            text.Paragraph(
                $"largest outlier weights: {string.Join(", ", outliers.Select(level => $"{level.Level} ({Numbers.Fixed(level.Weight, 1)})"))}",
                "  "
            );
        if (withLevels)
            Levels(text, cluster, labels);
    }

    private static void Triangle(StringBuilder text, ClusterFit cluster, string[] labels)
    {
        var table = new TextTable(["correlations", .. labels.SkipLast(1)]);
        for (int i = 1; i < labels.Length; i++)
            table.Add([
                labels[i],
                .. cluster.Correlations[i].Take(i).Select(correlation => Numbers.Fixed(correlation?.Value ?? 0, 2)),
            ]);
        table.WriteTo(text.Append('\n'));
    }

    private static void Levels(StringBuilder text, ClusterFit cluster, string[] labels)
    {
        var levels = cluster.Predictions.Value;
        bool unshrunken = levels.Any(level => level.Unshrunken.Any(double.IsFinite));
        bool weighted = !cluster.OutlierWeights.IsEmpty;
        bool related = cluster.Ir.Relation is not null;
        string[] If(bool shown, params string[] cells) => shown ? cells : [];
        static string[] Cells(double value, double variance) =>
            [Numbers.Beside(value, Math.Sqrt(variance)), Numbers.Beside(Math.Sqrt(variance), Math.Sqrt(variance))];

        var table = new TextTable([
            "level",
            "term",
            "shrunken",
            "se",
            .. If(related, "accuracy"),
            .. If(unshrunken, "unshrunken", "se"),
            .. If(weighted, "outlier weight"),
        ])
        {
            LabelColumns = 2,
        };
        for (int j = 0; j < levels.Length; j++)
        {
            var level = levels[j];
            for (int t = 0; t < labels.Length; t++)
            {
                table.Add([
                    level.Label,
                    labels[t],
                    .. Cells(level.Shrunken[t], level.ShrunkenVariance[t]),
                    .. related ? [Numbers.Fixed(level.Accuracy[t], 2)] : Array.Empty<string>(),
                    .. If(unshrunken, Cells(level.Unshrunken[t], level.UnshrunkenVariance[t])),
                    .. weighted && t == 0
                        ? [Numbers.Fixed(cluster.OutlierWeights[j].Weight, 2)]
                        : Array.Empty<string>(),
                ]);
            }
        }
        table.WriteTo(text.Append('\n'));
    }
}
