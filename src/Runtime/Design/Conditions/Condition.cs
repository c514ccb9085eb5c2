namespace CondInf.Runtime.Design;

/// <summary>Tests that all hold on just these rows: a category, a cell, or the tail of a number within one.</summary>
internal sealed record Condition(ValueTest[] Tests, int[] Rows)
{
    /// <summary>Brackets keep a long chain of conditions within the compiler's limit on depth.</summary>
    private const int LongestChain = 100;

    public string Words => string.Join(" and ", Tests.Select(test => test.Words));

    /// <summary>The expression that holds where none of some conditions does, if a model file can write it.</summary>
    public static string? NoneOf(Condition[] conditions)
    {
        if (conditions.SelectMany(condition => condition.Tests).Any(test => test.Literal is null))
            return null;
        string[] parts =
        [
            .. conditions
                .GroupBy(condition =>
                    condition.Tests is [{ Ordering: Ordering.Equal } only] ? only.Variable.Text : (object)condition
                )
                .Select(alike => Negation([.. alike])),
        ];
        return string.Join(
            " & ",
            parts.Length <= LongestChain
                ? parts
                : parts.Chunk(LongestChain).Select(chain => $"({string.Join(" & ", chain)})")
        );
    }

    /// <param name="alike">One condition, or several categories of one variable.</param>
    private static string Negation(Condition[] alike) =>
        alike switch
        {
            [{ Tests: [var only] }] => only.NegatedCode,
            [var cell] => $"!({string.Join(" & ", cell.Tests.Select(test => test.Code))})",
            _ =>
                $"!({alike[0].Tests[0].Variable.Text} %in% c({string.Join(", ", alike.Select(category => category.Tests[0].Literal))}))",
        };
}
