using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The integral over one inner level, at every node of the outer one. Nodes are numbered with the outer rule running
/// fastest. Each matrix has a column for each node, and <see cref="Average"/> turns it into one with a column for each
/// outer node.
/// </summary>
internal sealed class ChildIntegral
{
    private readonly HermiteGrid grid;
    private readonly LevelFactor factor;
    private readonly int outer;
    private readonly double[] weights;

    public ChildIntegral(HermiteGrid grid, LevelFactor factor, ReadOnlySpan<double> mode, Matrix topOffsets)
    {
        this.grid = grid;
        this.factor = factor;
        outer = topOffsets.Columns;
        Matrix own = factor.Inverse * grid.Points;
        Matrix dragged = factor.Inverse * factor.Coupling * topOffsets;
        (Offsets, Unknowns, weights) = (
            new Matrix(factor.Width, Nodes),
            new Matrix(factor.Width, Nodes),
            new double[Nodes]
        );
        for (int t = 0; t < factor.Width; t++)
        {
            for (int inner = 0, k = 0; inner < grid.Count; inner++)
            {
                for (int p = 0; p < outer; p++, k++)
                {
                    Offsets[t, k] = own[t, inner] - dragged[t, p];
                    Unknowns[t, k] = mode[t] + Offsets[t, k];
                }
            }
        }
    }

    public int Nodes => outer * grid.Count;

    /// <summary>u - û</summary>
    public Matrix Offsets { get; }

    public Matrix Unknowns { get; }

    /// <summary>
    /// By rows: E[1/s | u], E[s | u], and the derivatives of the log prior in the mixture's parameters.
    /// </summary>
    public Matrix Prior { get; private set; } = null!;

    /// <summary>Weighs the nodes, and adds the log of the integral to each outer node's log weight.</summary>
    public void Integrate(ReadOnlySpan<double> logDensity, ScaleRule rule, Span<double> topLogWeights)
    {
        var squares = new double[Nodes];
        for (int t = 0; t < factor.Width; t++)
            Simd.AddProduct(squares, Unknowns.Row(t), Unknowns.Row(t));
        double[] logPrior = LogPrior(squares, rule);
        double[] column = new double[grid.Count];
        double logVolume = -factor.Upper.LogPivots();
        for (int p = 0; p < outer; p++)
        {
            for (int inner = 0; inner < column.Length; inner++)
                column[inner] =
                    logDensity[(inner * outer) + p] + logPrior[(inner * outer) + p] + grid.LogWeights[inner];
            topLogWeights[p] += Simd.Softmax(column) + logVolume;
            for (int inner = 0; inner < column.Length; inner++)
                weights[(inner * outer) + p] = column[inner];
        }
    }

    /// <summary>Adds E[values | outer node].</summary>
    public void AddAverage(ReadOnlySpan<double> values, Span<double> sums)
    {
        for (int at = 0; at < values.Length; at += outer)
            Simd.AddProduct(sums, weights.AsSpan(at), values[at..]);
    }

    public Matrix Average(Matrix values)
    {
        var averages = new Matrix(values.Rows, outer);
        for (int i = 0; i < values.Rows; i++)
            AddAverage(values.Row(i), averages.Row(i));
        return averages;
    }

    /// <summary>E[a b' | outer node], with a row for each entry.</summary>
    public Matrix AverageOuter(Matrix a, Matrix b)
    {
        var products = new Matrix(a.Rows * b.Rows, Nodes);
        for (int i = 0; i < products.Rows; i++)
            Simd.Multiply(products.Row(i), a.Row(i / b.Rows), b.Row(i % b.Rows));
        return Average(products);
    }

    /// <summary>log Σ π s^(-d/2) exp(-|u|² / 2s), with the expectations over s that its derivatives need.</summary>
    private double[] LogPrior(double[] squares, ScaleRule rule)
    {
        Prior = new Matrix(2 + rule.Slopes.Length, Nodes);
        if (rule.Count == 1)
        {
            Array.Fill(Prior.Values, 1, 0, 2 * Nodes);
            return Simd.Scaled(-0.5, squares);
        }

        double[] total = new double[Nodes];
        double[] term = new double[Nodes];
        double[] byScale = new double[Nodes];
        double widest = 1 / rule.Scales.Max();
        for (int k = 0; k < rule.Count; k++)
        {
            // Relative to the widest component, so that no term underflows before all do.
            double s = rule.Scales[k];
            Array.Clear(term);
            Simd.AddScaled(term, (widest - (1 / s)) / 2, squares);
            Simd.Exp(term, (factor.Width * Math.Log(s) / 2) - rule.LogWeights[k]);
            Simd.AddScaled(total, 1, term);
            Simd.AddScaled(Prior.Row(0), 1 / s, term);
            Simd.AddScaled(Prior.Row(1), s, term);
            for (int p = 0; p < rule.Slopes.Length; p++)
            {
                double relative = rule.Slopes[p].Scales[k] / s;
                Simd.Multiply(byScale, term, squares);
                Simd.AddScaled(Prior.Row(2 + p), rule.Slopes[p].LogWeights[k] - (relative * factor.Width / 2), term);
                Simd.AddScaled(Prior.Row(2 + p), relative / (2 * s), byScale);
            }
        }
        for (int node = 0; node < Nodes; node++)
        {
            for (int i = 0; i < Prior.Rows; i++)
                Prior[i, node] /= total[node];
            total[node] = Math.Log(total[node]) - (widest * squares[node] / 2);
        }
        return total;
    }
}
