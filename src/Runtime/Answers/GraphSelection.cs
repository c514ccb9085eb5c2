using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>The graph that a search chose, with its fit.</summary>
/// <param name="Method">Whose likelihood the criterion uses.</param>
/// <param name="Selected">The model fitted with the selected graph.</param>
internal sealed record GraphSelection(
    MethodIr Method,
    ImmutableArray<GraphStep> Steps,
    ImmutableArray<(string First, string Second)> Edges,
    Analysis Selected,
    ImmutableArray<Diagnostic> Warnings
);
