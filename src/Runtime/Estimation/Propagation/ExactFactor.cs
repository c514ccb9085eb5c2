using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>A response that needs no sites: a linear normal one, or one without clusters.</summary>
internal sealed class ExactFactor(ResponseRows rows, Nuisance[] nuisances) : IResponseFactor
{
    private double[] fixedPart = [];
    private double[] means = [];
    private Func<double[]> covariances = () => [];
    private FamilyParameters family;

    public double[] Products { get; private set; } = [];

    public double[] Shifts { get; private set; } = [];

    public double[] RowScores { get; } = new double[rows.Count];

    public void MoveTo(double[] coefficients, FamilyParameters family)
    {
        fixedPart = coefficients;
        this.family = family;
        var model = Linearisation.At(rows, coefficients, family);
        Products = model.Products;
        Shifts = model.Score;
    }

    public double Compare(double[] means, Func<double[]> covariances)
    {
        this.means = means;
        this.covariances = covariances;
        return 0;
    }

    public bool Refit(double tolerance, double damping) => true;

    /// <summary>The mean of a quadratic is its value at the mean, less half its curvature times the variance.</summary>
    public (double Value, double[] NuisanceScores) Finish()
    {
        double[] coefficients = Simd.Add(fixedPart, means);
        double[] blocks = covariances();
        double[] totals = rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            rows.Kernel.Score(tile.Rows, tile.Value, RowScores.AsSpan(tile.Start, tile.Length));
            tile.Totals[0] += Simd.Sum(tile.Value);
            tile.SetLeverages(blocks, withFixed: false);
            for (int n = 0; n < nuisances.Length; n++)
            {
                rows.Kernel.Sensitivity(tile.Rows, nuisances[n], tile.Value, tile.Score, tile.Curvature);
                tile.Totals[1 + n] += Simd.Sum(tile.Value) - (Simd.Dot(tile.Leverage, tile.Curvature) / 2);
            }
        }).Totals;
        return (totals[0], totals[1..]);
    }
}
