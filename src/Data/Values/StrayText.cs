using CondInf.Model.Diagnostics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Values;

/// <summary>Tells measurements that some text has spoilt from categories, some of which are numbers.</summary>
internal static class StrayText
{
    /// <summary>More distinct numbers than this are measurements.</summary>
    private const int MaxNumberedCategories = 10;

    /// <summary>More distinct values like <c>12 kg</c> than this are measurements.</summary>
    private const int MaxDecoratedCategories = 20;

    public static string DeclareMissing(string text) =>
        $"add `missing = (\"{Printable(text)}\")` to the `data` statement";

    public static Diagnostic Infinite(string place, string text) =>
        DataProblems.Infinite.At(null, $"{place}: {Quote(text)} is infinite", $"correct it, or {DeclareMissing(text)}");

    public static Diagnostic Among(RawColumn raw, Reading reading, string kind)
    {
        var (place, cell) = raw.First(cell => double.IsNaN(reading.Values[cell]));
        return DataProblems.StrayText.At(
            null,
            $"{place}: {Quote(cell)} is not {kind}, as most of the column is",
            Cure(raw, cell)
        );
    }

    public static Diagnostic? AmongNumbers(RawColumn raw, Reading numbers)
    {
        int distinct = 0,
            texts = 0,
            decorated = 0;
        bool fractions = false,
            placeholders = false,
            words = false;
        for (int cell = 0; cell < raw.Cells.Length; cell++)
        {
            if (raw.Cells[cell] is not { } text)
                continue;
            if (!double.IsNaN(numbers.Values[cell]))
            {
                distinct++;
                fractions |= !double.IsInteger(numbers.Values[cell]);
                continue;
            }
            texts++;
            decorated += IsDecoratedNumber(text) ? 1 : 0;
            placeholders |= numbers.ReadRows > 0 && IsPlaceholder(text);
            words |= !IsRange(text);
        }
        bool mostlyNumbers = distinct >= texts || numbers.ReadRows > numbers.FailedRows;
        bool measurements =
            (mostlyNumbers && (distinct > MaxNumberedCategories || fractions || placeholders))
            || (decorated > 0 && distinct + decorated > Math.Max(MaxDecoratedCategories, texts - decorated));
        if (!measurements && !(mostlyNumbers && words))
            return null;

        var (place, stray) = raw.First(cell =>
            double.IsNaN(numbers.Values[cell]) && (measurements || !IsRange(raw.Cells[cell]!))
        );
        string more = numbers.FailedRows > 1 ? $" (nor are {Count(numbers.FailedRows - 1)} more)" : "";
        string cure = Cure(raw, stray);
        return measurements
            ? DataProblems.StrayText.At(
                null,
                $"{place}: {Quote(stray)} is not a number{more}, in a column that looks like measurements",
                cure
            )
            : DataProblems.MixedColumn.At(
                null,
                $"{place}: {Quote(stray)} is not a number, so the column is used as categories",
                cure
            );
    }

    private static string Cure(RawColumn raw, string stray) =>
        (
            IsDecoratedNumber(stray) && stray[0] is not ('<' or '>')
                ? "write it as a plain number, with no unit or brackets and any minus in front"
                : $"correct it, or {DeclareMissing(stray)}"
        ) + $"; if the values are categories, declare {Quote(raw.Name)} a `factor`";

    /// <summary>A class such as <c>3+</c>, <c>&gt;5</c>, <c>4-6</c> or <c>2b</c>.</summary>
    private static bool IsRange(string text) => text.TrimStart('<', '>', '=', '≤', '≥', ' ') is [>= '0' and <= '9', ..];

    /// <summary>
    /// What people and spreadsheets put for a value that they lack, or that is below a limit of detection.
    /// </summary>
    private static bool IsPlaceholder(string text) =>
        text is ['#' or '.', ..] or ['<', '0', '.' or ',', ..] or ['<', ' ', '0', '.' or ',', ..]
        || string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant()
            is ""
                or "NA"
                or "ND"
                or "NAN"
                or "NULL"
                or "MISSING"
                or "UNKNOWN"
                or "LOD"
                or "LOQ"
                or "BDL";

    /// <summary>One number with a unit, a currency or an accountant's minus.</summary>
    private static bool IsDecoratedNumber(string text)
    {
        var rest = text.AsSpan().TrimStart("(<>~$€£¥-\u2212 ");
        var unit = rest.TrimStart("0123456789., ");
        return rest is [>= '0' and <= '9', ..] && !unit.ContainsAnyInRange('0', '9');
    }
}
