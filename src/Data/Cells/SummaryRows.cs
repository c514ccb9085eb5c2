using CondInf.Data.Values;

namespace CondInf.Data.Cells;

/// <summary>A row that may sum up others.</summary>
/// <param name="Row">Among the rows that are not blank.</param>
/// <param name="Text">Its label, or else its first cell.</param>
internal sealed record SuspectRow(int Row, int Line, string Text)
{
    /// <summary>Null if it is suspect for its numbers alone.</summary>
    public SummaryLabel? Label { get; init; }

    public int LabelColumn { get; init; }

    /// <summary>Nothing stands to the left of its label.</summary>
    public bool LabelIsFirst { get; init; }

    /// <summary>Its label repeats that of the row above, as <c>A01 Total</c> does <c>A01</c>.</summary>
    public bool NamesRowAbove { get; init; }

    public bool AddsUp { get; set; }

    public ShownNumber?[] Numbers { get; init; } = [];

    public bool[] IsBlank { get; init; } = [];
}

/// <summary>
/// Goes through a table for rows of totals, means and subtotals. It gathers the rows with a word such as "Total" or with
/// the sums of those above, and what the others are like; <see cref="SummaryVerdict"/> then judges.
/// </summary>
internal sealed class SummaryRows(int width, Conventions conventions)
{
    /// <summary>So many rows with such words are a table of them.</summary>
    private const int MaxSuspects = 200_000;

    private readonly List<SuspectRow> suspects = [];
    private readonly ColumnTally[] whole = new ColumnTally[width];
    private readonly ColumnTally[] group = new ColumnTally[width];
    private readonly bool[] isAlwaysFilled = new bool[width];
    private readonly bool[] holdsText = new bool[width];
    private readonly ShownNumber?[] numbers = new ShownNumber?[width];
    private string[] texts = new string[width];
    private string[] textsAbove = new string[width];
    private int rows;
    private bool groupIsClosed;

    public static SummaryVerdict Find(List<Part> parts, int width, int rowCount, Conventions conventions)
    {
        var search = new SummaryRows(width, conventions);
        Array.Fill(search.isAlwaysFilled, true);
        foreach (Part part in parts)
        {
            using CellReader cells = part.Open();
            while (search.suspects.Count < MaxSuspects && cells.MoveNext())
            {
                if (!cells.IsBlankRow())
                    search.Visit(cells, isLast: search.rows == rowCount - 1);
            }
        }

        // A total may also stand above its rows.
        foreach (SuspectRow suspect in search.suspects)
            suspect.AddsUp |= suspect.Label is { } label && Agree(suspect.Numbers, search.whole, label.Statistic);
        return SummaryVerdict.On(search.suspects, search.isAlwaysFilled, search.holdsText, rowCount);
    }

    private void Visit(CellReader cells, bool isLast)
    {
        for (int column = 0; column < width; column++)
        {
            texts[column] = column < cells.Count ? cells[column].ToString() : "";
            numbers[column] = NumberOf(texts[column]);
        }
        SuspectRow? suspect = Labelled(cells.Line) ?? Unlabelled(cells.Line, isLast);
        if (suspect is not null)
            suspects.Add(
                suspect with
                {
                    Numbers = [.. numbers],
                    IsBlank = Array.ConvertAll(texts, text => text == ""),
                }
            );

        // An observation that merely has such a word must still count in the totals below it.
        if (suspect is not null && (suspect.AddsUp || suspect.NamesRowAbove || LacksALabel() || IsBare(suspect)))
            groupIsClosed = true;
        else
            Observe(isBeyondDoubt: suspect is not { LabelIsFirst: true, Label.IsTelling: true });
        rows++;
    }

    private static bool IsBare(SuspectRow suspect) =>
        suspect is { LabelIsFirst: true, Label: { IsTelling: true, Subject: "" } };

    private void Observe(bool isBeyondDoubt)
    {
        if (groupIsClosed)
            Array.Clear(group);
        groupIsClosed = false;
        for (int column = 0; column < width; column++)
        {
            isAlwaysFilled[column] &= texts[column] != "" || !isBeyondDoubt;
            holdsText[column] |= numbers[column] is null && !conventions.IsMissing(texts[column]);
            if (numbers[column] is { } number)
            {
                whole[column].Add(number);
                group[column].Add(number);
            }
        }
        (texts, textsAbove) = (textsAbove, texts);
    }

    /// <summary>By its first telling word, or else by its first word of any kind.</summary>
    private SuspectRow? Labelled(int line)
    {
        SuspectRow? found = null;
        for (int column = 0; column < width && found?.Label?.IsTelling != true; column++)
        {
            if (SummaryWords.LabelOf(texts[column]) is not { } label || (found is not null && !label.IsTelling))
                continue;
            bool isFirst = Array.FindIndex(texts, text => text != "") == column;

            // "N" and "all" are answers in many a column.
            if (!label.IsTelling && !isFirst && !groupIsClosed)
                continue;
            found = new SuspectRow(rows, line, texts[column])
            {
                Label = label,
                LabelColumn = column,
                LabelIsFirst = isFirst,
                NamesRowAbove = label.IsTelling && label.Subject != "" && label.Subject == textsAbove[column],
                AddsUp = Agree(numbers, group, label.Statistic) || Agree(numbers, whole, label.Statistic),
            };
        }
        return found;
    }

    private SuspectRow? Unlabelled(int line, bool isLast) =>
        (isLast || LacksALabel()) && (IsUnmistakable(group) || IsUnmistakable(whole))
            ? new SuspectRow(rows, line, Array.Find(texts, text => text != "") ?? "") { AddsUp = true }
            : null;

    /// <summary>The row is blank in a column of text that every observation so far has filled.</summary>
    private bool LacksALabel()
    {
        for (int column = 0; column < width; column++)
        {
            if (texts[column] == "" && holdsText[column] && isAlwaysFilled[column])
                return true;
        }
        return false;
    }

    /// <summary>All of the row's numbers are sums or means, and one of them can be nothing else.</summary>
    private bool IsUnmistakable(ColumnTally[] tallies)
    {
        bool isUnmistakable = false;
        for (int column = 0; column < width; column++)
        {
            if (numbers[column] is not { } number || !tallies[column].Varies)
                continue;
            if (!tallies[column].Gives(Statistic.Overall, number))
                return false;
            isUnmistakable |= tallies[column].IsUnmistakable(number);
        }
        return isUnmistakable;
    }

    /// <summary>Most of a row's numbers are that statistic. Under "Total" people also put means.</summary>
    private static bool Agree(ShownNumber?[] row, ColumnTally[] tallies, Statistic statistic)
    {
        int compared = 0;
        int agreeing = 0;
        for (int column = 0; column < row.Length; column++)
        {
            if (row[column] is not { } number || !tallies[column].Varies)
                continue;
            compared++;
            if (tallies[column].Gives(statistic, number) || tallies[column].IsUnmistakable(number))
                agreeing++;
        }
        return 2 * agreeing > compared;
    }

    private ShownNumber? NumberOf(string text)
    {
        char mark = conventions.Mark ?? '.';
        if (!NumberText.TryWritten(text, mark, out double value) || conventions.IsMissing(value))
            return null;
        int point = text.IndexOf(mark);
        return new ShownNumber(value, point < 0 ? 0 : text.Length - point - 1);
    }
}
