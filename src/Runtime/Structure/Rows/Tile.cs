using System.Buffers;
using System.Runtime.CompilerServices;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// One thread's view of the rows during a pass: the current tile, scratch space, and the products with M = [Z X].
/// </summary>
internal sealed class Tile(ResponseRows rows, FamilyParameters family, RowSums whole, RowSums part) : IDisposable
{
    /// <summary>The gap keeps the buffers from falling on the same lines of the cache.</summary>
    private const int Buffers = 11,
        BufferLength = Tiling.TileRows + 24;

    private static readonly double[] Ones = CreateOnes();

    private readonly double[] scratch = ArrayPool<double>.Shared.Rent(Buffers * BufferLength);

    public int Index { get; private set; }

    public int Start { get; private set; }

    public int Length { get; private set; }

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

    public void MoveTo(int index) =>
        (Index, Start, Length) = (
            index,
            rows.Tiling.Starts[index],
            rows.Tiling.Starts[index + 1] - rows.Tiling.Starts[index]
        );

    /// <summary>Two buffers that no method here touches.</summary>
    public Span<double> Spare(int which) => Buffer(8 + which);

    /// <summary>This tile's part of a column; null stands for ones.</summary>
    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Column(double[]? values) =>
        values is null ? Ones.AsSpan(0, Length) : values.AsSpan(Start, Length);

    /// <summary>η = offset + M θ</summary>
    public void SetLinearPredictor(double[] coefficients)
    {
        var eta = Eta;
        if (rows.Offset is null)
            eta.Clear();
        else
            Column(rows.Offset).CopyTo(eta);
        foreach (var group in rows.Groups)
            AddProduct(group.Runs, 1, coefficients.AsSpan(group.Offset), group.Width, group.Basis, 0, group.Width, eta);
    }

    public void SetDerivatives() => rows.Kernel.Newton(Rows, Value, Score, Curvature, Information);

    public void SetThirdDerivatives() => rows.Kernel.Slopes(Rows, CurvatureSlope, InformationSlope);

    /// <summary>Adds M'v to one of the pass's vectors.</summary>
    public void AddScores(ReadOnlySpan<double> values, int vector = 0)
    {
        foreach (var group in rows.Groups)
            AddTransposeProduct(
                group.Runs,
                values,
                group.Basis,
                0,
                Target(whole.Vectors[vector], part.Vectors[vector], whole.OwnedCoefficients, group.Offset),
                group.Width
            );
    }

    /// <summary>Adds M'WM to the pass's cross products, or all of it but X'WX.</summary>
    public void AddCrossProducts(ReadOnlySpan<double> weights, bool withFixedBlock = true)
    {
        foreach (var pair in rows.Pairs)
        {
            var sums = Target(whole.Products, part.Products, whole.OwnedProducts, pair.Offset);
            var first = pair.First.Basis;
            for (int a = 0; a < pair.First.Width && (withFixedBlock || !pair.First.IsFixed); a += first.TermWidth(a))
            {
                var (lines, stride) = LinesOf(pair, a);
                AddTransposeProduct(
                    lines,
                    Times(weights, first.Values(a)),
                    pair.Second.Basis,
                    pair.IsDiagonal ? a : 0,
                    sums[(a * pair.Second.Width)..],
                    stride
                );
            }
        }
    }

