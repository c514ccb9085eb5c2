using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>Reads the levels and contrasts of a factor, in its statement or in a function.</summary>
internal static class FactorOptions
{
    private const int LongestRange = 10_000;

    /// <summary>From <c>("a", "b")</c> or <c>c(0, 2:4)</c>.</summary>
    public static ImmutableArray<string> Labels(ExpressionSyntax list)
    {
        List<string> labels = [];
        HashSet<string> seen = [];
        foreach (var item in Constants.List(list))
        {
            foreach (
                string label in item is BinarySyntax { Operator: ":" } range ? Range(range) : [Constants.Label(item)]
            )
            {
                if (!seen.Add(label))
                    throw Reporter.Fail(
                        ModelErrors.Repeated,
                        item.Span,
                        $"`{label}` is listed twice",
                        "keep one of the two"
                    );
                labels.Add(label);
            }
            if (labels.Count > LongestRange)
                throw new DiagnosticException(
                    Limits.Exceeded(
                        list.Span,
                        "the number of labels in this list",
                        labels.Count,
                        LongestRange,
                        "list fewer"
                    )
                );
        }
        return [.. labels];
    }

    /// <summary>With or without R's prefix <c>contr.</c></summary>
    public static ContrastKind Contrasts(ExpressionSyntax value)
    {
        const string Prefix = "contr.";
        var word = Constants.Word(value);
        if (word.Text.Length > Prefix.Length && word.Text.StartsWith(Prefix, StringComparison.Ordinal))
            word = word with { Text = word.Text[Prefix.Length..] };
        return (ContrastKind)Constants.Choice(word, "treatment", "sum", "helmert", "poly");
    }

    private static IEnumerable<string> Range(BinarySyntax range)
    {
        int first = Constants.Whole(range.Left, -1_000_000_000, 1_000_000_000);
        int last = Constants.Whole(range.Right, first - LongestRange, first + LongestRange);
        return Enumerable
            .Range(0, Math.Abs(last - first) + 1)
            .Select(step => Phrases.Number(first + (step * Math.Sign(last - first))));
    }
}
