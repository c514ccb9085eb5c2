using CondInf.Data.Cells;
using CondInf.Data.Values;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;

namespace CondInf.Data.Text;

/// <summary>How a text file is split into cells, and where that puts its table.</summary>
/// <param name="Quotes">False if the file's quotation marks are ordinary characters, such as inches.</param>
internal sealed record Dialect(char Separator, bool Quotes, TableLayout Layout)
{
    /// <summary>The rarer a character is inside values, the better its claim.</summary>
    private const string Separators = "\t;,| ";

    /// <summary>Semicolons are what spreadsheets write where the comma is the decimal mark.</summary>
    public PointTrust Trust =>
        Separator switch
        {
            ',' => PointTrust.Usual,
            ';' => PointTrust.Doubtful,
            _ => PointTrust.Likely,
        };

    /// <summary>Tries each separator on the first lines. Null if they are all blank.</summary>
    public static Dialect? Find(string head, int firstLine, DataSettings settings, ColumnRequest request)
    {
        char? declared = settings.Separator;
        if (SeparatorHint(head) is { } hint)
        {
            declared ??= hint;
            head = head[head.AsSpan().IndexOfAny('\n', '\r')..];
        }
        if (declared is not (null or '\t' or (>= ' ' and <= '~' and not ('"' or '#'))))
        {
            throw new DiagnosticException(
                DataProblems.BadSeparator.At(
                    null,
                    $"{Phrases.Quote($"{declared}")} cannot separate fields",
                    "use a tab, a space, or a printable ASCII character other than `\"` and `#`"
                )
            );
        }

        Dialect? best = null;
        foreach (char separator in declared?.ToString() ?? Separators)
        {
            // Text without tabs, split at tabs, stands for a file of one column.
            if (declared is null && separator != '\t' && !head.Contains(separator))
                continue;
            bool quotes = !head.Contains('"') || StartsACellWithAQuote(head, separator);
            using CellReader cells = Open(new StringReader(head), separator, quotes, firstLine);
            if (
                TableLayout.Find(cells.Sample(), request, settings.Skip is not null) is { } layout
                && (best is null || IsBetter(layout, best.Layout, separator))
            )
                best = new Dialect(separator, quotes, layout);
        }
        return best;
    }

    public CellReader Open(TextReader text, int firstLine) => Open(text, Separator, Quotes, firstLine);

    private static CellReader Open(TextReader text, char separator, bool quotes, int firstLine) =>
        separator == ' ' ? new AlignedCells(text, firstLine) : new DelimitedCells(text, separator, quotes, firstLine);

    private static bool IsBetter(TableLayout layout, TableLayout best, char separator)
    {
        // Spaces are in titles and values too, so they never displace a separator that gives a table.
        if (separator == ' ' && best.IsRegular)
            return layout.IsRegular && layout.Matches > best.Matches && layout.Header.Line <= best.Header.Line;
        if (layout.Matches != best.Matches)
            return layout.Matches > best.Matches;
        if (layout.IsRegular != best.IsRegular)
            return layout.IsRegular;
        return layout.IsRegular
            ? layout.Header.Line < best.Header.Line
            : best.Header.Filled == 1 && layout.Header.Filled > 1;
    }

    /// <summary>The first line <c>sep=;</c> that Excel understands.</summary>
    private static char? SeparatorHint(string head)
    {
        var line = head.AsSpan(0, Math.Max(0, head.AsSpan().IndexOfAny('\n', '\r'))).TrimStart('"');
        return line.Length > 4 && line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) ? line[4] : null;
    }

    private static bool StartsACellWithAQuote(string head, char separator)
    {
        for (int at = head.IndexOf('"'); at >= 0; at = head.IndexOf('"', at + 1))
        {
            var before = head.AsSpan(0, at).TrimEnd(' ');
            if (before.IsEmpty || before[^1] is '\n' or '\r' || before[^1] == separator)
                return true;
        }
        return false;
    }
}
