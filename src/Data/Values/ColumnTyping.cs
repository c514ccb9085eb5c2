using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Data.Values;

/// <summary>Decides, from all of its distinct cells, whether a column holds numbers, logicals, dates, times or text.</summary>
internal static class ColumnTyping
{
    public static TableColumn Type(RawColumn raw, Conventions conventions)
    {
        var (numbers, mark, doubt) = ReadNumbers(raw, conventions);
        for (int cell = 0; cell < raw.Cells.Length; cell++)
        {
            if (conventions.IsMissing(numbers.Values[cell]))
                raw.Cells[cell] = null;
        }
        if (numbers.IsComplete)
            return Finish(raw, ColumnKind.Number, numbers, doubt ?? Infinity(raw, numbers), (text, _) =>
                mark == ',' ? text.Replace(".", "").Replace(',', '.') : text
            );

        Reading logicals = raw.Read(ParseLogical);
        if (logicals.IsComplete)
            return Finish(raw, ColumnKind.Logical, logicals, null, (_, value) => value == 1 ? "TRUE" : "FALSE");

        var (dates, order) = ReadDates(raw, conventions.Settings.Dates);
        if (dates.IsComplete)
        {
            // Dates are labelled alike however they were written, unless that would merge labels such as 1.1.10 and
            // 01.1.10.
            bool respell =
                order is null
                && dates.Values.Where(double.IsFinite).Distinct().Count()
                    == raw.Cells.OfType<string>().Distinct().Count();
            return Finish(raw, ColumnKind.Date, dates, order, (text, value) => respell ? DateText.Format(value) : text);
        }

        Reading times = raw.Read(TimeText.Parse);
        if (times.IsComplete && !AreDilutions(raw))
            return Finish(raw, ColumnKind.Number, times, AssumedHours(raw), (text, _) => text) with { IsTime = true };

        Diagnostic? spoilt = Placeholders.SpreadsheetError(raw);
        if (spoilt is not null)
            doubt = spoilt;
        else if (dates.ReadRows > dates.FailedRows)
            doubt = StrayText.Among(raw, dates, "a date");
        else if (logicals.ReadRows > logicals.FailedRows)
            doubt = StrayText.Among(raw, logicals, "TRUE or FALSE");
        else if (times.ReadRows > times.FailedRows && !AreDilutions(raw))
            doubt = StrayText.Among(raw, times, "a time");
        else
            doubt = StrayText.AmongNumbers(raw, numbers);
        return FinishText(raw, numbers, doubt, spoilt);
    }

    /// <summary>A column that the file declares to be text, whatever its cells spell.</summary>
    public static TableColumn AsText(RawColumn raw)
    {
        Diagnostic? spoilt = Placeholders.SpreadsheetError(raw);
        return FinishText(raw, raw.Read(LabelValue), spoilt ?? ValuesAsText(raw), spoilt);
    }

    /// <summary>The number by which a label sorts and compares, or NaN.</summary>
    public static double LabelValue(string text) =>
        NumberText.TryWritten(text, '.', out double value) && double.IsFinite(value) ? value : double.NaN;

    /// <summary>Whether text reads as a number, a logical, a date or a time.</summary>
    public static bool SpellsAValue(string text) =>
        !double.IsNaN(Parse(text, '.'))
        || !double.IsNaN(Parse(text, ','))
        || !double.IsNaN(ParseLogical(text))
        || !double.IsNaN(DateText.Parse(text, DateOrder.DayFirst))
        || !double.IsNaN(DateText.Parse(text, DateOrder.MonthFirst))
        || !double.IsNaN(TimeText.Parse(text));

    private static double ParseLogical(string text) =>
        text.Equals("TRUE", StringComparison.OrdinalIgnoreCase) ? 1
        : text.Equals("FALSE", StringComparison.OrdinalIgnoreCase) ? 0
        : double.NaN;

    /// <summary>1:10, 1:20 and 1:40 are no times.</summary>
    private static bool AreDilutions(RawColumn raw) =>
        Array.TrueForAll(raw.Cells, text =>
            text is not [_, ..]
            || TimeText.Parse(text) is double.NaN
            || (text is ['1', ':', ..] && TimeText.HasTwoParts(text))
        );

    private static Diagnostic? AssumedHours(RawColumn raw)
    {
        if (!Array.Exists(raw.Cells, text => text is not null && TimeText.HasTwoParts(text)))
            return null;
        (string place, string cell) = raw.First(code => TimeText.HasTwoParts(raw.Cells[code]!));
        return DataProblems.AssumedHours.At(
            null,
            $"{place}: {Quote(cell)} was read as hours and minutes, and so as {Rough(TimeText.Parse(cell))} of a day",
            $"write times with hours, minutes and seconds; if the values are categories, declare {Quote(raw.Name)} a `factor`"
        );
    }

    private static Diagnostic? ValuesAsText(RawColumn raw)
    {
        Reading values = raw.Read(text => SpellsAValue(text) && double.IsNaN(ParseLogical(text)) ? 1 : double.NaN);
        if (values.ReadRows <= values.FailedRows)
            return null;
        (string place, string cell) = raw.First(code => values.Values[code] == 1);
        return DataProblems.ValuesAsText.At(
            null,
            $"{place}: {Quote(cell)} is stored as text, so the column is used as categories",
            $"save the column as numbers or dates; if the values are categories, declare {Quote(raw.Name)} a `factor`"
        );
    }

