using System.Numerics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using static CondInf.Model.Kernels.Lanes;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// How well one response meets the assumptions of the conditional method. docs/auto.md has the evidence for the limits.
/// </summary>
/// <param name="Skew">
/// The mean over the levels of Var(b̂) ρ², where ρ is the rate at which the curvature c changes with η: the largest of
/// |c'/c| and √|c''/c|. It is zero for a linear normal response, and one over the expected count for a Poisson one. Σ
/// is off by a share of about this size.
/// </param>
/// <param name="Levels">Of the largest cluster.</param>
/// <param name="Biases">The first-order bias of each coefficient (Cox and Snell), in its standard errors.</param>
/// <param name="Inflations">Each coefficient's variance over that of the estimate which pools the levels.</param>
internal sealed record Adequacy(double Skew, int Levels, double[] Biases, double[] Inflations)
{
    public const double MaxBias = 0.25,
        MaxInflation = 2;

    /// <summary>
    /// A level that says next to nothing has next to no weight in stage 2, so it counts for no more than this.
    /// </summary>
    private const double MaxSkewOfARow = 0.5;

    private const double Step = 1e-4;

    /// <summary>
    /// Maximum likelihood has a bias of its own, of about one over the number of levels, so with few of them more skew
    /// is borne.
    /// </summary>
    public bool IsSkewed => Skew > Math.Min(0.02 + (1.0 / Levels), 0.08);

    public bool IsBiased => IsSkewed || Array.Exists(Biases, bias => Math.Abs(bias) > MaxBias);

    public int[] Imprecise => Indices(Inflations.Length).Filter(i => Inflations[i] > MaxInflation);

    public static Adequacy Of(
        ResponseSystem system,
        Linearisation model,
        double[][] influences,
        double[] variances,
        double[] pooledVariances
    )
    {
        var rows = system.Rows;
        double[] inflations = variances.Map((own, i) => system.HasClusters ? own / pooledVariances[i] : 1);
        if (rows.Ir.Link.IsLinearNormal || !system.HasClusters)
            return new Adequacy(0, rows.Groups[0].PresentLevels, new double[variances.Length], inflations);

        double[] inverse = system.InverseBlocks(model);
        double step = Step * Math.Sqrt(rows.Groups[0].Levels / rows.Pairs[0].Of(model.Products).Sum(Math.Abs));
        var sums = rows.Sweep(model.Family, vectors: 1, products: false, tile =>
        {
            tile.SetLinearPredictor(model.Centre);
            tile.SetDerivatives();
            tile.SetThirdDerivatives();
            tile.SetLeverages(inverse, withFixed: true);

            // A logit's curvature is level at one half, and only its second derivative shows there. Value and Score are
            // free to hold the slopes nearby.
            Simd.AddScaled(tile.Eta, step, tile.Column(null));
            rows.Kernel.Slopes(tile.Rows, tile.Value, tile.Score);
            tile.Totals[0] += SkewAndBias(tile, step);
            tile.AddScores(tile.Spare(0));
        });
        double[] biases = influences.Map(
            (influence, i) => Simd.Dot(influence, sums.Vectors[0]) / Math.Sqrt(variances[i])
        );
        return new Adequacy(sums.Totals[0] / system.Rank, rows.Groups[0].PresentLevels, biases, inflations);
    }

    /// <summary>
    /// With V = Var(η̂), a row has the share Vw of a coefficient, and the bias is C⁻M'[V (c'/2 - w')].
    /// </summary>
    private static double SkewAndBias(Tile tile, double step)
    {
        Span<double> variances = tile.Leverage;
        Span<double> informations = tile.Information;
        Span<double> biases = tile.Spare(0);
        Span<double> skews = tile.Spare(1);
        Span<double> curvatureSlopes = tile.CurvatureSlope;
        Span<double> informationSlopes = tile.InformationSlope;
        Span<double> slopesAbove = tile.Value;
        for (int i = 0; i < variances.Length; i += Vector<double>.Count)
        {
            Vector<double> variance = Load(variances, i);
            Vector<double> w = Load(informations, i);
            Vector<double> curvatureSlope = Load(curvatureSlopes, i);
            Vector<double> informationSlope = Load(informationSlopes, i);
            Store(biases, i, variance * ((0.5 * curvatureSlope) - informationSlope));
            Vector<double> slope = Vector.Max(Vector.Abs(curvatureSlope), Vector.Abs(informationSlope));
            Vector<double> bend = 1 / step * Vector.Abs(Load(slopesAbove, i) - curvatureSlope);
            var skew = variance * Vector.Min(variance * Vector.Max(slope * slope / w, bend), MaxSkewOfARow * w);
            Store(
                skews,
                i,
                IfLess(Vector<double>.Zero, w, IfLess(bend, new(double.PositiveInfinity), skew, default), default)
            );
        }
        return Simd.Sum(skews);
    }
}
