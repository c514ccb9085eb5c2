namespace CondInf.Lsp.Documents;

/// <summary>The stretch in which two texts differ.</summary>
internal sealed record Change(SourceText After, int Start, int OldEnd, int NewEnd)
{
    public static Change Between(SourceText before, SourceText after)
    {
        var a = before.Text;
        var b = after.Text;
        int start = a.AsSpan().CommonPrefixLength(b);
        int tail = 0;
        while (tail < Math.Min(a.Length, b.Length) - start && a[^(tail + 1)] == b[^(tail + 1)])
            tail++;
        return new(after, start, a.Length - tail, b.Length - tail);
    }

    /// <summary>Where a span of the earlier text now stands; null if the change has touched its text.</summary>
    public SourceSpan? Follow(SourceSpan span) =>
        span.End <= Start ? span with { Source = After }
        : span.Start >= OldEnd ? new(After, span.Start + NewEnd - OldEnd, span.Length)
        : Moved(span);

    /// <summary>
    /// One change may stand for many small ones, as after formatting. Then the span is at the same occurrence of its
    /// text.
    /// </summary>
    private SourceSpan? Moved(SourceSpan span)
    {
        var before = Occurrences(span.Source.Text, span.Text);
        var after = Occurrences(After.Text, span.Text);
        return before.Count == after.Count && before.IndexOf(span.Start) is >= 0 and var rank
            ? new(After, after[rank], span.Length)
            : null;
    }

    private static List<int> Occurrences(string text, string part)
    {
        List<int> found = [];
        for (int at = -1; part.Length > 0 && (at = text.IndexOf(part, at + 1, StringComparison.Ordinal)) >= 0; )
            found.Add(at);
        return found;
    }
}
