using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The products of a panel that is wide enough for the dense kernel. They pass through a square of the panel's columns,
/// which the caller scatters or gathers.
/// </summary>
internal sealed class WidePanels(Workers workers, bool isLarge)
{
    private const int MinRows = 12,
        MinColumns = 48,
        MinShared = 200,
        Width = Strips.Width;

    private readonly DenseProduct product = new(isLarge && WideTile.IsFast());
    private double[] square = [];

    public static bool Suit(in PanelRows rows) =>
        rows.Count is >= MinRows and <= Strips.Height && rows.Beyond >= MinColumns;

    /// <summary>Scratch space, by rows.</summary>
    public double[] Square(int order) => square.Length >= order * order ? square : square = new double[order * order];

    /// <summary>-U₂'U₂, in the upper triangle of the square.</summary>
    public double[] NegatedGram(in PanelRows rows, Span<double> storage)
    {
        int order = rows.Beyond;
        int depth = rows.Count;
        double[] result = Square(order);
        using Strips panel = new(order);
        for (int j = 0; j < Strips.CountFor(order); j++)
            panel.Pack(j, storage[(depth + (j * Width))..], depth + order, depth, Extent(j, order));
        Each(order, i =>
        {
            int corner = i * Width * (order + 1);
            for (int row = 0; row < Extent(i, order); row++)
                result.AsSpan(corner + (row * order), order - (i * Width)).Clear();
            for (int j = i; j < Strips.CountFor(order); j++)
            {
                var target = result.AsSpan(corner + ((j - i) * Width));
                product.Subtract(target, order, Extent(i, order), Extent(j, order), panel[i], panel[j], depth);
            }
        });
        return result;
    }

    /// <summary>Z -= Y S, where the upper triangle of S is in the square.</summary>
    public void SubtractTimesSquare(in PanelRows rows, double[] z)
    {
        int order = rows.Beyond;
        int count = rows.Count;
        Each(order, i => Mirror(i, order));
        using Strips left = new(count);
        using Strips right = new(order);
        for (int first = 0; first < order; first += Strips.Height)
        {
            int top = first;
            int depth = Math.Min(Strips.Height, order - top);
            PackTransposed(rows, top, depth, left);
            Each(order, j =>
            {
                right.Pack(j, square.AsSpan((top * order) + (j * Width)), order, depth, Extent(j, order));
                for (int i = 0; i < Strips.CountFor(count); i++)
                {
                    var target = z.AsSpan((i * Width * order) + (j * Width));
                    product.Subtract(target, order, Extent(i, count), Extent(j, order), left[i], right[j], depth);
                }
            });
        }
    }

    private static int Extent(int strip, int size) => Math.Min(Width, size - (strip * Width));

    private static void PackTransposed(in PanelRows rows, int firstColumn, int depth, Strips target)
    {
        target[Strips.CountFor(rows.Count) - 1].Clear();
        for (int i = 0; i < rows.Count; i++)
        {
            var strip = target[i / Width];
            var row = rows.Rest(i).Slice(firstColumn, depth);
            for (int k = 0; k < depth; k++)
                strip[(k * Width) + (i % Width)] = row[k];
        }
    }

    /// <summary>Fills one strip of rows of the lower triangle.</summary>
    private void Mirror(int strip, int order)
    {
        double[] values = square;
        int top = strip * Width;
        int bottom = top + Extent(strip, order);
        for (int column = 0; column < bottom; column++)
        {
            for (int row = Math.Max(top, column + 1); row < bottom; row++)
                values[(row * order) + column] = values[(column * order) + row];
        }
    }

    private void Each(int order, Action<int> work)
    {
        if (order >= MinShared)
        {
            workers.For(Strips.CountFor(order), work);
            return;
        }
        for (int strip = 0; strip < Strips.CountFor(order); strip++)
            work(strip);
    }
}
