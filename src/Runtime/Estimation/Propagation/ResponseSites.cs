using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>A response's likelihood as the product of its sites.</summary>
internal sealed class ResponseSites : IResponseFactor
{
    private const int RowsAPiece = 400,
        MaxPieces = 64;

    private readonly ResponseRows rows;
    private readonly Nuisance[] nuisances;
    private readonly SiteBlocks blocks;
    private readonly double[] numbers;
    private readonly int stride;
    private readonly int pieces;

    private readonly PlacedRows placed;

    /// <summary>The parameters have moved since the sites were fitted.</summary>
    private bool isStale;

    public ResponseSites(ResponseRows rows, TermGroup[] groups, Nuisance[] nuisances)
    {
        this.rows = rows;
        this.nuisances = nuisances;
        Layout = new SiteLayout(rows, groups);
        blocks = new SiteBlocks(rows, Layout);
        stride = Site.Length(Layout.Dimension);
        numbers = new double[(long)stride * Layout.Count];
        pieces = Math.Clamp(rows.Count / RowsAPiece, 1, Math.Min(MaxPieces, Layout.Count));
        placed = new PlacedRows(rows);
        RowScores = new double[rows.Count];
        Products = new double[rows.ProductCount];
        Shifts = new double[rows.CoefficientCount];
    }

    public SiteLayout Layout { get; }

    /// <summary>Widens the rules' tolerance, for an integral that has little weight in a sum.</summary>
    public double Laxity { get; init; } = 1;

    public double[] Products { get; }

    public double[] Shifts { get; }

    public double[] RowScores { get; }

    /// <summary>The largest error of a site's rule, in units of its tolerance.</summary>
    public double WorstError
    {
        get
        {
            double worst = 0;
            for (int index = 0; index < Layout.Count; index++)
                worst = Math.Max(worst, this[index].Error);
            return worst;
        }
    }

    private Site this[int index] => new(numbers.AsSpan(index * stride, stride), Layout.DimensionOf(index));

