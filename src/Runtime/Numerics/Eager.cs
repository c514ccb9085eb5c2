using CondInf.Data;

namespace CondInf.Runtime.Numerics;

/// <summary>
/// Array-valued stand-ins for LINQ, for the code that every fit runs. Each new use of a LINQ iterator loads a dozen
/// types, and one over numbers cannot be precompiled, so a fresh process spent longer on them than on the arithmetic of
/// a small fit.
/// </summary>
internal static class Eager
{
    /// <summary>0, 1, ..., count - 1.</summary>
    public static int[] Indices(int count)
    {
        int[] indices = LargeArray.Of<int>(count);
        for (int i = 0; i < count; i++)
            indices[i] = i;
        return indices;
    }

    public static TResult[] Map<T, TResult>(this ReadOnlySpan<T> items, Func<T, TResult> map)
    {
        var results = new TResult[items.Length];
        for (int i = 0; i < results.Length; i++)
            results[i] = map(items[i]);
        return results;
    }

    public static TResult[] Map<T, TResult>(this ReadOnlySpan<T> items, Func<T, int, TResult> map)
    {
        var results = new TResult[items.Length];
        for (int i = 0; i < results.Length; i++)
            results[i] = map(items[i], i);
        return results;
    }

    public static T[] Filter<T>(this ReadOnlySpan<T> items, Func<T, bool> keep)
    {
        var kept = new T[items.Length];
        int count = 0;
        foreach (var item in items)
        {
            if (keep(item))
                kept[count++] = item;
        }
        Array.Resize(ref kept, count);
        return kept;
    }

    public static T[] Flatten<T>(this T[][] parts)
    {
        var all = new T[parts.Sum(part => part.Length)];
        int at = 0;
        foreach (var part in parts)
        {
            Array.Copy(part, 0, all, at, part.Length);
            at += part.Length;
        }
        return all;
    }

    /// <summary>The indices of a few numbers from the largest down, with ties in their own order.</summary>
    public static int[] Descending<T>(T[] sizes)
        where T : IComparable<T>
    {
        int[] order = Indices(sizes.Length);
        for (int i = 1; i < order.Length; i++)
        {
            for (int at = i; at > 0 && sizes[order[at - 1]].CompareTo(sizes[i]) < 0; at--)
                (order[at - 1], order[at]) = (order[at], order[at - 1]);
        }
        return order;
    }

    public static int Sum<T>(this ReadOnlySpan<T> items, Func<T, int> term)
    {
        int sum = 0;
        foreach (var item in items)
            sum = checked(sum + term(item));
        return sum;
    }

    public static long Sum<T>(this ReadOnlySpan<T> items, Func<T, long> term)
    {
        long sum = 0;
        foreach (var item in items)
            sum += term(item);
        return sum;
    }

    public static double Sum<T>(this ReadOnlySpan<T> items, Func<T, double> term)
    {
        double sum = 0;
        foreach (var item in items)
            sum += term(item);
        return sum;
    }

    public static TResult[] Map<T, TResult>(this ImmutableArray<T> items, Func<T, TResult> map) =>
        items.AsSpan().Map(map);

    public static TResult[] Map<T, TResult>(this ImmutableArray<T> items, Func<T, int, TResult> map) =>
        items.AsSpan().Map(map);

    public static T[] Filter<T>(this ImmutableArray<T> items, Func<T, bool> keep) => items.AsSpan().Filter(keep);

    public static int Sum<T>(this ImmutableArray<T> items, Func<T, int> term) => items.AsSpan().Sum(term);

    public static long Sum<T>(this ImmutableArray<T> items, Func<T, long> term) => items.AsSpan().Sum(term);

    public static double Sum<T>(this ImmutableArray<T> items, Func<T, double> term) => items.AsSpan().Sum(term);
}
