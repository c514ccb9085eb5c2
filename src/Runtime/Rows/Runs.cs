using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Rows;

/// <summary>
/// An index for each row, stored as stretches of equal indices that never cross a tile.
/// Sorted levels, crossed levels and the single "level" of the fixed effects all go through these two loops.
/// </summary>
internal sealed class Runs
{
    private readonly int[] lengths, indices, firstOfTile;

    /// <param name="indexOfRow">Null if every row has index zero.</param>
    public Runs(int[]? indexOfRow, Tiling tiling)
    {
        List<int> foundLengths = [], foundIndices = [];
        firstOfTile = new int[tiling.Tiles + 1];
        for (int tile = 0; tile < tiling.Tiles; tile++)
        {
            for (int row = tiling.Starts[tile], end = tiling.Starts[tile + 1]; row < end;)
            {
                int index = indexOfRow?[row] ?? 0, next = indexOfRow is null ? end : row + 1;
                while (next < end && indexOfRow![next] == index)
                    next++;
                foundLengths.Add(next - row);
                foundIndices.Add(index);
                row = next;
            }
            firstOfTile[tile + 1] = foundLengths.Count;
        }
        (lengths, indices) = ([.. foundLengths], [.. foundIndices]);
    }

    /// <summary>sums[index · stride] += Σ a · b over the rows of each index.</summary>
    public void Collect(int tile, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> sums, int stride)
    {
        // The lengths of a tile's runs add up to the length of its spans.
        ref double x = ref MemoryMarshal.GetReference(a);
        ref double y = ref MemoryMarshal.GetReference(b);
        for (int run = firstOfTile[tile], end = firstOfTile[tile + 1], row = 0; run < end; row += lengths[run++])
            sums[indices[run] * stride] += Simd.Dot(ref Unsafe.Add(ref x, row), ref Unsafe.Add(ref y, row), (nuint)lengths[run]);
    }

    /// <summary>target += factor · values[index · stride] · column on the rows of each index.</summary>
    public void Spread(int tile, double factor, ReadOnlySpan<double> values, int stride, ReadOnlySpan<double> column, Span<double> target)
    {
        ref double x = ref MemoryMarshal.GetReference(column);
        ref double y = ref MemoryMarshal.GetReference(target);
        for (int run = firstOfTile[tile], end = firstOfTile[tile + 1], row = 0; run < end; row += lengths[run++])
            Simd.AddScaled(ref Unsafe.Add(ref y, row), factor * values[indices[run] * stride], ref Unsafe.Add(ref x, row), (nuint)lengths[run]);
    }
}
