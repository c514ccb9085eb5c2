using CondInf.Data;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <summary>The levels that a <c>by</c> makes of the rows. Without keys, all rows are one level.</summary>
internal static class Grouping
{
    /// <summary>Stands between the labels of a level's keys, where a colon might be part of one.</summary>
    private const char Separator = '\u001F';

    /// <summary>Null if an error has been reported.</summary>
    public static Labels? Of(ReadOnlySpan<DataExpression> keys, Evaluator evaluator)
    {
        Labels? levels = null;
        foreach (DataExpression key in keys)
        {
            if (evaluator.Evaluate(key) is not { Labels: { } own } series)
                return null;
            evaluator.ReportPlaceholder(key, series);
            levels = levels is null ? own : LabelOperations.Join(levels, own, (a, b) => a + Separator + b);
        }
        return levels ?? LabelOperations.Constant("", evaluator.Rows.Count);
    }

    public static string Shown(string level) => level.Replace(Separator, ':');

    /// <summary>For each level, its rows on which <paramref name="values"/> has one, in order.</summary>
    public static int[][] Rows(Labels levels, double[] values)
    {
        var counts = new int[levels.Levels.Length];
        for (int row = 0; row < values.Length; row++)
        {
            if (levels.Codes[row] >= 0 && !double.IsNaN(values[row]))
                counts[levels.Codes[row]]++;
        }
        int[][] rows = Array.ConvertAll(counts, count => new int[count]);
        for (int row = values.Length - 1; row >= 0; row--)
        {
            if (levels.Codes[row] is >= 0 and var level && !double.IsNaN(values[row]))
                rows[level][--counts[level]] = row;
        }
        return rows;
    }
}
