using System.Buffers;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Rows;

/// <summary>One thread's view of the rows during a pass: the current tile, scratch space, and the products with M = [Z X].</summary>
internal sealed class Tile(ResponseRows rows, FamilyParameters family, Sums whole, Sums part) : IDisposable
{
    private const int Buffers = 11;

    private static readonly double[] Ones = CreateOnes();

    private readonly double[] scratch = ArrayPool<double>.Shared.Rent(Buffers * Tiling.TileRows);

    public int Index { get; set; }

    public int Start => rows.Tiling.Starts[Index];

    public int Length => rows.Tiling.Starts[Index + 1] - Start;

    public double[] Totals => part.Totals;

    public KernelRows Rows => new(Column(rows.Y), Eta, Column(rows.Weights), family.Dispersion, family.Shape);

    public Span<double> Eta => Buffer(0);

    public Span<double> Value => Buffer(1);

    public Span<double> Score => Buffer(2);

    public Span<double> Curvature => Buffer(3);

    public Span<double> Information => Buffer(4);

    public Span<double> CurvatureSlope => Buffer(5);

    public Span<double> InformationSlope => Buffer(6);

    public Span<double> Leverage => Buffer(7);

    /// <summary>Two buffers that no method here touches.</summary>
    public Span<double> Spare(int which) => Buffer(8 + which);

    /// <summary>This tile's part of a column; null stands for ones.</summary>
    public ReadOnlySpan<double> Column(double[]? values) => values is null ? Ones.AsSpan(0, Length) : values.AsSpan(Start, Length);

    /// <summary>η = offset + M θ</summary>
    public void Predict(double[] coefficients)
    {
        var eta = Eta;
        if (rows.Offset is null)
            eta.Clear();
        else
            Column(rows.Offset).CopyTo(eta);
        foreach (var group in rows.Groups)
        {
            for (int term = 0; term < group.Width; term++)
                group.Runs.Spread(Index, 1, coefficients.AsSpan(group.Offset + term), group.Width, Column(group.Basis.Columns[term]), eta);
        }
    }

    public void Newton() => rows.Kernel.Newton(Rows, Value, Score, Curvature, Information);

    public void Slopes() => rows.Kernel.Slopes(Rows, CurvatureSlope, InformationSlope);

    /// <summary>Adds M'v to one of the pass's vectors.</summary>
    public void Project(ReadOnlySpan<double> values, int vector = 0)
    {
        foreach (var group in rows.Groups)
        {
            var sums = Target(whole.Vectors[vector], part.Vectors[vector], whole.OwnedCoefficients, group.Offset);
            for (int term = 0; term < group.Width; term++)
                group.Runs.Collect(Index, values, Column(group.Basis.Columns[term]), sums[term..], group.Width);
        }
    }

    /// <summary>Adds M'WM to the pass's cross products, or all of it but X'WX.</summary>
    public void Cross(ReadOnlySpan<double> weights, bool withFixedBlock = true)
    {
        foreach (var pair in rows.Pairs)
        {
            if (pair.First.IsFixed && !withFixedBlock)
                continue;
            var sums = Target(whole.Products, part.Products, whole.OwnedProducts, pair.Offset);
            for (int a = 0; a < pair.First.Width; a++)
            {
                var weighted = Times(weights, pair.First.Basis.Columns[a]);
                for (int b = pair.IsDiagonal ? a : 0; b < pair.Second.Width; b++)
                    pair.Runs.Collect(Index, weighted, Column(pair.Second.Basis.Columns[b]), sums[((a * pair.Second.Width) + b)..], pair.BlockSize);
            }
        }
    }

    /// <summary>Sets <see cref="Leverage"/> to m'Km for each row m of M, or z'Kz, for a symmetric K laid out as the cross products.</summary>
    public void Quadratic(double[] blocks, bool withFixed)
    {
        Leverage.Clear();
        foreach (var pair in rows.Pairs)
        {
            if (pair.Second.IsFixed && !withFixed)
                continue;
            for (int a = 0; a < pair.First.Width; a++)
            {
                for (int b = pair.IsDiagonal ? a : 0; b < pair.Second.Width; b++)
                {
                    var product = Times(Column(pair.Second.Basis.Columns[b]), pair.First.Basis.Columns[a]);
                    var entries = blocks.AsSpan(pair.Offset + (a * pair.Second.Width) + b);
                    pair.Runs.Spread(Index, pair.IsDiagonal && a == b ? 1 : 2, entries, pair.BlockSize, product, Leverage);
                }
            }
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(scratch);

    private static double[] CreateOnes()
    {
        var ones = new double[Tiling.TileRows];
        Array.Fill(ones, 1);
        return ones;
    }

    private static Span<double> Target(double[] owned, double[] shared, int ownedCount, int offset) =>
        offset < ownedCount ? owned.AsSpan(offset) : shared.AsSpan(offset - ownedCount);

    private Span<double> Buffer(int which) => scratch.AsSpan(which * Tiling.TileRows, Length);

    private ReadOnlySpan<double> Times(ReadOnlySpan<double> values, double[]? column)
    {
        if (column is null)
            return values;
        var product = Buffer(Buffers - 1);
        Simd.Multiply(product, values, Column(column));
        return product;
    }
}
