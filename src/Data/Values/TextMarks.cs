namespace CondInf.Data.Values;

/// <summary>
/// The apostrophe that marks a cell of a CSV file as text. It keeps a spreadsheet from taking <c>-ve</c> for a formula,
/// and us from taking the labels <c>01</c> and <c>NA</c> for a number and a missing value.
/// </summary>
internal static class TextMarks
{
    public const char Mark = '\'';

    /// <summary>Text that already has the mark needs another, so that reading takes off only ours.</summary>
    public static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        text.TrimStart(Mark).TrimStart() is ['=' or '+' or '-' or '@', ..];

    public static string WithoutFormulaMark(string cell) =>
        cell is [Mark, ..] && LooksLikeFormula(cell) ? cell[1..].TrimStart() : cell;

    /// <summary>Whether labels, written as they are, would be read back as something else.</summary>
    public static bool WouldBeRetyped(string[] labels) =>
        Array.Exists(labels, label => Conventions.UsualMissingCodes.Contains(label))
        || Array.TrueForAll(labels, label => ColumnTyping.SpellsAValue(label));

    /// <summary>Takes the marks off a column's cells, and says whether they made all of it text.</summary>
    public static bool Remove(string?[] cells)
    {
        for (int i = 0; i < cells.Length; i++)
            cells[i] = cells[i] is { } cell ? WithoutFormulaMark(cell) : null;
        bool isText =
            Array.TrueForAll(cells, cell => cell is null or [Mark, _, ..])
            && Array.Exists(cells, cell => cell is not null)
            && WouldBeRetyped([.. cells.OfType<string>().Select(cell => cell[1..])]);
        for (int i = 0; isText && i < cells.Length; i++)
            cells[i] = cells[i]?[1..];
        return isText;
    }
}
