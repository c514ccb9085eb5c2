using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>
/// Reads an ordinal response as the numbers from one. A null result means that an error has been reported.
/// </summary>
internal static class OrderedCategories
{
    private const int MaxCategories = 100;

    public static Observed? Read(ResponseIr response, Input input, RowSet used, double[]? weights, Findings findings)
    {
        Labels labels = input.Series.ToLabels();
        int[] codes = used.Take(labels.Codes);
        var isUsed = new bool[labels.Levels.Length];
        Scans.MarkUsed(codes, isUsed);
        bool isListed = input.Series.Declaration is { Levels.IsEmpty: false };
        int[] order = Indices(isUsed.Length).Filter(level => isListed || isUsed[level]);
        string[] names = order.Map(level => labels.Levels[level]);
        if (!isListed && Array.TrueForAll(order, level => double.IsFinite(labels.Values[level])))
            Array.Sort(order.Map(level => labels.Values[level]), order);
        else if (!isListed && !HasOwnOrder(input.Series, names))
            return Refuse(
                ResponseProblems.NoOrder,
                $"the labels of {Quote(response.Name)} have no order: {List(names)}",
                $"list them from lowest to highest, as in `factor {input.Expression.Span.Text} levels ({string.Join(", ", names.Take(8).Select(name => $"\"{name}\""))})`"
            );

        if (order.Filter(level => !isUsed[level]) is [_, ..] empty)
            return Refuse(
                ResponseProblems.BadCategories,
                $"{Quote(response.Name)} has no rows in {List(empty.Map(level => labels.Levels[level]))}",
                "take the empty category out of `levels`"
            );
        if (order.Length is < 2 or > MaxCategories)
            return Refuse(
                ResponseProblems.BadCategories,
                $"{Quote(response.Name)} has {Count(order.Length, "distinct value")}, and an ordinal response needs from 2 to {MaxCategories}",
                order.Length < 2
                    ? "check the data, and any `where`"
                    : "group the values with `cut`, or choose a continuous family"
            );

        var ranks = new double[isUsed.Length];
        for (int rank = 0; rank < order.Length; rank++)
            ranks[order[rank]] = rank + 1;
        return new Observed(Series.Lookup(codes, ranks), weights)
        {
            Categories = order.Map(level => labels.Levels[level]),
        };

        Observed? Refuse(DiagnosticKind kind, string message, string cure)
        {
            findings.Add(kind, input.Expression.Span, message, cure);
            return null;
        }
    }

    /// <summary>
    /// The intervals of <c>cut</c> have one, and so has a file's factor unless it just follows the alphabet.
    /// </summary>
    private static bool HasOwnOrder(Series series, string[] names) =>
        series.IsFactor
        && series.Declaration?.Reference is null
        && (
            series.Source is { IsFactor: true }
                ? !names.SequenceEqual(names.Order(StringComparer.OrdinalIgnoreCase))
                : series.Source is null && Array.TrueForAll(names, name => name is ['(' or '[', .., ')' or ']'])
        );
}
