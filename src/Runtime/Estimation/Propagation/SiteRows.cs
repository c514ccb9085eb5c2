using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// A site's rows at every node of a rule, on one thread. The vector lanes run over whichever are more.
/// </summary>
internal sealed class SiteRows(ResponseRows rows, SiteLayout layout, PlacedRows placed)
{
    private const int MinRowsInLanes = 16;

    /// <summary>η, the values, y, the weights and a spare. The scores and then the further inputs follow.</summary>
    private const int Narrow = 5;

    private readonly int inputs = rows.Predictors.Length + rows.Covariates.Length;
    private readonly int inputsAt = Narrow + 1 + rows.Predictors.Length;
    private readonly double[] residuals = placed.Residuals;

    /// <summary>Beyond this a node has no weight, and its scores must not overflow a sum.</summary>
    public const double Huge = 1e100;

    private double[] memory = [];
    private int start,
        size,
        nodes;

    private bool RowsInLanes => size >= MinRowsInLanes;

    private Span<double> Eta => Buffer(0);

    private Span<double> Values => Buffer(1);

    private Span<double> Scores => Buffer(Narrow);

    /// <param name="t">For each dimension, its value at each node.</param>
    /// <param name="logDensity">Gets the sum of the rows' values at each node.</param>
    /// <param name="score">Gets its derivatives in t, laid out as t.</param>
    public void Evaluate(int site, ReadOnlySpan<double> t, Span<double> logDensity, Span<double> score)
    {
        start = layout.Start(site);
        size = layout.Size(site);
        nodes = logDensity.Length;
        if (memory.Length < (inputsAt + inputs) * size * nodes)
            memory = new double[2 * (inputsAt + inputs) * size * nodes];

        SetPredictors(t);
        SetInputs();
        for (int call = 0; call < Calls; call++)
            rows.Kernel.Score(RowsOf(call), Part(Values, call), Part(Scores, call));
        Tame(Values, Scores);
        SumOverRows(Values, null, logDensity);
        for (int d = 0; d < t.Length / nodes; d++)
            SumOverRows(Scores, layout.Coordinates?[d], score.Slice(d * nodes, nodes));
    }

    /// <summary>Keeps each row's score in every predictor, averaged over the nodes. It overwrites the values.</summary>
    public void AverageScores(ReadOnlySpan<double> weights)
    {
        Average(weights, Scores, placed.Scores[0]);
        if (rows.Predictors.IsEmpty)
            return;
        for (int call = 0; call < Calls; call++)
            rows.Kernel.Scores(RowsOf(call), Part(Values, call), From(Narrow, call));
        for (int k = 1; k <= rows.Predictors.Length; k++)
        {
            Tame(Values, Buffer(Narrow + k));
            Average(weights, Buffer(Narrow + k), placed.Scores[k]);
        }
    }

    /// <summary>
    /// The derivative of the log density in log λ or the shape, at each node. It overwrites the scores.
    /// </summary>
    public void Differentiate(Nuisance kind, Span<double> target)
    {
        for (int call = 0; call < Calls; call++)
            rows.Kernel.Sensitivity(RowsOf(call), kind, Part(Scores, call), Part(Values, call), Part(Buffer(4), call));
        Values.Clear();
        Tame(Values, Scores);
        SumOverRows(Scores, null, target);
    }

    private int Calls => RowsInLanes ? nodes : 1;

    private static void Tame(Span<double> value, Span<double> score)
    {
        if (Simd.Sum(value) > -Huge && Math.Abs(Simd.Sum(score)) < Huge)
            return;
        for (int i = 0; i < value.Length; i++)
        {
            if (value[i] > -Huge && Math.Abs(score[i]) < Huge)
                continue;
            value[i] = -Huge;
            score[i] = 0;
        }
    }

    private Span<double> Buffer(int which) => memory.AsSpan(which * size * nodes, size * nodes);

    private Span<double> Part(Span<double> buffer, int call) => RowsInLanes ? buffer.Slice(call * size, size) : buffer;

    /// <summary>One call's part of a buffer, with the buffers after it.</summary>
    private Span<double> From(int which, int call) => memory.AsSpan((which * size * nodes) + (call * size));

    private KernelRows RowsOf(int call) =>
        new(
            RowsInLanes ? layout.Y.AsSpan(start, size) : Buffer(2),
            Part(Eta, call),
            RowsInLanes ? layout.Weights.AsSpan(start, size) : Buffer(3),
            placed.Family.Dispersion,
            placed.Family.Shape
        )
        {
            Inputs = From(inputsAt, 0),
            Stride = size * nodes,
        };

    private void Average(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double[] target)
    {
        var own = target.AsSpan(start, size);
        if (RowsInLanes)
        {
            own.Clear();
            for (int k = 0; k < nodes; k++)
                Simd.AddScaled(own, weights[k], values[(k * size)..]);
            return;
        }
        for (int i = 0; i < size; i++)
            own[i] = Simd.Dot(weights, values[(i * nodes)..]);
    }

    private void SetInputs()
    {
        for (int k = 0; k < inputs; k++)
        {
            var own = placed.Inputs.AsSpan((k * rows.Count) + start, size);
            if (RowsInLanes)
                own.CopyTo(Buffer(inputsAt + k));
            for (int i = 0; i < size && !RowsInLanes; i++)
                Buffer(inputsAt + k).Slice(i * nodes, nodes).Fill(own[i]);
        }
    }

    private void SetPredictors(ReadOnlySpan<double> t)
    {
        var eta = Eta;
        var coordinates = layout.Coordinates;
        int dimension = t.Length / nodes;
        if (RowsInLanes)
        {
            for (int k = 0; k < nodes; k++)
            {
                var own = eta.Slice(k * size, size);
                own.Fill(coordinates is null ? t[k] : 0);
                Simd.AddScaled(own, 1, residuals.AsSpan(start));
                for (int d = 0; d < dimension && coordinates is not null; d++)
                    Simd.AddScaled(own, t[(d * nodes) + k], coordinates[d].AsSpan(start));
            }
            return;
        }
        Span<double> y = Buffer(2);
        Span<double> weights = Buffer(3);
        for (int i = 0; i < size; i++)
        {
            y.Slice(i * nodes, nodes).Fill(layout.Y[start + i]);
            weights.Slice(i * nodes, nodes).Fill(layout.Weights[start + i]);
            var own = eta.Slice(i * nodes, nodes);
            own.Fill(residuals[start + i]);
            for (int d = 0; d < dimension; d++)
                Simd.AddScaled(own, coordinates?[d][start + i] ?? 1, t[(d * nodes)..]);
        }
    }

    private void SumOverRows(ReadOnlySpan<double> values, double[]? column, Span<double> sums)
    {
        if (RowsInLanes)
        {
            for (int k = 0; k < nodes; k++)
            {
                var own = values.Slice(k * size, size);
                sums[k] = column is null ? Simd.Sum(own) : Simd.Dot(own, column.AsSpan(start));
            }
            return;
        }
        sums.Clear();
        for (int i = 0; i < size; i++)
            Simd.AddScaled(sums, column?[start + i] ?? 1, values[(i * nodes)..]);
    }
}
