using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;

namespace CondInf.Runtime.Tests.Solver;

public class DenseTailTests
{
    private const int Offset = 5;

    /// <summary>The sizes lie on both sides of the edges of a tile, a strip and a panel.</summary>
    public static TheoryData<int> Sizes => [0, 1, 31, 32, 47, 48, 49, 95, 96, 97, 104, 193, 413];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_factor_and_the_inverse_multiply_out(int size)
    {
        double[] matrix = Definite(size),
            storage = Stored(matrix, size);
        var tail = new DenseTail(storage, Offset, size, new Workers(2));
        Assert.True(tail.Factor(new bool[size], []));
        double[] factor = [.. storage[Offset..^Offset].Select((value, at) => at % size < at / size ? 0 : value)];
        Expect.Near(0, Distance(matrix, Product(factor, factor, size)), 1e-12);

        tail.Invert();
        Expect.Near(0, Distance(Identity(size), Product(storage[Offset..^Offset], matrix, size)), 1e-12);
        Assert.All([.. storage[..Offset], .. storage[^Offset..]], outside => Assert.Equal(7, outside));
    }

    [Fact]
    public void Neither_threads_nor_wide_vectors_change_a_bit()
    {
        const int Size = 317;
        double[] Inverse(int threads, bool wide)
        {
            double[] storage = Definite(Size);
            var square = new BlockedSquare(storage, 0, Size, new DenseProduct(wide), new Workers(threads));
            Assert.True(square.Factor(new bool[Size], []));
            square.Invert();
            return storage;
        }
        Assert.Equal(Inverse(1, wide: false), Inverse(3, WideTile.IsFast()));
    }

    [Fact]
    public void Repeated_unknowns_are_dropped_and_the_rest_is_inverted()
    {
        const int Size = 203;
        int[] repeats = [7, 24, 95, 96, 150, Size - 1];
        double[] full = Definite(Size);
        int Source(int i) => repeats.Contains(i) ? i / 3 : i;
        double[] matrix = [.. full.Select((_, at) => full[(Source(at / Size) * Size) + Source(at % Size)])],
            storage = Stored(matrix, Size);
        var dropped = new bool[Size];
        var tail = new DenseTail(storage, Offset, Size, new Workers(1));
        Assert.True(tail.Factor(dropped, [.. Enumerable.Repeat(1e-9, Size)]));
        Assert.Equal(repeats, Enumerable.Range(0, Size).Where(i => dropped[i]));

        tail.Invert();
        double[] inverse = storage[Offset..^Offset];
        Assert.All(repeats, i => Assert.Equal(new double[Size], inverse.AsSpan(i * Size, Size)));
        Expect.Near(0, Distance(matrix, Product(Product(inverse, matrix, Size), matrix, Size)), 1e-11);
    }

    [Theory]
    [InlineData(0, -1)]
    [InlineData(100, 0)]
    [InlineData(129, double.NaN)]
    public void A_matrix_that_is_not_definite_is_refused(int place, double diagonal)
    {
        const int Size = 130;
        double[] matrix = Definite(Size);
        matrix[(place * Size) + place] = diagonal;
        Assert.False(new DenseTail(matrix, 0, Size, new Workers(1)).Factor(new bool[Size], []));
    }

    private static double[] Definite(int size)
    {
        var random = new RandomSource(size);
        var matrix = new double[size * size];
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
                matrix[(i * size) + j] = matrix[(j * size) + i] =
                    (random.NextNormal() / Math.Sqrt(size)) + (i == j ? 4 : 0);
        }
        return matrix;
    }

    /// <summary>The lower triangle must never be read, nor the neighbours written.</summary>
    private static double[] Stored(double[] matrix, int size) =>
        [
            .. Enumerable.Repeat(7.0, Offset),
            .. matrix.Select((value, at) => at % size < at / size ? double.NaN : value),
            .. Enumerable.Repeat(7.0, Offset),
        ];

    private static double[] Identity(int size) =>
        [.. Enumerable.Range(0, size * size).Select(at => at / size == at % size ? 1.0 : 0)];

    /// <summary>A'B</summary>
    private static double[] Product(double[] a, double[] b, int size)
    {
        var product = new double[size * size];
        for (int k = 0; k < size; k++)
        {
            for (int i = 0; i < size; i++)
                Simd.AddScaled(product.AsSpan(i * size, size), a[(k * size) + i], b.AsSpan(k * size));
        }
        return product;
    }

    private static double Distance(double[] a, double[] b) =>
        a.Zip(b, (x, y) => Math.Abs(x - y)).Aggregate(0.0, Math.Max);
}
