using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The blocks of M'WM, with M = [Z X], between two groups: one for each pair of levels that share a row.
/// A response's cross products are one array: pair by pair, block by block, each block by rows.
/// </summary>
/// <param name="Offset">Where the pair starts among the cross products.</param>
internal sealed record GroupPair(
    TermGroup First,
    TermGroup Second,
    int[] FirstLevels,
    int[] SecondLevels,
    IndexRuns Runs,
    int Offset
)
{
    public bool IsDiagonal => ReferenceEquals(First, Second);

    public int Blocks => FirstLevels.Length;

    public int BlockSize => First.Width * Second.Width;

    public Span<double> Of(double[] products) => products.AsSpan(Offset, Blocks * BlockSize);

    public Span<double> Of(double[] products, int block) => products.AsSpan(Offset + (block * BlockSize), BlockSize);

    public Matrix Block(double[] products, int block) => new(First.Width, Second.Width, [.. Of(products, block)]);

    /// <param name="first">Not the fixed effects, unless <paramref name="second"/> is too.</param>
    public static GroupPair Between(TermGroup first, TermGroup second, Tiling tiling, int offset)
    {
        if (second.IsFixed || ReferenceEquals(first, second))
        {
            int[] levels = Indices(first.Levels);
            return new GroupPair(
                first,
                second,
                levels,
                second.IsFixed ? new int[levels.Length] : levels,
                first.Runs,
                offset
            );
        }

        int[] a = first.LevelOfRow!;
        int[] b = second.LevelOfRow!;
        int[] blockOfRow = new int[a.Length];
        int[] firstLevels = new int[a.Length];
        int[] secondLevels = new int[a.Length];

        // Within one level of the first group, a level of the second has a block already if its last one is that
        // recent.
        int[] byLevel = new RowOrder(a, first.RowsOfLevel).Apply(Indices(a.Length));
        int[] lastBlock = new int[second.Levels];
        Array.Fill(lastBlock, -1);
        int blocks = 0;
        foreach (int row in byLevel)
        {
            ref int block = ref lastBlock[b[row]];
            if (block < 0 || firstLevels[block] != a[row])
                (firstLevels[blocks], secondLevels[blocks], block) = (a[row], b[row], blocks++);
            blockOfRow[row] = block;
        }
        Array.Resize(ref firstLevels, blocks);
        Array.Resize(ref secondLevels, blocks);
        return new GroupPair(first, second, firstLevels, secondLevels, new IndexRuns(blockOfRow, tiling), offset);
    }
}
