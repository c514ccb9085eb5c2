using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// tr(V⁻¹GᵢV⁻¹Gⱼ) for all pairs of directions. It needs all of S = Z'V⁻¹Z, whose columns are found batch by batch and
/// not kept.
/// </summary>
internal sealed class PrecisionTraces(Problem problem, MarginalPrecision precision, VarianceDirections directions)
{
    private readonly Matrix traces = new(directions.Count, directions.Count);

    public Matrix Compute()
    {
        foreach (var (d, r) in directions.Dispersions.Index())
            traces[directions.FirstDispersion + d, directions.FirstDispersion + d] = problem.Responses[r].Count;
        var batches = new LevelBatches(problem);
        foreach (var cluster in problem.Components.Clusters)
        {
            foreach (var levels in batches.OfCluster[cluster.Index])
            {
                problem.Workers.Step();
                Add(cluster, levels);
            }
        }
        return traces.Symmetrised();
    }

    private void Add(ClusterModel cluster, List<int> levels)
    {
        double[][][] residuals = cluster.Terms.Map(term => Probe(term, levels));
        double[][][] columns = residuals.Map(precision.Products);
        Matrix[] changes = directions.Changes[cluster.Index];
        int first = directions.First(cluster.Index);
        foreach (var other in problem.Components.Clusters)
            AddBetween(cluster, other, columns);

        // With a dispersion it is tr(dΣ Z'V⁻¹W⁻¹V⁻¹Z), over that response's rows.
        foreach (var (d, r) in directions.Dispersions.Index())
        {
            var square = Matrix.Of(columns.Length, columns.Length, (a, b) => Simd.Dot(residuals[a][r], columns[b][r]));
            for (int i = 0; i < changes.Length; i++)
            {
                double trace = Simd.Dot(changes[i].Values, square.Values);
                traces[first + i, directions.FirstDispersion + d] += trace;
                traces[directions.FirstDispersion + d, first + i] += trace;
            }
        }
    }

    /// <summary>
    /// The residual of one term's columns in a batch. It also adds their part between two dispersions, which with
    /// E = ΛH⁻¹Λ'C and Πᵣ for a response's coefficients is δᵣₛ (nᵣ - 2 tr EΠᵣ) + tr EΠᵣEΠₛ.
    /// </summary>
    private double[][] Probe(RandomTerm term, List<int> levels)
    {
        double[][] unit = LevelProducts.Zeros(problem);
        foreach (int level in levels)
            LevelProducts.Entry(unit, term, level) = 1;
        double[][] column = precision.Predict(precision.Products(unit));
        if (Array.IndexOf(directions.Dispersions, term.Response) is >= 0 and var own)
        {
            double[][] row = precision.Products(precision.Predict(unit));
            var sums = traces.Row(directions.FirstDispersion + own)[directions.FirstDispersion..];
            sums[own] -= 2 * MarginalPrecision.Dot(unit, column);
            foreach (var (d, r) in directions.Dispersions.Index())
                sums[d] += Simd.Dot(column[r], row[r]);
        }
        return MarginalPrecision.Subtract(unit, column);
    }

    /// <summary>Σ tr(dΣᵢ Sₗₘ dΣⱼ Sₗₘ') over the levels l of another cluster and m of the batch.</summary>
    private void AddBetween(ClusterModel cluster, ClusterModel other, double[][][] columns)
    {
        int width = cluster.Terms.Length;
        int height = other.Terms.Length;
        var blocks = Matrix.Of(height * width, other.Levels, (entry, level) =>
            LevelProducts.Entry(columns[entry % width], other.Terms[entry / width], level)
        );
        var squares = Matrix.Of(height * height, width * width, (rows, own) =>
            Simd.Dot(
                blocks.Row((rows / height * width) + (own / width)),
                blocks.Row((rows % height * width) + (own % width))
            )
        );
        foreach (var (j, change) in directions.Changes[cluster.Index].Index())
        {
            double[] carried = squares * change.Values;
            foreach (var (i, left) in directions.Changes[other.Index].Index())
                traces[directions.First(other.Index) + i, directions.First(cluster.Index) + j] += Simd.Dot(
                    left.Values,
                    carried
                );
        }
    }
}
