using System.Numerics;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Answers;

/// <summary>
/// What one cluster adds to a row's predictors: Zb, with a row of Z for each predictor and a column for each of the
/// cluster's terms.
/// </summary>
internal sealed record Exposure(int Cluster, int Level, Matrix Z)
{
    public static Exposure Of(RandomDesign random, RandomPart part, int terms, int row, int predictors)
    {
        var z = new Matrix(predictors, terms);
        for (int t = 0; t < random.Columns.Length; t++)
            z[random.Columns[t].Predictor, part.FirstTerm + t] = random.Columns[t][row];
        return new Exposure(part.Cluster, random.Levels[row], z);
    }
}

/// <summary>The components of a row's new levels, as they enter its predictors.</summary>
internal sealed class NewLevels(CompiledModel model, SavedState state, Exposure[] exposures, int predictors)
{
    /// <summary>
    /// The points of the rule for a prediction interval, and the quantiles of the row's distribution at each.
    /// </summary>
    private const int Points = 256,
        Quantiles = 16;

    private static readonly HermiteGrid?[] Grids = new HermiteGrid?[32];

    /// <param name="axis">If given, each Λ takes one step along it.</param>
    public Matrix Covariance(int? axis = null)
    {
        var sum = new Matrix(predictors, predictors);
        foreach (var part in exposures)
            sum.Add(1, Loading(part, axis).Gram());
        return sum;
    }

    /// <summary>The mean of some functions over the components. One without bound has none under heavy tails.</summary>
    public double[] Average(RowPoint row, int? axis, Parts parts, Func<RowPoint, int?, double[]> at)
    {
        var sum = new double[parts.All.Length + 1];
        foreach (var (covariance, probability) in Mixed(axis))
        {
            var root = PredictorErrors.Root(covariance);
            var grid = GridOf(root.Rows);
            var shifts = grid.Points.Transposed() * root;
            for (int node = 0; node < grid.Count; node++)
            {
                double weight =
                    probability
                    * Math.Exp(
                        grid.LogWeights[node] - (Indices(root.Rows).Sum(d => Math.Pow(grid.Points[d, node], 2)) / 2)
                    );
                if (weight > 1e-14)
                    Simd.AddScaled(sum, weight, at(row.Moved(1, shifts.Row(node)), axis));
            }
        }
        bool isHeavy = exposures.Any(part =>
            model.Ir.Clusters.ElementAtOrDefault(part.Cluster)?.Mixture is { } mixture
            && model.ScaleLaws[mixture.KernelKey].AtomCount == 0
        );
        return sum.Map(
            (value, f) =>
                isHeavy
                && f < parts.All.Length
                && double.IsFinite(parts.All[f].Scale.Low) != double.IsFinite(parts.All[f].Scale.High)
                    ? double.NaN
                    : value
        );
    }

    /// <summary>
    /// The central 95% of a new observation, from a quasi-random sample of the predictors with evenly spread quantiles
    /// at each. Its ends are good to about 0.2% in probability.
    /// </summary>
    /// <param name="errors">Rows whose outer products sum to the covariance of the predictors' errors.</param>
    public (double Lower, double Upper) ObservationInterval(Parts parts, RowPoint row, Matrix errors)
    {
        var mixed = Mixed(null);
        Matrix[] roots = mixed.Map(part => PredictorErrors.Root(part.Covariance + errors.Transposed().Gram()));
        var values = new double[Points * Quantiles];
        for (int point = 0; point < Points; point++)
        {
            int pick = 0;
            for (
                double left = Lattice(point, predictors + 1);
                pick < mixed.Length - 1 && left > mixed[pick].Probability;
                pick++
            )
                left -= mixed[pick].Probability;
            var moved = row;
            for (int d = 0; d < roots[pick].Rows; d++)
                moved = moved.Moved(Normal.InvCDF(0, 1, Lattice(point, d)), roots[pick].Row(d));
            for (int q = 0; q < Quantiles; q++)
                values[(point * Quantiles) + q] = parts.Quantile((q + Lattice(point, predictors)) / Quantiles, moved);
        }
        if (values.Contains(double.NaN))
            return (double.NaN, double.NaN);
        Array.Sort(values);
        return (values[(int)(0.025 * values.Length)], values[(int)(0.975 * values.Length)]);
    }

    /// <summary>
    /// A rank-one lattice of midpoints, with Korobov's powers of a multiplier near the golden section.
    /// </summary>
    private static double Lattice(int point, int dimension) =>
        ((point * (int)BigInteger.ModPow(99, dimension, Points) % Points) + 0.5) / Points;

    private static HermiteGrid GridOf(int dimensions) =>
        Grids[dimensions] ??= HermiteGrid.Of(
            dimensions switch
            {
                1 => 61,
                2 => 21,
                3 => 11,
                _ => 5,
            },
            dimensions
        );

    /// <summary>The covariance at each combination of the clusters' scales.</summary>
    private (Matrix Covariance, double Probability)[] Mixed(int? axis)
    {
        (Matrix Covariance, double Probability)[] mixed = [(new Matrix(predictors, predictors), 1)];
        foreach (var part in exposures)
        {
            var own = Loading(part, axis).Gram();
            var cluster = state.Clusters[part.Cluster];
            mixed = mixed
                .Map(so =>
                    cluster.Scales.Map(
                        (scale, k) => (so.Covariance + (scale * own), so.Probability * Math.Exp(cluster.LogWeights[k]))
                    )
                )
                .Flatten()
                .Filter(next => next.Item2 > 1e-9);
        }
        return mixed;
    }

    private Matrix Loading(Exposure part, int? axis)
    {
        var cluster = state.Clusters[part.Cluster];
        return part.Z
            * (axis is { } along ? cluster.Loading + (Parts.Step * cluster.LoadingMoves[along]) : cluster.Loading);
    }
}
