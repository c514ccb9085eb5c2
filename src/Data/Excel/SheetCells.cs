using System.Globalization;
using CondInf.Data.Cells;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using ExcelDataReader;

namespace CondInf.Data.Excel;

/// <summary>
/// The cells of a sheet, spelt as a text file would have them. A cell that is merged downwards counts in each of its
/// rows.
/// </summary>
internal sealed class SheetCells : CellReader
{
    private readonly IExcelDataReader reader;
    private readonly char mark;
    private readonly Dictionary<(int Row, int Column), string> flaws;
    private readonly ILookup<int, CellRange> mergesByRow;
    private readonly Dictionary<int, (int LastLine, string Text)> merged = [];

    /// <param name="mark">The decimal mark that the cells will be read with.</param>
    /// <param name="flaws">What <see cref="SheetFlaws"/> found.</param>
    public SheetCells(
        IExcelDataReader reader,
        int sheet,
        int firstLine,
        char mark,
        Dictionary<(int Row, int Column), string> flaws
    )
    {
        this.reader = reader;
        this.mark = mark;
        this.flaws = flaws;
        reader.Reset();
        for (int i = 0; i < sheet; i++)
            reader.NextResult();
        mergesByRow = (reader.MergeCells ?? [])
            .Where(range => range.ToRow > range.FromRow)
            .ToLookup(range => range.FromRow);
        NextLine = 1;
        while (NextLine < firstLine && MoveNext()) { }
    }

    public override ReadOnlySpan<char> this[int index] =>
        merged.TryGetValue(index, out var above) && Line <= above.LastLine ? above.Text : Spell(index);

    public override bool MoveNext()
    {
        if (!reader.Read())
            return false;
        (Count, Line) = (reader.FieldCount, NextLine++);
        foreach (CellRange range in mergesByRow[Line - 1])
        {
            if (range.FromColumn < Count)
                merged[range.FromColumn] = (range.ToRow + 1, Spell(range.FromColumn));
        }
        return true;
    }

    /// <summary>The workbook stays open for the next pass.</summary>
    public override void Dispose() { }

    private string Spell(int index) => flaws.GetValueOrDefault((Line - 1, index)) ?? SpellValue(index);

    private string SpellValue(int index) =>
        reader.GetValue(index) switch
        {
            string text => text.Trim(),
            double number => Phrases.Number(number).Replace('.', mark),
            bool logical => logical ? "TRUE" : "FALSE",
            DateTime moment => SheetTimes.Spell(
                moment,
                reader.GetNumberFormatString(index, CultureInfo.InvariantCulture)
            ),
            TimeSpan duration => TimeText.Format(duration.TotalDays),
            null => reader.GetCellError(index) switch
            {
                null or CellError.NA or CellError.NULL => "",
                CellError.DIV0 => "#DIV/0!",
                CellError.NAME => "#NAME?",
                var error => $"#{error}!",
            },
            var other => Convert.ToString(other, CultureInfo.InvariantCulture)!,
        };
}
