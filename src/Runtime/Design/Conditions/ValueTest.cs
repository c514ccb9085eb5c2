using CondInf.Data;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;

namespace CondInf.Runtime.Design;

internal enum Ordering
{
    Equal,
    AtMost,
    AtLeast,
}

/// <summary>A variable compared with the value that it has in one row.</summary>
internal sealed record ValueTest(DesignVariable Variable, Ordering Ordering, int Row)
{
    /// <summary>The value as a model file writes it; null for a label that no quotes can hold.</summary>
    public string? Literal =>
        Variable.Kind switch
        {
            ColumnKind.Logical => Value == 0 ? "FALSE" : "TRUE",
            ColumnKind.Date => $"\"{DateText.Format(Value)}\"",
            ColumnKind.Number when Label is null || Math.Abs(Value) < 1e15 => Phrases.Number(Value),
            _ => Label!.Any(char.IsControl) ? null
            : !Label!.Contains('"') ? $"\"{Label}\""
            : !Label.Contains('\'') ? $"'{Label}'"
            : null,
        };

    public string Words =>
        $"{Phrases.Quote(Variable.Text.Replace("`", "", StringComparison.Ordinal))} {(Ordering == Ordering.Equal ? "=" : Operator)} "
        + (Label is null ? Literal!.Trim('"') : Phrases.Quote(Label));

    public string Code => $"{Variable.Text} {Operator} {Literal}";

    public string NegatedCode =>
        Ordering switch
        {
            Ordering.Equal => $"{Variable.Text} != {Literal}",
            Ordering.AtMost => $"{Variable.Text} > {Literal}",
            Ordering.AtLeast => $"{Variable.Text} < {Literal}",
        };

    private string Operator =>
        Ordering switch
        {
            Ordering.Equal => "==",
            Ordering.AtMost => "<=",
            Ordering.AtLeast => ">=",
        };

    private string? Label => Variable.Labels?.Levels[Variable.Labels.Codes[Row]];

    private double Value => Variable.Numbers?[Row] ?? Variable.Labels!.Values[Variable.Labels.Codes[Row]];
}
