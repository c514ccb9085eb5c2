using CondInf.Model.Ir;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>The steps of a search, and the problem with the graph where it ended.</summary>
/// <param name="Method">Whose likelihood the criterion uses.</param>
internal sealed record GraphPath(
    MethodIr Method,
    ImmutableArray<GraphStep> Steps,
    ImmutableArray<(string First, string Second)> Edges,
    Problem Selected,
    ImmutableArray<Diagnostic> Warnings
);
