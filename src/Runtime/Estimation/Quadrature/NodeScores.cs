using System.Buffers;
using System.Runtime.CompilerServices;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The log density of a cell's rows at every node of a rule, with its derivatives there. The vector lanes run over the
/// nodes, so a level of three rows fills them as well as one of three hundred.
/// </summary>
internal sealed class NodeScores : IDisposable
{
    private const int BatchLength = 512;

    /// <summary>y, η, the weights and the values. The scores, the curvatures and the further inputs follow.</summary>
    private const int Narrow = 4;

    /// <summary>Beyond this a node has no weight, and its scores must not overflow a sum.</summary>
    private const double Huge = 1e100;

    private readonly Problem problem;
    private readonly ParameterLayout layout;
    private readonly Integrand integrand;
    private readonly GroupPlacement[][] groups;
    private readonly int[] firstTerm;
    private readonly int terms,
        batch,
        curvaturesAt,
        inputsAt,
        batchBuffers;
    private readonly double[] memory;
    private int nodes;

    /// <param name="maxNodes">The size of the largest rule that will be used.</param>
    public NodeScores(
        Problem problem,
        MixedModelEquations system,
        ParameterLayout layout,
        Integrand integrand,
        int maxNodes
    )
    {
        this.problem = problem;
        this.layout = layout;
        this.integrand = integrand;
        groups = problem.Responses.Map((rows, r) => rows.Clusters.Map(group => system.Placement(r, group)));
        firstTerm = new int[problem.Components.Clusters.Length];
        foreach (var cluster in problem.Components.Clusters)
        {
            firstTerm[cluster.Index] = terms;
            terms = terms + cluster.Terms.Length;
        }
        batch = Math.Max(BatchLength, maxNodes);
        curvaturesAt = Narrow + 1 + problem.Responses.Max(rows => rows.Predictors.Length);
        inputsAt = curvaturesAt + problem.Responses.Max(rows => rows.Slots.Length * (rows.Slots.Length + 1) / 2);
        batchBuffers = inputsAt + integrand.Inputs.Max(inputs => inputs.Length);
        memory = ArrayPool<double>.Shared.Rent((batchBuffers * batch) + ((1 + (2 * terms) + DirectCount) * maxNodes));
    }

    /// <summary>The parameters after the components': those of the families, and β.</summary>
    public int DirectCount => layout.Count - problem.Components.Parameters;

    public Span<double> Value => Line(terms);

    /// <summary>The derivative in one entry of a level's b.</summary>
    public Span<double> ByTerm(int cluster, int term) => Line(terms + 1 + firstTerm[cluster] + term);

    public Span<double> Direct(int index) => Line((2 * terms) + 1 + index);

