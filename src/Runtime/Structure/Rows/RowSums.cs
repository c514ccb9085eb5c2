using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// What a pass adds up: totals, projections M'v, and cross products M'WM. The sums of the leading cluster come first,
/// and each belongs to one chunk. Every chunk has a part of its own for the rest, and the parts are joined in order.
/// </summary>
internal sealed class RowSums
{
    public const int FewTotals = 6;

    public RowSums(ResponseRows rows, int vectors, bool products, int totals)
        : this(vectors, rows.CoefficientCount, products ? rows.ProductCount : 0, totals)
    {
        bool clustered = rows.Groups.Length > 1;
        OwnedCoefficients = clustered ? rows.Groups[1].Offset : 0;
        OwnedProducts = clustered && products ? rows.Pairs[rows.Groups.Length].Offset : 0;
    }

    private RowSums(int vectors, int coefficients, int products, int totals)
    {
        Totals = new double[totals];
        Vectors = new double[vectors][];
        for (int v = 0; v < vectors; v++)
            Vectors[v] = new double[coefficients];
        Products = new double[products];
    }

    public double[] Totals { get; }

    public double[][] Vectors { get; }

    public double[] Products { get; }

    public int OwnedCoefficients { get; }

    public int OwnedProducts { get; }

    public RowSums NewPart() =>
        new(
            Vectors.Length,
            Vectors.Length > 0 ? Vectors[0].Length - OwnedCoefficients : 0,
            Products.Length - OwnedProducts,
            Totals.Length
        );

    public void Join(RowSums[] parts, ImmutableArray<GroupPair> pairs)
    {
        foreach (var part in parts)
        {
            Simd.AddScaled(Totals, 1, part.Totals);
            Simd.AddScaled(Products.AsSpan(OwnedProducts), 1, part.Products);
            for (int v = 0; v < Vectors.Length; v++)
                Simd.AddScaled(Vectors[v].AsSpan(OwnedCoefficients), 1, part.Vectors[v]);
        }
        foreach (var pair in pairs)
        {
            if (Products.Length > 0 && pair.IsDiagonal && pair.First.Width > 1)
                Mirror(pair.Of(Products), pair.First.Width);
        }
    }

    private static void Mirror(Span<double> blocks, int width)
    {
        for (int at = 0; at < blocks.Length; at += width * width)
        {
            for (int a = 1; a < width; a++)
            {
                for (int b = 0; b < a; b++)
                    blocks[at + (a * width) + b] = blocks[at + (b * width) + a];
            }
        }
    }
}
