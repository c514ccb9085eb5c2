namespace CondInf.Data;

/// <summary>A category for each row.</summary>
/// <param name="Codes">Each row's index into <paramref name="Levels"/>; negative where it has none.</param>
/// <param name="Levels">Distinct, in the order that the file declares; else sorted by value if all have one, or by code point.</param>
/// <param name="Values">The number, logical or date that each level spells, or NaN.</param>
internal sealed record Labels(int[] Codes, string[] Levels, double[] Values)
{
    public const int Missing = -1;

    /// <summary>Sorts and merges the levels, and rewrites the codes in place. A null level becomes missing.</summary>
    public static Labels Sorted(int[] codes, string?[] levels, double[] values)
    {
        List<int> order = [];
        bool byValue = true;
        for (int level = 0; level < levels.Length; level++)
        {
            if (levels[level] is null)
                continue;
            order.Add(level);
            byValue &= !double.IsNaN(values[level]);
        }
        order.Sort(
            (a, b) =>
                byValue && values[a] != values[b]
                    ? values[a].CompareTo(values[b])
                    : CompareCodePoints(levels[a]!, levels[b]!)
        );

        var renumbered = new int[levels.Length];
        Array.Fill(renumbered, Missing);
        List<string> sorted = [];
        List<double> sortedValues = [];
        foreach (int level in order)
        {
            if (sorted.Count == 0 || sorted[^1] != levels[level])
            {
                sorted.Add(levels[level]!);
                sortedValues.Add(values[level]);
            }
            renumbered[level] = sorted.Count - 1;
        }
        Renumber(codes, renumbered, codes);
        return new Labels(codes, [.. sorted], [.. sortedValues]);
    }

    /// <summary>Maps each code that stands for a level, and copies the others.</summary>
    public static void Renumber(ReadOnlySpan<int> codes, int[] map, Span<int> result)
    {
        for (int i = 0; i < codes.Length; i++)
            result[i] = codes[i] < 0 ? codes[i] : map[codes[i]];
    }

    private static int CompareCodePoints(string a, string b)
    {
        int same = a.AsSpan().CommonPrefixLength(b);
        return same == a.Length || same == b.Length ? a.Length - b.Length : Rank(a[same]) - Rank(b[same]);

        // Surrogates stand for code points above all the others.
        static int Rank(char unit) => char.IsSurrogate(unit) ? unit + 0x10000 : unit;
    }
}
