using System.Runtime.CompilerServices;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Rows;

/// <summary>A stable counting sort of rows by level. Rows that are in order already are not copied.</summary>
internal sealed class RowOrder
{
    private readonly int[]? places;

    [MethodImpl(Simd.Hot)]
    public RowOrder(int[]? levelOfRow, int[] rowsOfLevel)
    {
        int sorted = 1;
        while (levelOfRow is not null && sorted < levelOfRow.Length && levelOfRow[sorted - 1] <= levelOfRow[sorted])
            sorted++;
        if (levelOfRow is null || sorted >= levelOfRow.Length)
            return;

        var next = new int[rowsOfLevel.Length];
        for (int level = 1; level < next.Length; level++)
            next[level] = next[level - 1] + rowsOfLevel[level - 1];
        places = GC.AllocateUninitializedArray<int>(levelOfRow.Length);
        for (int row = 0; row < places.Length; row++)
            places[row] = next[levelOfRow[row]]++;
    }

    [MethodImpl(Simd.Hot)]
    public static int[] Count(int[] levelOfRow, int levels)
    {
        var counts = new int[levels];
        foreach (int level in levelOfRow)
            counts[level]++;
        return counts;
    }

    [MethodImpl(Simd.Hot)]
    public T[] Apply<T>(T[] values)
        where T : unmanaged
    {
        if (places is not { } targets)
            return values;
        var result = GC.AllocateUninitializedArray<T>(values.Length);
        for (int row = 0; row < targets.Length; row++)
            result[targets[row]] = values[row];
        return result;
    }
}
