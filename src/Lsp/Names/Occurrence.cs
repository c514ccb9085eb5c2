using CondInf.Lsp.Files;

namespace CondInf.Lsp.Names;

internal enum Role
{
    Keyword,
    Clause,
    Option,
    Choice,
    Method,
    Function,
    Constant,
    Family,
    Link,
    Distribution,

    /// <summary>A column or a <c>let</c> of the model.</summary>
    Variable,

    /// <summary>A variable where it groups the rows.</summary>
    Cluster,

    /// <summary>A name in the mathematics of a declaration.</summary>
    Local,

    /// <summary>Of a family or a distribution, also where a model gives its value.</summary>
    Parameter,

    /// <summary>A name that a curve estimates.</summary>
    Predictor,

    /// <summary>What a study varies.</summary>
    Setting,
}

/// <summary>A word of a file, with what it means there.</summary>
/// <param name="Home">
/// The name in its definition, in whichever file. Null for a column, and for the language's own words.
/// </param>
internal sealed record Occurrence(SourceSpan Span, string Name, Role Role, SourceSpan? Home = null)
{
    public bool IsDefinition => Span == Home;

    public bool IsVariable => Role is Role.Variable or Role.Cluster;

    public bool IsDeclared => Role is Role.Family or Role.Link or Role.Distribution;

    /// <summary>The word that starts its declaration.</summary>
    public string Keyword => Role.ToString().ToLowerInvariant();

    /// <summary>Each analysis reads its imports afresh, so a definition is known by its path and place.</summary>
    public bool IsSameAs(Occurrence other) =>
        (Home, other.Home) switch
        {
            ({ } a, { } b) => a.Start == b.Start && FileOf(a) == FileOf(b),
            (null, null) => Name == other.Name
                && (Role == other.Role || (IsVariable && other.IsVariable))
                && Span.Source == other.Span.Source,
            _ => false,
        };

    private static string FileOf(SourceSpan span) =>
        PreludeFiles.Holds(span.Source) ? span.Source.Path : Path.GetFullPath(span.Source.Path);
}
