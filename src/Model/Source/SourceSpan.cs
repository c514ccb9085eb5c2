namespace CondInf.Model.Diagnostics;

/// <summary>A stretch of a model file, in UTF-16 code units.</summary>
internal sealed record SourceSpan(SourceText Source, int Start, int Length)
{
    public int End => Start + Length;

    public string Text => Source.Text.Substring(Start, Length);
}
