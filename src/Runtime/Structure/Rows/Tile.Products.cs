using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The products with M = [Z X]. Each column of M belongs to one slot, and X to that of η.</summary>
internal sealed partial class Tile
{
    /// <summary>Adds M'v to one of the pass's vectors, for the columns of one slot.</summary>
    public void AddScores(ReadOnlySpan<double> values, int vector = 0, int slot = 0)
    {
        foreach (var group in rows.Groups)
        {
            var (from, end) = group.Basis.ColumnsOf(slot);
            var sums = Target(whole.Vectors[vector], part.Vectors[vector], whole.OwnedCoefficients, group.Offset);
            AddTransposeProduct(group.Runs, values, group.Basis, from, end, sums, group.Width);
        }
    }

    /// <summary>The same for the scores of every slot.</summary>
    public void AddAllScores(int vector = 0)
    {
        for (int slot = 0; slot < slots; slot++)
            AddScores(ScoreOf(slot), vector, slot);
    }

    /// <summary>
    /// Adds M'WM to the pass's cross products, or all of it but X'WX. Each slot has these weights, and none with
    /// another.
    /// </summary>
    public void AddCrossProducts(ReadOnlySpan<double> weights, bool withFixedBlock = true)
    {
        for (int slot = 0; slot < slots; slot++)
            AddCrossProducts(weights, slot, slot, withFixedBlock);
    }

    /// <summary>The same with the curvatures as W.</summary>
    public void AddCurvatures(bool withFixedBlock = true)
    {
        for (int first = 0; first < slots; first++)
        {
            for (int second = 0; second < slots; second++)
                AddCrossProducts(Buffer(curvaturesAt + PairOf(first, second)), first, second, withFixedBlock);
        }
    }

    /// <summary>
    /// Sets the leverages to m'Km for each row m of M, or z'Kz, for a symmetric K laid out as the cross products. That
    /// of two slots counts both of its entries.
    /// </summary>
    public void SetLeverages(double[] blocks, bool withFixed)
    {
        Buffers(leveragesAt, pairs).Clear();
        for (int first = 0; first < slots; first++)
        {
            for (int second = 0; second < slots; second++)
                AddLeverages(blocks, first, second, withFixed);
        }
    }

    private void AddCrossProducts(ReadOnlySpan<double> weights, int firstSlot, int secondSlot, bool withFixedBlock)
    {
        foreach (var pair in rows.Pairs)
        {
            var sums = Target(whole.Products, part.Products, whole.OwnedProducts, pair.Offset);
            var first = pair.First.Basis;
            var (start, stop) = first.ColumnsOf(firstSlot);
            var (from, end) = pair.Second.Basis.ColumnsOf(secondSlot);
            for (int a = start; a < stop && (withFixedBlock || !pair.First.IsFixed); a += first.TermWidth(a))
            {
                var (lines, stride) = LinesOf(pair, a);
                AddTransposeProduct(
                    lines,
                    Times(weights, first.Values(a)),
                    pair.Second.Basis,
                    pair.IsDiagonal ? Math.Max(a, from) : from,
                    end,
                    sums[(a * pair.Second.Width)..],
                    stride
                );
            }
        }
    }

    private void AddLeverages(double[] blocks, int firstSlot, int secondSlot, bool withFixed)
    {
        Span<double> leverage = Buffer(leveragesAt + PairOf(firstSlot, secondSlot));
        foreach (var pair in rows.Pairs)
        {
            var first = pair.First.Basis;
            var second = pair.Second.Basis;
            var (start, stop) = first.ColumnsOf(firstSlot);
            var (from, end) = second.ColumnsOf(secondSlot);
            for (int a = start; a < stop && (withFixed || !pair.Second.IsFixed); a += first.TermWidth(a))
            {
                var (lines, stride) = LinesOf(pair, a);
                Span<double> entries = blocks.AsSpan(pair.Offset + (a * pair.Second.Width));
                Span<double> inner = first.Values(a) is null ? leverage : Inner;
                if (first.Values(a) is not null)
                    inner.Clear();
                int beyond = pair.IsDiagonal ? a + first.TermWidth(a) : 0;
                if (pair.IsDiagonal && firstSlot == secondSlot)
                    AddProduct(lines, 1, entries, stride, second, a, beyond, inner);
                AddProduct(lines, 2, entries, stride, second, Math.Max(beyond, from), end, inner);
                if (first.Values(a) is { } column)
                    Simd.AddProduct(leverage, inner, Column(column));
            }
        }
    }

    /// <summary>target += Mθ, over the columns of one slot.</summary>
    private void AddProduct(double[] coefficients, int slot, Span<double> target)
    {
        foreach (var group in rows.Groups)
        {
            var (from, end) = group.Basis.ColumnsOf(slot);
            AddProduct(group.Runs, 1, coefficients.AsSpan(group.Offset), group.Width, group.Basis, from, end, target);
        }
    }

    private static Span<double> Target(double[] owned, double[] shared, int ownedCount, int offset) =>
        offset < ownedCount ? owned.AsSpan(offset) : shared.AsSpan(offset - ownedCount);

    /// <summary>
    /// Each row's line of the cross products: that of its levels, or under a sparse term that of its column.
    /// </summary>
    private static (IndexRuns Lines, int Stride) LinesOf(GroupPair pair, int column) =>
        pair.First.Basis.SparseTerms[column] is { } term ? (term.Runs, pair.Second.Width) : (pair.Runs, pair.BlockSize);

    /// <summary>sums[line · stride + c] += Σ values · column c, over some columns.</summary>
    private void AddTransposeProduct(
        IndexRuns lines,
        ReadOnlySpan<double> values,
        Basis basis,
        int from,
        int end,
        Span<double> sums,
        int stride
    )
    {
        for (int c = from, count; c < end; c += count)
        {
            count = Together(lines, basis, c, end);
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

    private ReadOnlySpan<double> Times(ReadOnlySpan<double> values, double[]? column)
    {
        if (column is null)
            return values;
        var product = Inner;
        Simd.Multiply(product, values, Column(column));
        return product;
    }
}
