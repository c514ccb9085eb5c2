using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Integrates units on one thread. Given the outer level's u its cells are independent, so the work is the sum of their
/// rules, not the product. What the gradient needs is first averaged within each cell, for each outer node, and then
/// over those.
/// </summary>
internal sealed class UnitIntegrator(
    Problem problem,
    MixedModelEquations system,
    ParameterLayout layout,
    Units units,
    Integrand integrand,
    LikelihoodGradient gradient
) : IDisposable
{
    private readonly NodeScores scores = new(
        problem,
        system,
        layout,
        integrand,
        integrand.TopGrid.Count * integrand.ChildGrid.Count
    );
    private readonly HermiteGrid grid = integrand.TopGrid;
    private readonly ClusterModel top = units.Top;
    private readonly Matrix toUnknowns = integrand.Parameters.Lambdas[units.Top.Index].Transposed();
    private readonly AtNodes at = new(units.Top, layout.Count - problem.Components.Parameters, integrand.TopGrid.Count);

    /// <summary>The derivatives with the nodes held where they are, over the units so far.</summary>
    public LikelihoodGradient Gradient => gradient;

    public double LogIntegral(int unit) => Weigh(unit, withScores: false).LogIntegral;

    /// <param name="weight">The factor with which this unit enters the gradient and the moments.</param>
    public double Differentiate(int unit, double weight, UnitResults results)
    {
        var (logIntegral, factor, cells) = Weigh(unit, withScores: true);
        var offsets = at.Offsets;
        var unknowns = at.Unknowns;
        var weights = at.Weights;
        var direct = at.Direct;
        var byTerm = at.ByTerm;
        var slope = at.Slope;

        Simd.AddScaled(Gradient.Direct.AsSpan(problem.Components.Parameters), weight, direct * weights);
        Gradient.ByLambda[top.Index].Add(weight, Expect(byTerm, unknowns));
        if (Gradient.ByCoefficient is not null)
            Gradient.AddByLevel(top, unit, weight, byTerm * weights);
        slope.AddProduct(toUnknowns, byTerm);
        slope.Add(-1, unknowns);
        Simd.AddScaled(system.Unknowns.Level(results.ByMode, top.Index, unit), weight, slope * weights);
        if (results.Moments?[top.Index] is { } moments)
        {
            Simd.AddScaled(moments.Mean(unit), weight * results.RootScale, unknowns * weights);
            Simd.AddScaled(
                moments.Covariance(unit),
                weight * results.RootScale * results.RootScale,
                Expect(unknowns, unknowns).Values
            );
        }

        var children = new (Matrix Own, Matrix Top)[cells.Length];
        for (int c = 0; c < cells.Length; c++)
        {
            if (cells[c] is not { } cell)
                continue;
            AddChild(units.Cells[unit][c].Child, cell, weights, weight, results);
            children[c] = (
                new Matrix(cell.Slope.Rows, cell.Slope.Rows, cell.SlopeByOffset * weights),
                Expect(cell.Slope, offsets)
            );
        }
        factor.Differentiate(Expect(slope, offsets), children, weight, results.ByHessian);
        return logIntegral;
    }

    public void Dispose() => scores.Dispose();

    /// <summary>E[ab'] under the unit's weights.</summary>
    private Matrix Expect(Matrix a, Matrix b)
    {
        var result = new Matrix(a.Rows, b.Rows);
        for (int j = 0; j < b.Rows; j++)
        {
            Simd.Multiply(at.Spare, at.Weights, b.Row(j));
            for (int i = 0; i < a.Rows; i++)
                result[i, j] = Simd.Dot(at.Spare, a.Row(i));
        }
        return result;
    }

    private void AddChild(int level, CellAverages cell, double[] weights, double weight, UnitResults results)
    {
        var child = units.Child!;
        double[] prior = cell.Prior * weights;
        Simd.AddScaled(Gradient.ByLambda[child.Index].Values, weight, cell.ByLambda * weights);
        Simd.AddScaled(Gradient.Direct.AsSpan(child.MixtureOffset, prior.Length - 2), weight, prior.AsSpan(2));
        Simd.AddScaled(system.Unknowns.Level(results.ByMode, child.Index, level), weight, cell.Slope * weights);
        if (cell.ByTerm is not null)
            Gradient.AddByLevel(child, level, weight, cell.ByTerm * weights);
        if (results.Moments?[child.Index] is not { } moments)
            return;
        Simd.AddScaled(moments.Mean(level), weight, cell.Mean * weights);
        Simd.AddScaled(moments.Covariance(level), weight, cell.Square * weights);
        moments.OutlierWeights?[level] += weight * prior[1];
    }

    private Weighed Weigh(int unit, bool withScores)
    {
        var factor = new UnitFactor(system.Unknowns, units, unit, integrand.Hessian);
        var offsets = at.Offsets;
        var unknowns = at.Unknowns;
        var weights = at.Weights;
        var direct = at.Direct;
        var byTerm = at.ByTerm;
        at.Clear();
        offsets.AddProduct(factor.Top.Inverse, grid.Points);
        grid.LogWeights.CopyTo(weights, 0);
        for (int t = 0; t < offsets.Rows; t++)
        {
            double mode = integrand.Mode.Unknowns[factor.Top.Start + t];
            for (int p = 0; p < weights.Length; p++)
            {
                unknowns[t, p] = mode + offsets[t, p];
                weights[p] -= unknowns[t, p] * unknowns[t, p] / 2;
            }
        }

        var cells = new CellAverages?[factor.Children.Length];
        var byCluster = new Matrix?[problem.Components.Clusters.Length];
        for (int c = 0; c < cells.Length; c++)
        {
            var child = factor.Children[c] is { } own
                ? new ChildIntegral(
                    integrand.ChildGrid,
                    own,
                    integrand.Mode.Unknowns.AsSpan(own.Start, own.Width),
                    offsets
                )
                : null;
            byCluster[top.Index] = child is null ? offsets : Repeated(offsets, integrand.ChildGrid.Count);
            if (units.Child is not null)
                byCluster[units.Child.Index] = child?.Offsets;
            scores.Evaluate(units.Cells[unit][c], byCluster, child?.Nodes ?? grid.Count, withScores);

            if (child is null)
                Simd.AddScaled(weights, 1, scores.Value);
            else
                child.Integrate(scores.Value, integrand.ChildRule, weights);
            for (int i = 0; i < direct.Rows && withScores; i++)
                AddAverage(child, scores.Direct(i), direct.Row(i));
            for (int term = 0; term < byTerm.Rows && withScores; term++)
                AddAverage(child, scores.ByTerm(top.Index, term), byTerm.Row(term));
            cells[c] = withScores && child is not null ? Averages(child) : null;
        }
        return new Weighed(Simd.Softmax(weights) - factor.Top.Upper.LogPivots(), factor, cells);
    }

    private static void AddAverage(ChildIntegral? child, ReadOnlySpan<double> values, Span<double> sums)
    {
        if (child is null)
            Simd.AddScaled(sums, 1, values);
        else
            child.AddAverage(values, sums);
    }

    private static Matrix Repeated(Matrix values, int times)
    {
        var repeated = new Matrix(values.Rows, values.Columns * times);
        for (int i = 0; i < values.Rows * times; i++)
            values.Row(i / times).CopyTo(repeated.Values.AsSpan(i * values.Columns));
        return repeated;
    }

    private CellAverages Averages(ChildIntegral child)
    {
        var lambda = integrand.Parameters.Lambdas[units.Child!.Index];
        Matrix byTerm = new(lambda.Rows, child.Nodes);
        Matrix priorScore = new(lambda.Columns, child.Nodes);
        for (int term = 0; term < lambda.Rows; term++)
            scores.ByTerm(units.Child.Index, term).CopyTo(byTerm.Row(term));
        for (int t = 0; t < lambda.Columns; t++)
            Simd.Multiply(priorScore.Row(t), child.Prior.Row(0), child.Unknowns.Row(t));
        var slope = (lambda.Transposed() * byTerm) - priorScore;
        return new CellAverages(
            child.AverageOuter(byTerm, child.Unknowns),
            child.Average(slope),
            child.AverageOuter(slope, child.Offsets),
            child.Average(child.Prior),
            child.Average(child.Unknowns),
            child.AverageOuter(child.Unknowns, child.Unknowns),
            Gradient.ByCoefficient is null ? null : child.Average(byTerm)
        );
    }

    private sealed record Weighed(double LogIntegral, UnitFactor Factor, CellAverages?[] Cells);

    /// <summary>
    /// The current unit's posterior weights over the outer nodes, and matrices with a column for each of them.
    /// </summary>
    private sealed class AtNodes(ClusterModel top, int directCount, int nodes)
    {
        public double[] Weights { get; } = new double[nodes];

        public double[] Spare { get; } = new double[nodes];

        public Matrix Offsets { get; } = new(top.Unknowns, nodes);

        public Matrix Unknowns { get; } = new(top.Unknowns, nodes);

        public Matrix Slope { get; } = new(top.Unknowns, nodes);

        public Matrix Direct { get; } = new(directCount, nodes);

        public Matrix ByTerm { get; } = new(top.Terms.Length, nodes);

        public void Clear()
        {
            foreach (var sums in (ReadOnlySpan<Matrix>)[Offsets, Slope, Direct, ByTerm])
                Array.Clear(sums.Values);
        }
    }

    /// <summary>Expectations over one inner level, with a column for each outer node.</summary>
    private sealed record CellAverages(
        Matrix ByLambda,
        Matrix Slope,
        Matrix SlopeByOffset,
        Matrix Prior,
        Matrix Mean,
        Matrix Square,
        Matrix? ByTerm
    );
}
