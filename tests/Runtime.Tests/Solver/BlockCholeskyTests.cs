using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;
using CondInf.Runtime.Tests.Support;
using MathNet.Numerics.LinearAlgebra;

namespace CondInf.Runtime.Tests.Solver;

public class BlockCholeskyTests
{
    private static readonly Dictionary<string, Func<RandomSource, int, int[]>> Designs = new()
    {
        ["one cluster"] = (_, row) => [row % 40],
        ["nested"] = (_, row) => [row % 60 / 20, row % 60, row % 60 / 4],
        ["crossed"] = (random, row) => [row % 90, row < 75 ? row : random.Next(75)],
        ["banded"] = (_, row) => [row % 100, (((row % 100) * 3 / 4) + (row / 100 % 2)) * 7 % 76],
        ["nested and crossed"] = (random, row) => [row % 48, row % 48 / 6, row < 20 ? row : random.Next(20)],
        ["fewer but wider levels"] = (random, row) => [row % 61, row < 60 ? row : random.Next(60)],
        ["a wider parent"] = (_, row) => [row % 60, row % 60 * 2 / 3],
    };

    public static TheoryData<string> Names => [.. Designs.Keys, "related"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Factor_solve_and_selected_inverse_match_dense_algebra(string design)
    {
        var (pattern, dense) = design == "related" ? Grid() : Build(design);
        var cholesky = new BlockCholesky(pattern, new Workers(2));
        var stored = Enumerable
            .Range(0, dense.RowCount)
            .SelectMany(i => Enumerable.Range(i, dense.RowCount - i).Select(j => (i, j, pattern.Locate(i, j).Offset)))
            .ToArray();
        foreach (var (i, j, offset) in stored.Where(entry => dense[entry.i, entry.j] != 0))
            cholesky.Storage[offset] = dense[i, j];
        var expected = dense.Cholesky();
        var rightSide = Vector<double>.Build.Dense(dense.RowCount, i => Math.Sin(i));

        Assert.True(cholesky.Factor());
        Expect.Close(expected.DeterminantLn, cholesky.LogDeterminant, 1e-12);
        Expect.Near(
            0,
            (
                expected.Solve(rightSide) - Vector<double>.Build.DenseOfArray(cholesky.Solve([.. rightSide]))
            ).InfinityNorm(),
            1e-11
        );

        cholesky.Invert();
        var inverse = expected.Solve(Matrix<double>.Build.DenseIdentity(dense.RowCount));
        Expect.Near(
            0,
            stored
                .Where(entry => entry.Offset >= 0)
                .Max(entry => Math.Abs(cholesky.Storage[entry.Offset] - inverse[entry.i, entry.j])),
            1e-11
        );
    }

    [Theory]
    [InlineData("one cluster", 3, 3)]
    [InlineData("nested", 3, 12)]
    [InlineData("banded", 3, 25)]
    [InlineData("crossed", 3, 93)]
    [InlineData("fewer but wider levels", 3, 64)]
    [InlineData("a wider parent", 3, 11)]
    public void Only_fill_makes_the_tail_dense(string design, int least, int most) =>
        Assert.InRange(Build(design).Pattern.TailSize, least, most);

    [Fact]
    public void Linked_levels_get_an_order_with_little_fill_and_supernodes()
    {
        var pattern = GridPattern(100, 1);

        // A band needs 100 entries for each of the 10,000 levels, and nested dissection about 7.75 log₂ 100 = 51.
        Assert.InRange(pattern.Entries, 10_000, 510_000);
        Assert.InRange(pattern.WidestPanel, 24, 96);
    }

    /// <summary>A square grid of levels, each linked to its neighbours, and by its column to a second cluster.</summary>
    private static FactorPattern GridPattern(int side, int width) =>
        new([side * side, 2], [width, 1], 1, GridLinks(side));

    private static LevelLinks[] GridLinks(int side)
    {
        int[] all = [.. Enumerable.Range(0, side * side)];
        int[] left = [.. all.Where(level => level % side > 0)];
        return
        [
            new(0, left, 0, [.. left.Select(level => level - 1)]),
            new(0, all[side..], 0, all[..^side]),
            new(0, all, 1, [.. all.Select(level => 2 * (level % side) / side)]),
        ];
    }

    private static (FactorPattern Pattern, Matrix<double> Dense) Grid()
    {
        const int Side = 7,
            Width = 13;
        var random = new RandomSource(1);
        var pattern = GridPattern(Side, Width);
        Assert.Contains(pattern.Panels, panel => panel is { Width: >= 12, ColumnCount: >= 48 });
        var dense = Matrix<double>.Build.DenseIdentity(pattern.Unknowns);
        IEnumerable<int> Own(int cluster, int level) =>
            Enumerable.Range(pattern.Starts[cluster][level], cluster == 0 ? Width : 1);
        foreach (var (first, firstLevels, second, secondLevels) in GridLinks(Side))
        {
            foreach (var (a, b) in firstLevels.Zip(secondLevels))
                AddRow(dense, [.. Own(first, a), .. Own(second, b), pattern.FixedStart], random);
        }
        return (pattern, dense);
    }

    private static void AddRow(Matrix<double> dense, int[] unknowns, RandomSource random)
    {
        var entries = Array.ConvertAll(unknowns, unknown => (unknown, value: random.NextNormal()));
        foreach (var (a, b) in entries.SelectMany(a => entries.Select(b => (a, b))))
            dense[a.unknown, b.unknown] += a.value * b.value;
    }

    private static (FactorPattern Pattern, Matrix<double> Dense) Build(string design)
    {
        var random = new RandomSource(1);
        int[][] rows = [.. Enumerable.Range(0, 600).Select(row => Designs[design](random, row))];
        int[] clusters = [.. Enumerable.Range(0, rows[0].Length)],
            widths = Array.ConvertAll(clusters, c => 1 + (c % 2));
        var links = clusters.SelectMany(a =>
            clusters
                .Where(b => b > a)
                .Select(b => new LevelLinks(a, [.. rows.Select(row => row[a])], b, [.. rows.Select(row => row[b])]))
        );
        var pattern = new FactorPattern(
            Array.ConvertAll(clusters, c => rows.Max(row => row[c]) + 1),
            widths,
            3,
            [.. links]
        );

        var dense = Matrix<double>.Build.DenseIdentity(pattern.Unknowns);
        foreach (int[] row in rows)
        {
            var own = clusters.SelectMany(c => Enumerable.Range(pattern.Starts[c][row[c]], widths[c]));
            AddRow(dense, [.. own, .. Enumerable.Range(pattern.FixedStart, 3)], random);
        }
        return (pattern, dense);
    }
}
