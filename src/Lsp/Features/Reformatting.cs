namespace CondInf.Lsp.Features;

internal static class Reformatting
{
    /// <summary>Whole lines from the first that differs to the last; none while the file does not parse.</summary>
    public static TextEdit[] Edits(DocumentAnalysis analysis)
    {
        var source = analysis.Source;
        if (!analysis.Syntax.Diagnostics.IsEmpty)
            return [];
        string formatted = Formatter.Format(source);
        if (formatted == source.Text)
            return [];
        var change = Change.Between(source, new(source.Path, formatted));
        int start = source.LineStart(source.Locate(change.Start).Line);
        int end = source.OffsetOf(new(source.Locate(change.OldEnd).Line + 1, 0));
        return [new(source.Between(start, end).Range(), formatted[start..(change.NewEnd + end - change.OldEnd)])];
    }
}
