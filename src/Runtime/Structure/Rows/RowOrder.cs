using CondInf.Data;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>A stable counting sort of rows by level. Rows that are in order already are not copied.</summary>
internal sealed class RowOrder
{
    /// <summary>
    /// Where each row goes. Reading in order and writing to one place for each level suits the cache better than the
    /// reverse.
    /// </summary>
    private readonly int[]? places;

    public RowOrder(int[]? levelOfRow, int[] rowsOfLevel)
    {
        int sorted = 1;
        while (levelOfRow is not null && sorted < levelOfRow.Length && levelOfRow[sorted - 1] <= levelOfRow[sorted])
            sorted++;
        Levels = levelOfRow;
        if (levelOfRow is null || sorted >= levelOfRow.Length)
            return;

        int[] next = new int[rowsOfLevel.Length];
        int[] found = LargeArray.Of<int>(levelOfRow.Length);
        Levels = LargeArray.Of<int>(levelOfRow.Length);
        int start = 0;
        for (int level = 0; level < next.Length; level++)
        {
            next[level] = start;
            Levels.AsSpan(start, rowsOfLevel[level]).Fill(level);
            start += rowsOfLevel[level];
        }
        for (int row = 0; row < levelOfRow.Length; row++)
            found[row] = next[levelOfRow[row]]++;
        places = found;
    }

    /// <summary>The levels in their new order.</summary>
    public int[]? Levels { get; }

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
        if (places is not { } to)
            return values;
        var result = LargeArray.Of<T>(values.Length);
        for (int row = 0; row < to.Length; row++)
            result[to[row]] = values[row];
        return result;
    }

    /// <summary>Sorts all the arrays at once, and returns the way from each to its sorted copy.</summary>
    public Func<double[], double[]> ApplyToAll(double[]?[] arrays, Workers workers)
    {
        if (places is null)
            return values => values;
        double[][] distinct = Indices(arrays.Length)
            .Filter(i => arrays[i] is not null && Array.IndexOf(arrays, arrays[i]) == i)
            .Map(i => arrays[i]!);
        double[][] sorted = workers.Map(distinct, places.Length, Apply);
        return values => sorted[Array.IndexOf(distinct, values)];
    }
}
