using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

/// <summary>The <c>reshape</c> statement: each row of the file becomes one for each label.</summary>
/// <param name="Key">The new column of the labels.</param>
/// <param name="Labels">As written.</param>
/// <param name="Unit">The new column that numbers the rows of the file, if there is one.</param>
internal sealed record ReshapeIr(
    ImmutableArray<StackIr> Stacks,
    string Key,
    ImmutableArray<string> Labels,
    string? Unit,
    SourceSpan Span
);

/// <summary>A new column, with the wide one that it takes for each label.</summary>
internal sealed record StackIr(string Name, ImmutableArray<NameExpression> Columns);
