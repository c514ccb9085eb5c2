using CondInf.Data;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Rows;

/// <summary>A stable counting sort of rows by level. Rows that are in order already are not copied.</summary>
internal sealed class RowOrder
{
    private readonly int[]? sources;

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
        sources = LargeArray.Of<int>(levelOfRow.Length);
        for (int row = 0; row < levelOfRow.Length; row++)
            sources[next[levelOfRow[row]]++] = row;
    }

    public static int[] Count(int[] levelOfRow, int levels)
    {
        var counts = new int[levels];
        foreach (int level in levelOfRow)
            counts[level]++;
        return counts;
    }

    public T[] Apply<T>(T[] values)
        where T : unmanaged
    {
        if (sources is not { } rows)
            return values;
        var result = LargeArray.Of<T>(values.Length);
        for (int row = 0; row < rows.Length; row++)
            result[row] = values[rows[row]];
        return result;
    }
}
