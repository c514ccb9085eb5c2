using System.Buffers;
using System.Globalization;
using CondInf.Data.Values;

namespace CondInf.Reports.Tables;

/// <summary>
/// RFC 4180 with line feeds. Numbers keep every digit, and a spreadsheet never takes a label for a formula.
/// </summary>
internal static class Csv
{
    private static readonly SearchValues<char> Special = SearchValues.Create(",;\"\r\n\t");

    public static void Write(TextWriter writer, IEnumerable<string> header, IEnumerable<IEnumerable<Cell>> rows)
    {
        Span<char> digits = stackalloc char[32];
        foreach (var row in rows.Prepend(header.Select(name => (Cell)name)))
        {
            bool first = true;
            foreach (var cell in row)
            {
                if (!first)
                    writer.Write(',');
                first = false;
                if (cell.Text is { } text)
                    writer.Write(Field(text));
                else if (cell.Number is { } number && double.IsInfinity(number))
                    writer.Write(number > 0 ? "Inf" : "-Inf");
                else if (
                    cell.Number is { } finite
                    && !double.IsNaN(finite)
                    && (finite + 0.0).TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture)
                )
                    writer.Write(digits[..length]);
            }
            writer.Write('\n');
        }
    }

    /// <summary>An apostrophe marks text in a spreadsheet. A label such as -1 is a number, and needs none.</summary>
    private static string Field(string text)
    {
        if (
            TextMarks.LooksLikeFormula(text)
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
        )
            text = TextMarks.Mark + text;
        return text.AsSpan().ContainsAny(Special) || text.AsSpan().Trim().Length < text.Length
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
