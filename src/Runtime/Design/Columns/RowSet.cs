using CondInf.Data;

namespace CondInf.Runtime.Design;

/// <summary>Some rows of a longer list, in order. Taking all of them copies nothing.</summary>
/// <param name="Indices">Null for all.</param>
internal sealed record RowSet(int Count, int[]? Indices)
{
    public int this[int position] => Indices is null ? position : Indices[position];

    public static RowSet All(int count) => new(count, null);

    public static RowSet Without(bool[] dropped)
    {
        int count = dropped.AsSpan().Count(false);
        if (count == dropped.Length)
            return All(count);
        var indices = new int[count];
        for (int row = 0, next = 0; row < dropped.Length; row++)
        {
            if (!dropped[row])
                indices[next++] = row;
        }
        return new RowSet(count, indices);
    }

    public T[] Take<T>(T[] values)
        where T : struct => Indices is null ? values : Gather(values, Indices);

    /// <summary>Some of these rows, as rows of the same longer list.</summary>
    public RowSet Then(RowSet inner) => Indices is null ? inner : new RowSet(inner.Count, inner.Take(Indices));

    public int[] ToArray() => Indices ?? Numerics.Eager.Indices(Count);

    private static T[] Gather<T>(T[] values, int[] indices)
        where T : struct
    {
        T[] taken = LargeArray.Of<T>(indices.Length);
        for (int i = 0; i < taken.Length; i++)
            taken[i] = values[indices[i]];
        return taken;
    }
}