    /// <param name="offsets">
    /// For each cluster, u - û at each node, with a row for each dimension; null for one that the cell lacks.
    /// </param>
    public void Evaluate(UnitCell cell, Matrix?[] offsets, int nodeCount, bool withScores)
    {
        nodes = nodeCount;
        memory.AsSpan(batchBuffers * batch, (withScores ? 1 + (2 * terms) + DirectCount : 1 + terms) * nodes).Clear();
        for (int c = 0; c < offsets.Length; c++)
        {
            var lambda = integrand.Parameters.Lambdas[c];
            for (int term = 0; term < lambda.Rows && offsets[c] is { } offset; term++)
            {
                for (int t = 0; t < lambda.Columns; t++)
                    Simd.AddScaled(Shift(c, term), lambda[term, t], offset.Row(t));
            }
        }
        foreach (var (response, start, end) in cell.Segments)
        {
            for (int row = start; row < end; row += batch / nodes)
                Batch(response, row, Math.Min(batch / nodes, end - row), withScores);
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(memory);

    [MethodImpl(Simd.Inline)]
    private static double At(double[]? column, int row) => column is null ? 1 : column[row];

    /// <summary>A node where the value or any score is out of range gets no weight.</summary>
    private static void Tame(Span<double> value, Span<double> score)
    {
        if (Simd.Sum(value) > -Huge && Math.Abs(Simd.Sum(score)) < Huge)
            return;
        for (int i = 0; i < value.Length; i++)
            (value[i], score[i]) = value[i] > -Huge && Math.Abs(score[i]) < Huge ? (value[i], score[i]) : (-Huge, 0);
    }

    /// <summary>b - b̂ of one term at each node.</summary>
    private Span<double> Shift(int cluster, int term) => Line(firstTerm[cluster] + term);

    [MethodImpl(Simd.Inline)]
    private Span<double> Line(int index) => memory.AsSpan((batchBuffers * batch) + (index * nodes), nodes);

    private void Batch(int response, int first, int count, bool withScores)
    {
        var rows = problem.Responses[response];
        var family = integrand.Parameters.Families[response];
        var length = count * nodes;
        Span<double> y = memory.AsSpan(0, length);
        Span<double> eta = memory.AsSpan(batch, length);
        Span<double> weight = memory.AsSpan(2 * batch, length);
        Span<double> value = memory.AsSpan(3 * batch, length);
        Span<double> scores = memory.AsSpan((Narrow * batch)..(curvaturesAt * batch));
        Span<double> curvatures = memory.AsSpan((curvaturesAt * batch)..(inputsAt * batch));
        Span<double> score = ScoreOf(0, length);
        double[][] inputs = integrand.Inputs[response];
        if (rows.Weights is null)
            weight.Fill(1);
        for (int i = 0; i < count; i++)
        {
            y.Slice(i * nodes, nodes).Fill(rows.Y[first + i]);
            if (rows.Weights is not null)
                weight.Slice(i * nodes, nodes).Fill(rows.Weights[first + i]);
            Predict(rows, response, first + i, eta.Slice(i * nodes, nodes));
            for (int k = 0; k < inputs.Length; k++)
                Input(k, i).Fill(inputs[k][first + i]);
            for (int slot = 1; slot < rows.Slots.Length; slot++)
                AddShifts(response, slot, first + i, Input(rows.Slots[slot] - 1, i));
        }

        var kernelRows = new KernelRows(y, eta, weight, family.Dispersion, family.Shape)
        {
            Inputs = memory.AsSpan(inputsAt * batch, inputs.Length * batch),
            Stride = batch,
        };
        if (rows.Predictors.IsEmpty)
            rows.Kernel.Score(kernelRows, value, score);
        else
            rows.Kernel.Scores(kernelRows, value, scores);
        for (int predictor = 0; predictor <= rows.Predictors.Length; predictor++)
            Tame(value, ScoreOf(predictor, length));
        AddRows(Value, null, first, value);
        if (!withScores)
            return;

        foreach (var place in groups[response])
        {
            for (int term = 0; term < place.Group.Width; term++)
                AddRows(
                    ByTerm(place.Slot, place.FirstTerm + term),
                    place.Group.Basis.Columns[term],
                    first,
                    ScoreOf(place.Group.Terms[term].Predictor, length)
                );
        }
        int components = problem.Components.Parameters;
        for (int k = 0; k < rows.Predictors.Length; k++)
        {
            var predictor = rows.Predictors[k];
            int index = layout.PredictorOffset(response) + predictor.First - components;
            for (int column = 0; column < predictor.Width; column++)
                AddRows(Direct(index + column), predictor.Basis.Columns[column], first, ScoreOf(1 + k, length));
        }
        var basis = rows.Fixed.Basis;
        for (int column = 0; column < rows.Fixed.Width; column += basis.TermWidth(column))
        {
            int index = layout.FixedOffset(response) + column - components;
            double[]? values = basis.Values(column);
            for (int i = 0; i < count; i++)
                Simd.AddScaled(
                    Direct(index + basis.Place(column, first + i)),
                    At(values, first + i),
                    score[(i * nodes)..]
                );
        }
        foreach (var (kind, index) in layout.Nuisances[response])
        {
            if (kind == Nuisance.LogDispersion && rows.IsDevianceOverDispersion)
            {
                AddRows(Direct(index - components), null, first, value, sign: -1);
                continue;
            }
            rows.Kernel.Sensitivity(kernelRows, kind, value, scores, curvatures);
            score.Clear();
            Tame(score, value);
            AddRows(Direct(index - components), null, first, value);
        }
    }

    private Span<double> ScoreOf(int predictor, int length) => memory.AsSpan((Narrow + predictor) * batch, length);

    /// <summary>One of the kernel's further inputs, for one row of the batch.</summary>
    private Span<double> Input(int column, int row) =>
        memory.AsSpan(((inputsAt + column) * batch) + (row * nodes), nodes);

    [MethodImpl(Simd.Inline)]
    private void Predict(ResponseRows rows, int response, int row, Span<double> eta)
    {
        double[] coefficients = integrand.Mode.Models[response].Centre;
        double atMode = rows.Offset?[row] ?? 0;
        foreach (var group in rows.Groups)
        {
            var basis = group.Basis;
            for (
                int term = 0, at = group.Offset + ((group.LevelOfRow?[row] ?? 0) * group.Width);
                term < basis.ColumnsOf(0).End;
                term += basis.TermWidth(term)
            )
                atMode += coefficients[at + term + basis.Place(term, row)] * At(basis.Values(term), row);
        }
        eta.Fill(atMode);
        AddShifts(response, 0, row, eta);
    }

    /// <summary>Adds z'(b - b̂) at each node to the predictor of one slot.</summary>
    [MethodImpl(Simd.Inline)]
    private void AddShifts(int response, int slot, int row, Span<double> predictor)
    {
        foreach (var place in groups[response])
        {
            var (from, end) = place.Group.Basis.ColumnsOf(slot);
            for (int term = from; term < end; term++)
                Simd.AddScaled(
                    predictor,
                    At(place.Group.Basis.Columns[term], row),
                    Shift(place.Slot, place.FirstTerm + term)
                );
        }
    }

    private static void AddRows(
        Span<double> sums,
        double[]? column,
        int first,
        ReadOnlySpan<double> values,
        double sign = 1
    )
    {
        for (int at = 0, row = first; at < values.Length; at += sums.Length, row++)
            Simd.AddScaled(sums, sign * At(column, row), values[at..]);
    }
}
