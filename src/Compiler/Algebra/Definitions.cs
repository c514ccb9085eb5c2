namespace CondInf.Compiler.Algebra;

/// <summary>A checked declaration.</summary>
/// <param name="Text">As written, block and all. It decides the generated code, and so keys the cache.</param>
/// <param name="Span">Its name in the declaration.</param>
internal abstract record Definition(string Name, string Text, SourceSpan Span, bool IsBuiltIn);

/// <summary>A family, in terms of y, μ, λ and its shape. The log density is <c>Value + Normaliser</c>.</summary>
/// <param name="Value">-d / 2λ, or for a family without a deviance all of its log density.</param>
/// <param name="Information">Null to derive it from the deviance.</param>
internal sealed record FamilyDefinition(
    FamilyIr Ir,
    Node Value,
    Node Normaliser,
    Node? Information,
    double? Dispersion,
    string DefaultLink,
    string Text,
    SourceSpan Span,
    bool IsBuiltIn
) : Definition(Ir.Name, Text, Span, IsBuiltIn)
{
    /// <summary>All that it declares. The first is the shape of <see cref="Ir"/>.</summary>
    public ImmutableArray<ParameterIr> Parameters { get; init; } = [];

    public DistributionFunction? Distribution { get; init; }

    /// <summary>E[y], where that is not μ.</summary>
    public Node? Mean { get; init; }
}

/// <summary>log P(Y ≤ y) and log P(Y &gt; y).</summary>
/// <param name="Text">Its clauses. They are no part of the family's own text, as no plain kernel uses them.</param>
internal sealed record DistributionFunction(Node LogCdf, Node LogSurvival, string Text);

/// <param name="Function">In terms of μ.</param>
/// <param name="Inverse">In terms of η.</param>
internal sealed record LinkDefinition(
    string Name,
    Interval Domain,
    Node Function,
    Node Inverse,
    string Text,
    SourceSpan Span,
    bool IsBuiltIn
) : Definition(Name, Text, Span, IsBuiltIn);

/// <summary>The law of a mixture's scale: a log density of s, or else atoms.</summary>
internal sealed record ScaleLawDefinition(
    string Name,
    ImmutableArray<ParameterIr> Parameters,
    Node? LogDensity,
    ImmutableArray<Atom> Atoms,
    string Text,
    SourceSpan Span,
    bool IsBuiltIn
) : Definition(Name, Text, Span, IsBuiltIn);

internal sealed record Atom(Node Scale, Node Probability);

/// <summary>A family with a link: what one kernel is made from.</summary>
/// <param name="Means">The open interval of means that both allow.</param>
/// <param name="Range">Its image under the link.</param>
internal sealed record Pairing(FamilyDefinition Family, LinkDefinition Link, Interval Means, Interval Range)
{
    /// <summary>Where a fault in the pair is shown: at the user's own part of it.</summary>
    public SourceSpan Span => Family.IsBuiltIn && !Link.IsBuiltIn ? Link.Span : Family.Span;
}

internal static class Ranges
{
    public static Interval Real => new(double.NegativeInfinity, double.PositiveInfinity);

    public static Interval Positive => new(0, double.PositiveInfinity);
}
