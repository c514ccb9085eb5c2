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
    public (double Value, double[] NuisanceScores) Finish(double[]? levelWeights)
    {
        double[] coefficients = Simd.Add(fixedPart, means);
        double[] blocks = covariances();
        int first = 1 + nuisances.Length;
        double[] totals = rows.Sweep(
            family,
            vectors: 0,
            products: false,
            totals: first + rows.PredictorCoefficients,
            pass: tile =>
            {
                tile.SetLinearPredictor(coefficients);
                var weights = tile.Spare(0);
                for (int i = 0; i < weights.Length; i++)
                    weights[i] = levelWeights?[rows.Groups[0].Runs.IndexOf(tile.Start + i)] ?? 1;
                rows.Kernel.Scores(tile.Rows, tile.Value, tile.Scores);
                Simd.Multiply(RowScores.AsSpan(tile.Start, tile.Length), weights, tile.Score);
                // A response with other predictors is here only if it has no clusters.
                for (int k = 0; k < rows.Predictors.Length; k++)
                {
                    Simd.Multiply(tile.Spare(1), weights, tile.ScoreOf(1 + k));
                    rows.Predictors[k].AddScores(tile.Spare(1), tile.Start, tile.Totals.AsSpan(first));
                }
                tile.Totals[0] += Simd.Sum(tile.Value);
                tile.SetLeverages(blocks, withFixed: false);
                for (int n = 0; n < nuisances.Length; n++)
                {
                    rows.Kernel.Sensitivity(tile.Rows, nuisances[n], tile.Value, tile.Score, tile.Curvature);
                    Simd.Multiply(tile.Curvature, tile.Curvature, tile.Leverage);
                    tile.Totals[1 + n] += Simd.Dot(weights, tile.Value) - (Simd.Dot(weights, tile.Curvature) / 2);
                }
            }
        ).Totals;
        return (totals[0], totals[1..]);
    }

    public void AddValues(double[] byLevel)
    {
        double[] coefficients = Simd.Add(fixedPart, means);
        var values = new double[rows.Count];
        rows.Sweep(family, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            rows.Kernel.Score(tile.Rows, values.AsSpan(tile.Start, tile.Length), tile.Score);
        });
        for (int row = 0; row < values.Length; row++)
            byLevel[rows.Groups[0].Runs.IndexOf(row)] += values[row];
    }
}
