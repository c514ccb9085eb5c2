namespace CondInf.Runtime.Structure;

/// <summary>
/// Row by row, between a tile and a table in which each row names its own line, and perhaps its own place in that line.
/// </summary>
internal static class Indexed
{
    /// <summary>sums[line · stride] += a · b</summary>
    public static void AddTransposeProduct(
        ReadOnlySpan<int> lines,
        int stride,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> sums
    )
    {
        for (int i = 0; i < lines.Length; i++)
            sums[lines[i] * stride] += a[i] * b[i];
    }

    public static void AddTransposeProduct(
        ReadOnlySpan<int> lines,
        int stride,
        ReadOnlySpan<int> places,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Span<double> sums
    )
    {
        for (int i = 0; i < lines.Length; i++)
            sums[(lines[i] * stride) + places[i]] += a[i] * b[i];
    }

    /// <summary>target += factor · values[line · stride] · column</summary>
    public static void AddProduct(
        ReadOnlySpan<int> lines,
        int stride,
        double factor,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> column,
        Span<double> target
    )
    {
        for (int i = 0; i < lines.Length; i++)
            target[i] += factor * values[lines[i] * stride] * column[i];
    }

    public static void AddProduct(
        ReadOnlySpan<int> lines,
        int stride,
        ReadOnlySpan<int> places,
        double factor,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> column,
        Span<double> target
    )
    {
        for (int i = 0; i < lines.Length; i++)
            target[i] += factor * values[(lines[i] * stride) + places[i]] * column[i];
    }
}