    /// <summary>
    /// Sets <see cref="Leverage"/> to m'Km for each row m of M, or z'Kz, for a symmetric K laid out as the cross
    /// products.
    /// </summary>
    public void SetLeverages(double[] blocks, bool withFixed)
    {
        Leverage.Clear();
        foreach (var pair in rows.Pairs)
        {
            var first = pair.First.Basis;
            var second = pair.Second.Basis;
            for (int a = 0; a < pair.First.Width && (withFixed || !pair.Second.IsFixed); a += first.TermWidth(a))
            {
                var (lines, stride) = LinesOf(pair, a);
                Span<double> entries = blocks.AsSpan(pair.Offset + (a * pair.Second.Width));
                Span<double> inner = first.Values(a) is null ? Leverage : Buffer(Buffers - 1);
                if (first.Values(a) is not null)
                    inner.Clear();
                int beyond = pair.IsDiagonal ? a + first.TermWidth(a) : 0;
                AddProduct(lines, 1, entries, stride, second, pair.IsDiagonal ? a : 0, beyond, inner);
                AddProduct(lines, 2, entries, stride, second, beyond, pair.Second.Width, inner);
                if (first.Values(a) is { } column)
                    Simd.AddProduct(Leverage, inner, Column(column));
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

    /// <summary>
    /// Each row's line of the cross products: that of its levels, or under a sparse term that of its column.
    /// </summary>
    private static (IndexRuns Lines, int Stride) LinesOf(GroupPair pair, int column) =>
        pair.First.Basis.SparseTerms[column] is { } term ? (term.Runs, pair.Second.Width) : (pair.Runs, pair.BlockSize);

    /// <summary>sums[line · stride + c] += Σ values · column c, for the columns from one on.</summary>
    private void AddTransposeProduct(
        IndexRuns lines,
        ReadOnlySpan<double> values,
        Basis basis,
        int from,
        Span<double> sums,
        int stride
    )
    {
        for (int c = from, count; c < basis.Columns.Length; c += count)
        {
            count = Together(lines, basis, c, basis.Columns.Length);
            if (basis.SparseTerms[c] is { } term)
                Indexed.AddTransposeProduct(
                    lines.Of(Index),
                    stride,
                    term.Runs.Of(Index),
                    values,
                    Column(term.Values),
                    sums[c..]
                );
            else if (count > 1)
                lines.AddTransposeProduct(Index, values, QuadOf(basis, c, count), sums[c..], stride);
            else
                lines.AddTransposeProduct(Index, values, Column(basis.Columns[c]), sums[c..], stride);
        }
    }

    /// <summary>target += factor · Σ values[line · stride + c] · column c, over some columns.</summary>
    private void AddProduct(
        IndexRuns lines,
        double factor,
        ReadOnlySpan<double> values,
        int stride,
        Basis basis,
        int from,
        int end,
        Span<double> target
    )
    {
        for (int c = from, count; c < end; c += count)
        {
            count = Together(lines, basis, c, end);
            if (basis.SparseTerms[c] is { } term)
                Indexed.AddProduct(
                    lines.Of(Index),
                    stride,
                    term.Runs.Of(Index),
                    factor,
                    values[c..],
                    Column(term.Values),
                    target
                );
            else if (count > 1)
                lines.AddProduct(Index, factor, values[c..], stride, QuadOf(basis, c, count), target);
            else
                lines.AddProduct(Index, factor, values[c..], stride, Column(basis.Columns[c]), target);
        }
    }

    private static int Together(IndexRuns lines, Basis basis, int first, int end)
    {
        int count = basis.TermWidth(first);
        while (
            basis.SparseTerms[first] is null
            && !lines.AreShort
            && count < ColumnQuad.Most
            && first + count < end
            && basis.SparseTerms[first + count] is null
        )
            count++;
        return count;
    }

    private ColumnQuad QuadOf(Basis basis, int first, int count) =>
        new(
            count,
            Column(basis.Columns[first]),
            Column(basis.Columns[first + 1]),
            Column(basis.Columns[first + Math.Min(2, count - 1)]),
            Column(basis.Columns[first + count - 1])
        );

    private Span<double> Buffer(int which) => scratch.AsSpan(which * BufferLength, Length);

    private ReadOnlySpan<double> Times(ReadOnlySpan<double> values, double[]? column)
    {
        if (column is null)
            return values;
        var product = Buffer(Buffers - 1);
        Simd.Multiply(product, values, Column(column));
        return product;
    }
}
