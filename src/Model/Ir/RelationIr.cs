using System.Text.Json.Serialization;
using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

internal enum RelationKind
{
    Pedigree,
    Tree,
    Kinship,
}

/// <summary>The file that gives the matrix A of a cluster whose components have the covariance Σ ⊗ A.</summary>
/// <param name="Path">As written: relative to the model file.</param>
internal sealed record RelationIr(RelationKind Kind, string Path, SourceSpan Span)
{
    /// <summary>The options of <c>normal</c>, in the order of their kinds.</summary>
    public static ImmutableArray<string> Options { get; } = ["pedigree", "tree", "kinship"];

    /// <summary>The file that the path is relative to, where that is not the one that it was written in.</summary>
    [JsonIgnore]
    public string? Origin { get; init; }

    public string Option => Options[(int)Kind];

    public string Noun => Kind == RelationKind.Kinship ? "kinship matrix" : Option;

    /// <summary>The path from the current folder.</summary>
    public string Location => DataIr.Locate(Path, Origin ?? Span.Source.Path);
}
