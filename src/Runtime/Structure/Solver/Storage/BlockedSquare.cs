using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The Cholesky factor and the inverse of a dense matrix. Both take a panel of rows at a time: they pack it into
/// <see cref="Strips"/>, divide it by its diagonal block, and subtract its products from the rest. Places are counted
/// in strips, and each entry belongs to one piece of work.
/// </summary>
internal sealed class BlockedSquare(double[] storage, int offset, int size, DenseProduct product, Workers workers)
{
    private const int Width = Strips.Width,
        PanelStrips = Strips.Height / Width,
        MinShared = 200;

    private readonly int strips = Strips.CountFor(size);

    public bool Factor(Span<bool> dropped, ReadOnlySpan<double> thresholds)
    {
        using Strips triangle = new(Strips.Height);
        using Strips panel = new(size);
        for (int first = 0; first < strips; first += PanelStrips)
        {
            int next = Math.Min(first + PanelStrips, strips);
            int depth = Rows(first, next);
            for (int j = first; j < next; j++)
            {
                if (
                    !FactorColumn(
                        triangle,
                        first,
                        j,
                        dropped[(j * Width)..],
                        thresholds.IsEmpty ? [] : thresholds[(j * Width)..]
                    )
                )
                    return false;
            }
            Each(next, strips, j =>
            {
                panel.Pack(j, At(first, j), size, depth, Extent(j));
                product.SolveLower(triangle, panel[j], depth);
                panel.Unpack(j, At(first, j), size, depth, Extent(j));
            });
            Each(next, strips, i => SubtractProducts(panel, depth, i, i, strips));
        }
        return true;
    }

    /// <summary>
    /// H⁻¹ = W'W, where U'W = I. Each panel of W is used once, both to carry the substitution on below it and to add
    /// its products above it. So one lower triangle holds -W'W of the finished rows, and under that the right side of
    /// the others.
    /// </summary>
    public void Invert()
    {
        using Strips triangle = new(Strips.Height);
        using Strips panel = new(size);
        for (int first = 0; first < strips; first += PanelStrips)
        {
            int next = Math.Min(first + PanelStrips, strips);
            int depth = Rows(first, next);
            for (int j = first; j < next; j++)
                triangle.Pack(j - first, At(first, j), size, depth, Extent(j));
            Each(0, strips, j =>
            {
                if (j >= first && j < next)
                    SetIdentity(panel[j], (j - first) * Width);
                else
                    panel.Pack(j, At(first, j), size, depth, Extent(j));
                if (j < next)
                    product.SolveLower(triangle, panel[j], depth);
            });
            Each(0, strips, fromLast =>
            {
                int i = strips - 1 - fromLast;
                int end = Math.Min(i + 1, next);
                if (i >= first)
                    Clear(i, i < next ? 0 : first, end);
                SubtractProducts(panel, depth, i, 0, end);
            });
        }
        Each(0, strips, NegateAndMirror);
    }

    /// <summary>
    /// Factors one strip of a panel's diagonal block, whose earlier strips are in the triangle already.
    /// </summary>
    private bool FactorColumn(Strips triangle, int first, int j, Span<bool> dropped, ReadOnlySpan<double> thresholds)
    {
        int above = Rows(first, j);
        int columns = Extent(j);
        triangle.Pack(j - first, At(first, j), size, above + columns, columns);
        Span<double> strip = triangle[j - first];
        Span<double> corner = strip[(above * Width)..];
        product.SolveLower(triangle, strip, above);
        product.Subtract(corner, Width, columns, Width, strip, strip, above);
        bool isDefinite = PanelAlgebra.Factor(new PanelRows(corner, columns, columns, Width), dropped, thresholds);
        triangle.Unpack(j - first, At(first, j), size, above + columns, columns);
        return isDefinite;
    }

    private void SubtractProducts(Strips panel, int depth, int i, int from, int to)
    {
        for (int j = from; j < to; j++)
            product.Subtract(At(i, j), size, Extent(i), Extent(j), panel[i], panel[j], depth);
    }

    private static void SetIdentity(Span<double> strip, int firstRow)
    {
        strip.Clear();
        for (int column = 0; column < Width; column++)
            strip[((firstRow + column) * Width) + column] = 1;
    }

    private void Clear(int i, int from, int to)
    {
        for (int row = 0; row < Extent(i); row++)
            At(i, from).Slice(row * size, Rows(from, to)).Clear();
    }

    private void NegateAndMirror(int i)
    {
        var matrix = At(0, 0);
        for (int top = i * Width, bottom = top + Extent(i), column = 0; column < bottom; column++)
        {
            for (int row = Math.Max(top, column); row < bottom; row++)
                matrix[(column * size) + row] = matrix[(row * size) + column] = 0 - matrix[(row * size) + column];
        }
    }

    private void Each(int from, int to, Action<int> work)
    {
        if (Rows(from, to) >= MinShared)
        {
            workers.For(to - from, piece => work(from + piece));
            return;
        }
        for (int strip = from; strip < to; strip++)
            work(strip);
    }

    private Span<double> At(int i, int j) => storage.AsSpan(offset + (i * Width * size) + (j * Width));

    private int Extent(int strip) => Rows(strip, strip + 1);

    private int Rows(int from, int to) => Math.Min(size, to * Width) - (from * Width);
}
