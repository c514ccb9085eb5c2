using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Values;

/// <summary>Text that stands where a value is lacking, and so must not become a level unseen.</summary>
internal static class Placeholders
{
    /// <summary>What the reader of workbooks puts for a formula that was saved without its result.</summary>
    public const string Uncalculated = "#UNCALCULATED!";

    /// <summary>The first error of a spreadsheet in a column. It spoils the column for any use.</summary>
    public static Diagnostic? SpreadsheetError(RawColumn raw)
    {
        bool[] isError = Array.ConvertAll(raw.Cells, text => text is not null && IsSpreadsheetError(text));
        if (!isError.AsSpan().Contains(true))
            return null;
        (string place, string cell) = raw.First(code => isError[code]);
        string others = Others(raw, isError);
        if (cell == Uncalculated)
            return DataProblems.Uncalculated.At(
                null,
                $"{place}: the cell has a formula that was never calculated{others}",
                "open the workbook in a spreadsheet program, recalculate it and save it; or write values in place of formulas"
            );
        return DataProblems.StrayText.At(
            null,
            $"{place}: {Quote(cell)} is a spreadsheet's error{Cause(cell)}{others}",
            $"correct the cell, or {StrayText.DeclareMissing(cell)}"
        );
    }

    /// <summary>The first label such as <c>n/a</c>: an error where it can mean nothing else, or else a warning.</summary>
    public static Diagnostic? AmongLabels(RawColumn raw)
    {
        bool[] isLacking = Array.ConvertAll(raw.Cells, text => text is not null && MeansNoValue(text));
        DiagnosticKind kind = DataProblems.PlaceholderLabel;
        if (!isLacking.AsSpan().Contains(true))
        {
            // Beside a plus, a dash is a result.
            bool hasPlus = Array.Exists(raw.Cells, text => text is ['+', ..]);
            isLacking = Array.ConvertAll(raw.Cells, text =>
                text is not null && (MayMeanNoValue(text) || (!hasPlus && IsDashes(text)))
            );
            kind = DataProblems.DoubtfulLabel;
        }
        if (!isLacking.AsSpan().Contains(true))
            return null;
        (string place, string cell) = raw.First(code => isLacking[code]);
        return kind.At(
            null,
            $"{place}: {Quote(cell)} looks like a missing value{Others(raw, isLacking)}, but counts as a level",
            $"correct it, or {StrayText.DeclareMissing(cell)}; if it is a level, declare {Quote(raw.Name)} a `factor`"
        );
    }

    /// <summary>Excel's in any language, such as <c>#REF!</c> and <c>#¿NOMBRE?</c>, and LibreOffice's.</summary>
    private static bool IsSpreadsheetError(string text) =>
        text switch
        {
            ['#', _, _, .., '!' or '?'] => !text.Any(char.IsLower) && text.Any(char.IsLetter),
            ['#', '#', '#', ..] => !text.AsSpan().ContainsAnyExcept('#'),
            ['E', 'r', 'r', ':', '5', _, _] => true,
            _ => text is "#GETTING_DATA" or "#NV" or "#N/D" or "#N/B" or "#I/T" or "#SAKNAS" or "#Н/Д",
        };

    private static string Cause(string error) =>
        error switch
        {
            "#DIV/0!" => " for a division by zero",
            "#REF!" => " for a formula that refers to a deleted cell",
            "#VALUE!" => " for a formula with a value of the wrong type",
            "#NAME?" => " for a formula with an unknown name",
            "#NUM!" => " for a formula without a finite result",
            "#SPILL!" => " for a formula whose results have no room",
            ['#', '#', ..] => " for a column too narrow to show its value",
            _ => "",
        };

    private static bool MeansNoValue(string text) =>
        text.Length <= 6
        && text.ToUpperInvariant()
            is "N/A"
                or "N.A."
                or "N.A"
                or "N. A."
                or "#N/A"
                or "<NA>"
                or "N.D."
                or "N/D"
                or "?"
                or "??"
                or "???";

    /// <summary><c>Na</c> is sodium, and <c>ND</c> a state.</summary>
    private static bool MayMeanNoValue(string text) =>
        text is "NA" or "na" or "NaN" or "NAN" or "nan" or "NULL" or "Null" or "null" or "." or ".." or "..." or "\\N"
        || text.Equals("missing", StringComparison.OrdinalIgnoreCase);

    private static bool IsDashes(string text) => !text.AsSpan().ContainsAnyExcept("-\u2013\u2014");

    private static string Others(RawColumn raw, bool[] isMarked)
    {
        int rows = 0;
        for (int cell = 0; cell < isMarked.Length; cell++)
            rows += isMarked[cell] ? raw.Counts[cell] : 0;
        return rows > 1 ? $" ({Count(rows, "such row")} in all)" : "";
    }
}
