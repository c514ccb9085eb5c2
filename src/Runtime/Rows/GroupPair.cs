using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Rows;

/// <summary>
/// The blocks of M'WM, with M = [Z X], between two groups: one for each pair of levels that share a row.
/// A response's cross products are one array: pair by pair, block by block, each block by rows.
/// </summary>
/// <param name="Offset">Where the pair starts among the cross products.</param>
internal sealed record GroupPair(TermGroup First, TermGroup Second, int[] FirstLevels, int[] SecondLevels, Runs Runs, int Offset)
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
            int[] levels = [.. Indices(first.Levels)];
            return new GroupPair(first, second, levels, second.IsFixed ? new int[levels.Length] : levels, first.Runs, offset);
        }

        int[] a = first.LevelOfRow!, b = second.LevelOfRow!, blockOfRow = new int[a.Length];
        List<int> firstLevels = [], secondLevels = [];
        Dictionary<long, int> blocks = [];
        for (int row = 0; row < a.Length; row++)
        {
            long key = ((long)a[row] * second.Levels) + b[row];
            if (!blocks.TryGetValue(key, out blockOfRow[row]))
            {
                blocks[key] = blockOfRow[row] = firstLevels.Count;
                firstLevels.Add(a[row]);
                secondLevels.Add(b[row]);
            }
        }
        return new GroupPair(first, second, [.. firstLevels], [.. secondLevels], new Runs(blockOfRow, tiling), offset);
    }
}