    private static TableColumn FinishText(RawColumn raw, Reading numbers, Diagnostic? doubt, Diagnostic? spoilt)
    {
        // Finishing renumbers the codes, by which the placeholder is found.
        Diagnostic? placeholder = spoilt is null ? Placeholders.AmongLabels(raw) : null;
        TableColumn column = Finish(raw, ColumnKind.Text, numbers, doubt, (text, _) => text);
        return column with { Placeholder = placeholder, LabelWarning = spoilt ?? SimilarLabels(raw, column.Labels!) };
    }

    private static TableColumn Finish(
        RawColumn raw,
        ColumnKind kind,
        Reading reading,
        Diagnostic? doubt,
        Func<string, double, string> spell
    )
    {
        var levels = new string?[raw.Cells.Length];
        for (int cell = 0; cell < levels.Length; cell++)
            levels[cell] = raw.Cells[cell] is { } text ? spell(text, reading.Values[cell]) : null;
        Labels labels = Labels.Sorted(raw.Codes, levels, reading.Values);
        return new TableColumn(raw.Name, kind, null, labels, labels.Codes.AsSpan().Contains(Labels.Missing))
        {
            Doubt = doubt,
        };
    }

    private static (Reading Numbers, char Mark, Diagnostic? Doubt) ReadNumbers(RawColumn raw, Conventions conventions)
    {
        char mark = conventions.Mark ?? '.';
        char otherMark = mark == '.' ? ',' : '.';
        Reading usual = raw.Read(text => Parse(text, mark));
        if (conventions.Settings.DecimalMark is not null || (usual.IsComplete && conventions.Mark is not null))
            return (usual, mark, null);
        Reading other = raw.Read(text => Parse(text, otherMark));
        bool HasPoint(int cell) => !double.IsNaN(usual.Values[cell]) && raw.Cells[cell]!.Contains('.');
        if (
            other.FailedRows < usual.FailedRows
            && !(conventions.Trust == PointTrust.Certain && Enumerable.Range(0, raw.Cells.Length).Any(HasPoint))
        )
            return (other, otherMark, null);
        if (!usual.IsComplete || !other.IsComplete || !usual.Differs(other))
            return (usual, mark, null);

        bool commas = Array.Exists(raw.Cells, text => text?.Contains(',') == true);
        if (!commas && conventions.Trust >= PointTrust.Usual)
            return (usual, mark, null);
        var (place, cell) = raw.First(cell => usual.Differs(other, cell));
        const string Cure = "add `decimal = \".\"` or `decimal = \",\"` to the `data` statement";
        return (
            usual,
            mark,
            commas || conventions.Trust == PointTrust.Doubtful
                ? DataProblems.AmbiguousDecimal.At(
                    null,
                    $"{place}: {Quote(cell)} could be {Number(Parse(cell, '.'))} or {Number(Parse(cell, ','))}",
                    Cure
                )
                : DataProblems.AssumedDecimal.At(
                    null,
                    $"{place}: {Quote(cell)} was read as {Number(Parse(cell, '.'))}, not {Number(Parse(cell, ','))}",
                    Cure
                )
        );
    }

    private static double Parse(string text, char mark) =>
        NumberText.TryWritten(text, mark, out double value) ? value
        : NumberText.IsInfinity(text) ? double.PositiveInfinity
        : double.NaN;

    private static (Reading Dates, Diagnostic? Doubt) ReadDates(RawColumn raw, DateOrder? declared)
    {
        Reading first = raw.Read(text => DateText.Parse(text, declared ?? DateOrder.DayFirst));
        if (declared is not null)
            return (first, null);
        Reading second = raw.Read(text => DateText.Parse(text, DateOrder.MonthFirst));
        if (!first.IsComplete || !second.IsComplete || !first.Differs(second))
            return (second.FailedRows < first.FailedRows ? second : first, null);
        var (place, cell) = raw.First(cell => first.Differs(second, cell));
        string As(DateOrder order) => DateText.Format(DateText.Parse(cell, order));
        return (
            first,
            DataProblems.AmbiguousDates.At(
                null,
                $"{place}: {Quote(cell)} could be {As(DateOrder.DayFirst)} or {As(DateOrder.MonthFirst)}, and no other date shows the order of day and month",
                "add `dates = dmy` or `dates = mdy` to the `data` statement"
            )
        );
    }

    private static Diagnostic? Infinity(RawColumn raw, Reading numbers)
    {
        for (int cell = 0; cell < raw.Cells.Length; cell++)
        {
            if (raw.Cells[cell] is null || !double.IsInfinity(numbers.Values[cell]))
                continue;
            var (place, text) = raw.First(other => double.IsInfinity(numbers.Values[other]));
            return StrayText.Infinite(place, text);
        }
        return null;
    }

    private static Diagnostic? SimilarLabels(RawColumn raw, Labels labels)
    {
        Dictionary<string, string> seen = new(StringComparer.OrdinalIgnoreCase);
        foreach (string level in labels.Levels)
        {
            string key = level
                .Normalize(NormalizationForm.FormKC)
                .Replace(" ", "")
                .Replace('\u2019', '\'')
                .Replace('\u2013', '-')
                .TrimEnd('.');
            if (seen.TryAdd(key, level))
                continue;
            int first = Array.IndexOf(labels.Codes, Array.IndexOf(labels.Levels, seen[key]));
            int second = Array.IndexOf(labels.Codes, Array.IndexOf(labels.Levels, level));
            return DataProblems.SimilarLabels.At(
                null,
                $"{raw.Places.Of(Math.Max(first, second), raw.Name)}: the labels {Quote(seen[key])} and {Quote(level)} differ only in case, spacing or punctuation, and count as two levels",
                "if they are one level, spell them alike in the file"
            );
        }
        return null;
    }
}
