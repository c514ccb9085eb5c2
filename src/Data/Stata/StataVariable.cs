namespace CondInf.Data.Stata;

internal enum StataType
{
    Text,

    /// <summary>A strL: the row holds a key to text that follows the data.</summary>
    LongText,
    Byte,
    Int,
    Long,
    Float,
    Double,

    /// <summary>A view of a variable in another frame, which has no values here.</summary>
    Alias,
}

/// <param name="Offset">Where it starts in a row.</param>
/// <param name="Format">Its display format, which alone shows that a number is a date.</param>
/// <param name="LabelSet">The name of its value labels; empty if it has none.</param>
internal sealed record StataVariable(
    string Name,
    StataType Type,
    int Offset,
    int Width,
    string Format,
    string LabelSet
);
