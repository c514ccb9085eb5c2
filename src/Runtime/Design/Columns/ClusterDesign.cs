using CondInf.Model.Ir;

namespace CondInf.Runtime.Design;

/// <param name="Levels">
/// The sorted labels of the levels that some response uses. The keys of a nested label are joined by a colon.
/// </param>
internal sealed record ClusterDesign(ClusterIr Ir, IReadOnlyList<string> Levels)
{
    /// <summary>
    /// If this is no grouping, but the penalised part of a curve. Those follow all the model's clusters.
    /// </summary>
    public SmoothDesign? Smooth { get; init; }

    /// <summary>It holds the row components of a correlation. Those stand between the model's own and the curves.</summary>
    public bool IsOfRows { get; init; }

    /// <summary>It is one of the model's own clusters.</summary>
    public bool IsGrouping => Smooth is null && !IsOfRows;

    /// <summary>Null for independent levels. Else the levels are all of its own, in its order.</summary>
    public Relationship? Relationship { get; init; }

    /// <summary>How many of the related levels no response uses.</summary>
    public int WithoutRows { get; init; }
}
