namespace CondInf.Runtime.Structure;

/// <summary>
/// Cuts sorted rows into tiles that fit the cache, and tiles into chunks for the threads.
/// A level of the leading cluster lies in one chunk, so that chunks write its sums without a lock.
/// </summary>
internal sealed class Tiling
{
    public const int TileRows = 512;

    private const int MinChunkRows = 8192,
        RowsASum = 8,
        FewChunks = 4,
        MaxChunks = 64;

    private static readonly int[] Zeros = new int[TileRows];

    /// <param name="leadingLevels">
    /// Each row's level in the leading cluster, sorted; null if there is no cluster.
    /// </param>
    /// <param name="sharedSums">The sums of which each chunk needs its own copy.</param>
    public Tiling(int rows, int[]? leadingLevels, long sharedSums)
    {
        // Clearing and joining a chunk's own sums should be a small part of its work, unless that would leave threads
        // idle.
        long possible = rows / Math.Max(MinChunkRows, sharedSums);
        long cheap = rows / Math.Max(MinChunkRows, RowsASum * sharedSums);
        int chunks = (int)Math.Clamp(Math.Max(cheap, Math.Min(possible, FewChunks)) & ~1, 1, MaxChunks);
        List<int> starts = [];
        List<int> firstTiles = [0];
        for (int chunk = 1, row = 0; row < rows; chunk++)
        {
            int end = Math.Max(row + 1, (int)Math.Min(rows, (long)rows * chunk / chunks));
            while (leadingLevels is not null && end < rows && leadingLevels[end] == leadingLevels[end - 1])
                end++;
            for (; row < end; row = Math.Min(end, row + TileRows))
                starts.Add(row);
            firstTiles.Add(starts.Count);
        }
        Starts = [.. starts, rows];
        FirstTiles = [.. firstTiles];
    }

    /// <summary>The first row of each tile, and then the number of rows.</summary>
    public int[] Starts { get; }

    /// <summary>The first tile of each chunk, and then the number of tiles.</summary>
    public int[] FirstTiles { get; }

    /// <summary>A tile's part of an index; null stands for zeros.</summary>
    public ReadOnlySpan<int> Part(int[]? indices, int tile) =>
        indices is null
            ? Zeros.AsSpan(0, Starts[tile + 1] - Starts[tile])
            : indices.AsSpan(Starts[tile]..Starts[tile + 1]);

    public int Tiles => Starts.Length - 1;

    public int Chunks => FirstTiles.Length - 1;
}
