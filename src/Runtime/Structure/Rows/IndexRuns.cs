using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// An index for each row: sorted levels, crossed levels, or the single "level" of the fixed effects. It is worked in
/// stretches of equal indices that never cross a tile, or row by row where those would be too short for vectors. The
/// spans that are passed in have the length of the tile, which makes the unchecked loads safe.
/// </summary>
internal sealed class IndexRuns
{
    private const int ShortestWorthwhile = 10;

    private readonly int[]? indexOfRow;
    private readonly Tiling tiling;
    private readonly int[] ends = [],
        indices = [],
        firstOfTile = [];

    /// <param name="indexOfRow">Null if every row has index zero.</param>
    public IndexRuns(int[]? indexOfRow, Tiling tiling)
    {
        this.indexOfRow = indexOfRow;
        this.tiling = tiling;
        int changes = 0;
        int most = tiling.Starts[^1] / ShortestWorthwhile;
        var rest = indexOfRow.AsSpan();
        while (changes <= most && !rest.IsEmpty)
        {
            int length = rest.IndexOfAnyExcept(rest[0]);
            if (length < 0)
                break;
            rest = rest[length..];
            changes++;
        }
        AreShort = changes > most;
        if (AreShort)
            return;

        ends = new int[changes + tiling.Tiles];
        indices = new int[changes + tiling.Tiles];
        firstOfTile = new int[tiling.Tiles + 1];
        int run = 0;
        for (int tile = 0; tile < tiling.Tiles; tile++)
        {
            var own = Of(tile);
            for (int row = 0; row < own.Length; run++)
            {
                indices[run] = own[row];
                int length = own[row..].IndexOfAnyExcept(own[row]);
                row = length < 0 ? own.Length : row + length;
                ends[run] = row;
            }
            firstOfTile[tile + 1] = run;
        }
    }

    /// <summary>If so, columns are worked one at a time.</summary>
    public bool AreShort { get; }

    public int IndexOf(int row) => indexOfRow?[row] ?? 0;

    public ReadOnlySpan<int> Of(int tile) => tiling.Part(indexOfRow, tile);

    /// <summary>sums[index · stride] += Σ a · b over the rows of each index.</summary>
    public void AddTransposeProduct(
        int tile,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> sums,
        int stride
    )
    {
        if (AreShort)
        {
            Indexed.AddTransposeProduct(Of(tile), stride, a, b, sums);
            return;
        }
        ref double x = ref MemoryMarshal.GetReference(a);
        ref double y = ref MemoryMarshal.GetReference(b);
        for (int run = firstOfTile[tile], end = firstOfTile[tile + 1], row = 0; run < end; row = ends[run++])
            sums[indices[run] * stride] += Simd.Dot(
                ref Unsafe.Add(ref x, row),
                ref Unsafe.Add(ref y, row),
                (nuint)(ends[run] - row)
            );
    }

    public void AddTransposeProduct(
        int tile,
        ReadOnlySpan<double> a,
        in ColumnQuad columns,
        Span<double> sums,
        int stride
    )
    {
        for (int run = firstOfTile[tile], end = firstOfTile[tile + 1], row = 0; run < end; row = ends[run++])
            columns.AddTransposeProduct(
                ref MemoryMarshal.GetReference(a),
                (nuint)row,
                (nuint)ends[run],
                sums[(indices[run] * stride)..]
            );
    }

    /// <summary>target += factor · values[index · stride] · column on the rows of each index.</summary>
    public void AddProduct(
        int tile,
        double factor,
        ReadOnlySpan<double> values,
        int stride,
        ReadOnlySpan<double> column,
        Span<double> target
    )
    {
        if (AreShort)
        {
            Indexed.AddProduct(Of(tile), stride, factor, values, column, target);
            return;
        }
        ref double x = ref MemoryMarshal.GetReference(column);
        ref double y = ref MemoryMarshal.GetReference(target);
        for (int run = firstOfTile[tile], end = firstOfTile[tile + 1], row = 0; run < end; row = ends[run++])
            Simd.AddScaled(
                ref Unsafe.Add(ref y, row),
                factor * values[indices[run] * stride],
                ref Unsafe.Add(ref x, row),
                (nuint)(ends[run] - row)
            );
    }

    public void AddProduct(
        int tile,
        double factor,
        ReadOnlySpan<double> values,
        int stride,
        in ColumnQuad columns,
        Span<double> target
    )
    {
        for (int run = firstOfTile[tile], end = firstOfTile[tile + 1], row = 0; run < end; row = ends[run++])
            columns.AddProduct(
                factor,
                values[(indices[run] * stride)..],
                (nuint)row,
                (nuint)ends[run],
                ref MemoryMarshal.GetReference(target)
            );
    }
}
