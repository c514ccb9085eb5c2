using System.Globalization;
using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Reports.Text;

/// <summary>A table with labels on the left, and numbers aligned on their decimal points.</summary>
internal sealed class TextTable(params string[] header)
{
    private readonly List<string[]> rows = [];

    public int LabelColumns { get; init; } = 1;

    public void Add(params IEnumerable<string> cells) => rows.Add([.. cells.Select(Phrases.OneLine)]);

    public void WriteTo(StringBuilder text)
    {
        string[][] columns = [.. header.Select((title, c) => Column(Phrases.OneLine(title), c))];
        for (int line = 0; line <= rows.Count; line++)
            text.Append("  ").Append(string.Join("  ", columns.Select(column => column[line])).TrimEnd()).Append('\n');
    }

    private static int Width(string cell) => new StringInfo(cell).LengthInTextElements;

    private static int AfterPoint(string cell) =>
        cell.IndexOf('.', StringComparison.Ordinal) is >= 0 and var point ? cell.Length - point : 0;

    private string[] Column(string title, int index)
    {
        string[] cells = [.. rows.Select(row => row.ElementAtOrDefault(index) ?? "")];
        bool label = index < LabelColumns;
        int fraction = cells.Select(AfterPoint).DefaultIfEmpty().Max();
        string[] all =
        [
            title,
            .. cells.Select(cell => label ? cell : cell + new string(' ', fraction - AfterPoint(cell))),
        ];
        int width = all.Max(Width);
        return Array.ConvertAll(all, cell =>
            label ? cell + new string(' ', width - Width(cell)) : new string(' ', width - Width(cell)) + cell
        );
    }
}