    /// <summary>Starts each site as its rows' quadratic expansion at some coefficients.</summary>
    public void StartAt(Linearisation model)
    {
        var byRow = new double[rows.Count];
        var information = new double[rows.Count];
        rows.Sweep(model.Family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(model.Centre);
            tile.SetDerivatives();
            Simd.RaiseTo(tile.Curvature, tile.Information);
            tile.Eta.CopyTo(byRow.AsSpan(tile.Start));
            tile.Score.CopyTo(RowScores.AsSpan(tile.Start));
            tile.Curvature.CopyTo(information.AsSpan(tile.Start));
        });
        double meanInformation = Simd.Sum(information) / rows.Count;
        ForEachSite(
            (index, site) =>
            {
                int k = site.Dimension;
                numbers.AsSpan(index * stride, stride).Clear();
                site.MinVariance = 1e-12 / (meanInformation * Layout.Size(index));
                for (int place = Layout.Start(index); place < Layout.Start(index + 1); place++)
                {
                    int row = Layout.Order[place];
                    for (int d = 0; d < k; d++)
                    {
                        double a = Layout.Coordinates?[d][place] ?? 1;
                        site.Centre[d] += a * byRow[row] / Layout.Size(index);
                        site.Slope[d] += a * RowScores[row];
                        for (int e = 0; e < k; e++)
                            site.Curvature[(d * k) + e] += a * information[row] * (Layout.Coordinates?[e][place] ?? 1);
                    }
                }
                return 0;
            }
        );
    }

    /// <summary>A site's t includes its share of Xβ, so the site follows a change of β by itself.</summary>
    public void MoveTo(double[] coefficients, FamilyParameters family)
    {
        placed.Family = family;
        isStale = true;
        double[] residuals = placed.Residuals;
        double[][] inputs = rows.Inputs(family, coefficients);
        for (int k = 0; k < inputs.Length; k++)
        {
            for (int place = 0; place < rows.Count; place++)
                placed.Inputs[(k * rows.Count) + place] = inputs[k][Layout.Order[place]];
        }
        double[] eta = RowScores;
        rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.Eta.CopyTo(eta.AsSpan(tile.Start));
        });
        ForEachSite(
            (index, site) =>
            {
                for (int place = Layout.Start(index); place < Layout.Start(index + 1); place++)
                    residuals[place] = eta[Layout.Order[place]];
                for (int d = 0; d < site.Dimension; d++)
                {
                    site.FixedPart[d] = Layout.Project(index, d, residuals) / Layout.Size(index);
                    Layout.AddColumn(index, d, -site.FixedPart[d], residuals);
                }
                return 0;
            }
        );
        SumSites();
    }

    public double Compare(double[] means, Func<double[]> covariances)
    {
        double[] own = covariances();
        return ForEachSite(
            (index, site) =>
            {
                blocks.ReadPosterior(index, site, means, own);
                if (isStale)
                    site.Mismatch = double.PositiveInfinity;
                else
                    site.Mismatch =
                        site.Dimension == 1
                            ? SiteFitter<Scalar>.Mismatch(site)
                            : SiteFitter<SmallMatrix>.Mismatch(site);
                return site.Mismatch;
            }
        );
    }

    public bool Refit(double tolerance, double damping)
    {
        double failures = ForEachSite(() =>
        {
            var own = new SiteRows(rows, Layout, placed);
            var single = new SiteFitter<Scalar>(rows, own, nuisances, Laxity);
            var several = Layout.Dimension > 1 ? new SiteFitter<SmallMatrix>(rows, own, nuisances, Laxity) : null;
            return (index, site) =>
            {
                if (site.Mismatch < tolerance / Layout.Count)
                    return 0;
                bool fitted =
                    site.Dimension == 1 ? single.Fit(index, site, damping) : several!.Fit(index, site, damping);
                return fitted ? 0 : 1;
            };
        });
        isStale = false;
        SumSites();
        return failures == 0;
    }

    /// <summary>
    /// The rows' scores are made to sum to the site's slope at the last mean, which is nearer the fixed point.
    /// </summary>
    public (double Value, double[] NuisanceScores) Finish(double[]? levelWeights)
    {
        double Weight(int index) => levelWeights?[LevelOf(index)] ?? 1;
        double[] scores = placed.Scores[0];
        double value = ForEachSite(
            (index, site) =>
            {
                for (int d = 0; d < site.Dimension; d++)
                {
                    double missing = site.SlopeAt(site.Mean, d) - Layout.Project(index, d, scores);
                    Layout.AddColumn(index, d, missing / Layout.Size(index), scores);
                }
                for (int place = Layout.Start(index); place < Layout.Start(index + 1); place++)
                    RowScores[Layout.Order[place]] = Weight(index) * scores[place];
                return site.ValueAt(site.Mean);
            }
        );
        double[] ofNuisances = nuisances.Map(
            (_, n) => ForEachSite((index, site) => Weight(index) * site.NuisanceScores[n])
        );
        return (value, [.. ofNuisances, .. PredictorScores(Weight)]);
    }

    /// <summary>
    /// What the log likelihood lacks because the sites that share a level are each fitted as if the others were normal:
    /// the sum over their pairs of ρ³ κ₃κ₃' / 6 + ρ⁴ κ₄κ₄' / 24, in their correlation and their standardised cumulants.
    /// </summary>
    public double PairCorrection(double[] covariances)
    {
        TermGroup[] shared = Layout.Groups.Filter(group => group.Width == 1 && group.PresentLevels < Layout.Count);
        if (shared.Length == 0)
            return 0;
        var cumulants = new (double Third, double Fourth)[Layout.Count];
        ForEachSite(() =>
        {
            var fitter = new SiteFitter<Scalar>(rows, new SiteRows(rows, Layout, placed), nuisances, Laxity);
            return (index, site) =>
            {
                if (site.Dimension == 1)
                    cumulants[index] = fitter.Cumulants(index, site);
                return 0;
            };
        });

        double correction = 0;
        foreach (var group in shared)
        {
            var earlier = new (double Third, double Fourth)[group.Levels];
            for (int index = 0; index < Layout.Count; index++)
            {
                double share = blocks.Correlation(index, this[index], group, covariances);
                double third = Math.Pow(share, 3) * cumulants[index].Third;
                double fourth = Math.Pow(share, 4) * cumulants[index].Fourth;
                ref var sums = ref earlier[group.LevelOfRow![Layout.Order[Layout.Start(index)]]];
                correction += (third * sums.Third / 6) + (fourth * sums.Fourth / 24);
                sums = (sums.Third + third, sums.Fourth + fourth);
            }
        }
        return correction;
    }

    public void AddValues(double[] byLevel)
    {
        for (int index = 0; index < Layout.Count; index++)
            byLevel[LevelOf(index)] += this[index].ValueAt(this[index].Mean);
    }

    private double[] PredictorScores(Func<int, double> weightOf)
    {
        var sums = new double[rows.PredictorCoefficients];
        var byRow = new double[sums.Length > 0 ? rows.Count : 0];
        for (int k = 0; k < rows.Predictors.Length && sums.Length > 0; k++)
        {
            for (int index = 0; index < Layout.Count; index++)
            {
                double weight = weightOf(index);
                for (int place = Layout.Start(index); place < Layout.Start(index + 1); place++)
                    byRow[Layout.Order[place]] = weight * placed.Scores[1 + k][place];
            }
            rows.Predictors[k].AddScores(byRow, 0, sums);
        }
        return sums;
    }

    private int LevelOf(int index) => Layout.Groups[0].LevelOfRow![Layout.Order[Layout.Start(index)]];

    private void SumSites()
    {
        Array.Clear(Products);
        Array.Clear(Shifts);
        for (int index = 0; index < Layout.Count; index++)
            blocks.AddFactor(index, this[index], Products, Shifts);
    }

    private double ForEachSite(Func<int, Site, double> visit) => ForEachSite(() => visit);

    /// <summary>
    /// Sums a function over the sites. Each piece of the work makes its own, which may keep scratch space.
    /// </summary>
    private double ForEachSite(Func<Func<int, Site, double>> forPiece)
    {
        var sums = new double[pieces];
        rows.Workers.For(pieces, piece =>
        {
            var visit = forPiece();
            int end = (int)((long)Layout.Count * (piece + 1) / pieces);
            double sum = 0;
            for (int index = (int)((long)Layout.Count * piece / pieces); index < end; index++)
                sum += visit(index, this[index]);
            sums[piece] = sum;
        });
        return Simd.Sum(sums);
    }
}
