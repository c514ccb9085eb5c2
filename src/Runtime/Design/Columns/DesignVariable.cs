using CondInf.Data;

namespace CondInf.Runtime.Design;

/// <summary>
/// A variable of the fixed part as the data has it, before any coding: numbers or labels for each row.
/// </summary>
/// <param name="Label">Of the formula's variable that it stands for, such as <c>log(x)</c>.</param>
/// <param name="Text">How a condition names it, such as <c>x</c>.</param>
internal sealed record DesignVariable(string Label, string Text, ColumnKind Kind, double[]? Numbers, Labels? Labels)
{
    public DesignVariable On(RowSet rows) =>
        this with
        {
            Numbers = Numbers is null ? null : rows.Take(Numbers),
            Labels = Labels is null ? null : Labels with { Codes = rows.Take(Labels.Codes) },
        };
}
