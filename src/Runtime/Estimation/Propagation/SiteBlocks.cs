using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The maps between a site's t = B'b and the coefficients and cross products of its levels.</summary>
internal sealed class SiteBlocks
{
    private readonly SiteLayout layout;

    /// <summary>With where each group's terms start among the rows of B.</summary>
    private readonly (TermGroup Group, int FirstTerm)[] groups;

    private readonly (GroupPair Pair, int FirstTerm, int SecondTerm)[] pairs;

    public SiteBlocks(ResponseRows rows, SiteLayout layout)
    {
        this.layout = layout;
        int FirstTerm(TermGroup group) => layout.Groups.Sum(other => other.Offset < group.Offset ? other.Width : 0);
        bool Has(TermGroup group) => Array.Exists(layout.Groups, own => own.Cluster == group.Cluster);
        groups = layout.Groups.Map(group => (group, FirstTerm(group)));
        pairs = rows
            .Pairs.Filter(pair => Has(pair.First) && Has(pair.Second))
            .Map(pair => (pair, FirstTerm(pair.First), FirstTerm(pair.Second)));
    }

    /// <summary>Sets the site's posterior: the mean of B'b beyond its fixed part, and B' Cov(b) B.</summary>
    public void ReadPosterior(int index, Site site, double[] means, double[] covariances)
    {
        int row = layout.Order[layout.Start(index)];
        int k = site.Dimension;
        site.Covariance.Clear();
        for (int d = 0; d < k; d++)
        {
            var left = layout.Loading(index, d);
            double mean = site.FixedPart[d];
            foreach (var (group, first) in groups)
                mean += Simd.Dot(group.Of(means, group.LevelOfRow![row]), left[first..]);
            site.Mean[d] = mean;

            for (int e = 0; e < k; e++)
            {
                var right = layout.Loading(index, e);
                foreach (var (pair, first, second) in pairs)
                {
                    var block = pair.Of(covariances, pair.Runs.IndexOf(row));
                    int width = pair.Second.Width;
                    double sum = 0;
                    for (int a = 0; a < pair.First.Width; a++)
                        sum += left[first + a] * Simd.Dot(block.Slice(a * width, width), right[second..]);
                    site.Covariance[(d * k) + e] += sum;
                    if (!pair.IsDiagonal)
                        site.Covariance[(e * k) + d] += sum;
                }
            }
        }
        for (int d = 0; d < k; d++)
            site.Covariance[(d * k) + d] += site.MinVariance + (k > 1 ? 1e-7 * site.Covariance[(d * k) + d] : 0);
    }

    /// <summary>The posterior correlation of a one-dimensional site's t with its level's b, in a group of one term.</summary>
    public double Correlation(int index, Site site, TermGroup group, double[] covariances)
    {
        int row = layout.Order[layout.Start(index)];
        var loading = layout.Loading(index, 0);
        double covariance = 0,
            variance = 0;
        foreach (var (pair, first, second) in pairs)
        {
            var block = pair.Of(covariances, pair.Runs.IndexOf(row));
            if (pair.First.Cluster == group.Cluster)
                covariance += Simd.Dot(block, loading[second..]);
            else if (pair.Second.Cluster == group.Cluster)
                covariance += Simd.Dot(block, loading[first..]);
            if (pair.IsDiagonal && pair.First.Cluster == group.Cluster)
                variance = block[0];
        }
        return variance > 0 ? covariance / Math.Sqrt(variance * site.Covariance[0]) : 0;
    }

    /// <summary>Adds B · Curvature · B' to the products, and B times the slope at b = 0 to the shifts.</summary>
    public void AddFactor(int index, Site site, double[] products, double[] shifts)
    {
        int row = layout.Order[layout.Start(index)];
        int k = site.Dimension;
        for (int d = 0; d < k; d++)
        {
            var left = layout.Loading(index, d);
            double slope = site.SlopeAt(site.FixedPart, d);
            foreach (var (group, first) in groups)
                Simd.AddScaled(group.Of(shifts, group.LevelOfRow![row]), slope, left[first..]);

            for (int e = 0; e < k; e++)
            {
                var right = layout.Loading(index, e);
                double curvature = site.Curvature[(d * k) + e];
                foreach (var (pair, first, second) in pairs)
                {
                    var block = pair.Of(products, pair.Runs.IndexOf(row));
                    int width = pair.Second.Width;
                    for (int a = 0; a < pair.First.Width; a++)
                        Simd.AddScaled(block.Slice(a * width, width), curvature * left[first + a], right[second..]);
                }
            }
        }
    }
}
