using CondInf.Data;

namespace CondInf.Runtime.Design;

/// <summary>Comparing, joining and choosing among labels.</summary>
internal static class LabelOperations
{
    public static Labels Constant(string text, int rows) => new(new int[rows], [Spellings.Tidy(text)], [double.NaN]);

    /// <summary>A number for each row of either side, equal where the labels are.</summary>
    public static (double[] Left, double[] Right) Align(Labels left, Labels right)
    {
        Dictionary<string, double> numbers = [];
        double NumberOf(string level) => numbers.TryAdd(level, numbers.Count) ? numbers.Count - 1 : numbers[level];
        return (
            Series.Lookup(left.Codes, Array.ConvertAll(left.Levels, NumberOf)),
            Series.Lookup(right.Codes, Array.ConvertAll(right.Levels, NumberOf))
        );
    }

    /// <summary>The numbers that the labels spell. One that spells none, as <c>3+</c>, equals no number.</summary>
    public static double[] Spelt(Labels labels) =>
        Series.Lookup(
            labels.Codes,
            Array.ConvertAll(labels.Values, value => double.IsNaN(value) ? double.PositiveInfinity : value)
        );

    public static Labels Choose(double[] condition, Labels yes, Labels no)
    {
        var codes = new int[condition.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            codes[row] =
                double.IsNaN(condition[row]) ? Gaps.ToCode(condition[row])
                : condition[row] != 0 ? yes.Codes[row]
                : no.Codes[row] < 0 ? no.Codes[row]
                : yes.Levels.Length + no.Codes[row];
        }
        string?[] levels = [.. yes.Levels, .. no.Levels];
        var used = new bool[levels.Length];
        Scans.MarkUsed(codes, used);
        var values = new double[levels.Length];
        for (int level = 0; level < levels.Length; level++)
        {
            values[level] = Value(levels[level]!);
            levels[level] = used[level] ? levels[level] : null;
        }
        return Labels.Sorted(codes, levels, values);
    }

    /// <summary>The pairs that occur, ordered by the outer label and then the inner.</summary>
    public static Labels Join(Labels outer, Labels inner, Func<string, string, string> name)
    {
        Dictionary<long, int> seen = [];
        long width = inner.Levels.Length;
        var codes = new int[outer.Codes.Length];
        for (int row = 0; row < codes.Length; row++)
        {
            int a = outer.Codes[row];
            int b = inner.Codes[row];
            if (a < 0 || b < 0)
                codes[row] = a == Labels.Missing || b == Labels.Missing ? Labels.Missing : Math.Min(a, b);
            else if (!seen.TryGetValue((a * width) + b, out codes[row]))
                seen.Add((a * width) + b, codes[row] = seen.Count);
        }
        long[] pairs = [.. seen.Keys];
        Array.Sort(pairs);
        var map = new int[pairs.Length];
        var names = new string[pairs.Length];
        for (int level = 0; level < pairs.Length; level++)
        {
            map[seen[pairs[level]]] = level;
            names[level] = name(outer.Levels[pairs[level] / width], inner.Levels[pairs[level] % width]);
        }
        Labels.Renumber(codes, map, codes);
        return new Labels(codes, names, Array.ConvertAll(names, _ => double.NaN));
    }

    /// <summary>The level of that text, or else the only one of that value; -1 if there is none.</summary>
    public static int Find(Labels labels, string text)
    {
        int exact = Array.IndexOf(labels.Levels, Spellings.Tidy(text));
        double value =
            text is "TRUE" or "true" ? 1
            : text is "FALSE" or "false" ? 0
            : Value(text);
        return exact >= 0 || double.IsNaN(value) || labels.Values.AsSpan().Count(value) != 1
            ? exact
            : Array.IndexOf(labels.Values, value);
    }

    /// <summary>The number that a label spells, or NaN.</summary>
    public static double Value(string text) =>
        double.TryParse(
            text,
            System.Globalization.NumberStyles.Float,
            System.Globalization.CultureInfo.InvariantCulture,
            out double value
        ) && double.IsFinite(value)
            ? value
            : double.NaN;
}
