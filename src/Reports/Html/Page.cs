using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Plots;
using CondInf.Reports.Tables;

namespace CondInf.Reports.Html;

/// <summary>An HTML page under construction. It has no script, and its policy lets it load nothing.</summary>
internal sealed class Page
{
    private const int MaxRows = 120;

    private readonly StringBuilder body = new();
    private readonly List<string> sections = [];

    /// <summary>Adds markup. Everything that is put into it is escaped.</summary>
    public void Add(FormattableString markup) => body.Append(Format(markup));

    public void Section(string title)
    {
        sections.Add(title);
        Add($"<h2 id=\"{Anchor(title)}\">{title}</h2>\n");
    }

    /// <summary>What stands between backticks is set as code.</summary>
    public void Paragraph(string words, string style = "") =>
        Add($"<p{new Raw(style == "" ? "" : $" class=\"{style}\"")}>{WithCode(words)}</p>\n");

    public void Table(ResultTable table)
    {
        string[][] rows = [.. table.Shown];
        if (rows.Length == 0 && table.Note == "")
            return;
        bool[] isLabel = [.. table.Headings.Select(column => column.IsLabel)];
        string Element(string tag, string cell, int column)
        {
            if (isLabel[column])
                return $"<{tag} class=\"l\">{Markup.Escape(cell)}</{tag}>";
            string number = cell is ['-', _, ..] ? $"−{cell[1..]}" : cell;
            return $"<{tag}>{Markup.Escape(number)}</{tag}>";
        }
        Raw Cells(string tag, IEnumerable<string> cells) =>
            new(string.Concat(cells.Select((cell, c) => Element(tag, cell, c))));

        Add($"<figure class=\"table\"><h3>{table.Title}</h3>\n");
        if (rows.Length > 0)
        {
            Add(
                $"<div class=\"scroll\" tabindex=\"0\"><table><thead><tr>{Cells("th", table.Headings.Select(column => column.Heading))}</tr></thead><tbody>\n"
            );
            int[] decimals = [.. isLabel.Select((_, c) => rows.Take(MaxRows).Max(row => Decimals(row[c])))];
            foreach (string[] row in rows.Take(MaxRows))
                Add(
                    $"<tr>{Cells("td", row.Select((cell, c) => isLabel[c] ? cell : Aligned(cell, decimals[c])))}</tr>\n"
                );
            Add($"</tbody></table></div>\n");
        }
        Caption(
            table.Note
                + (
                    rows.Length > MaxRows
                        ? $" {Phrases.Count(rows.Length - MaxRows, "further row")} would not fit; the Markdown and LaTeX reports have them all."
                        : ""
                )
        );
    }

    public void Figure(IEnumerable<PlotPanel> panels, string caption) => Figure([.. panels.Select(Plot.Of)], caption);

    public void Figure(string[] pictures, string caption, string style = "panels")
    {
        if (pictures.Length == 0)
            return;
        Add($"<figure><div class=\"{style}\">\n{new Raw(string.Concat(pictures))}</div>\n");
        Caption(caption);
    }

    public string Finish(string title, string subtitle)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        var links = new Raw(
            string.Concat(sections.Select(section => Format($"<a href=\"#{Anchor(section)}\">{section}</a>")))
        );
        return Format(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>
            {new Raw(style.ReadToEnd())}</style>
            </head>
            <body>
            <header><h1>{title}</h1><p>{WithCode(subtitle)}</p><nav>{links}</nav></header>
            <main>
            {new Raw(body.ToString())}</main>
            </body>
            </html>

            """
        );
    }

    public static string Format(FormattableString markup) =>
        string.Format(
            System.Globalization.CultureInfo.InvariantCulture,
            markup.Format,
            [
                .. markup
                    .GetArguments()
                    .Select(part =>
                        part is string text ? Markup.Escape(text)
                        : part is Raw raw ? raw.Html
                        : part
                    ),
            ]
        );

    private static Raw WithCode(string words) =>
        new(
            string.Concat(
                words
                    .Split('`')
                    .Select((part, i) => i % 2 == 0 ? Markup.Escape(part) : $"<code>{Markup.Escape(part)}</code>")
            )
        );

    private static int Decimals(string cell) =>
        cell.Contains(' ', StringComparison.Ordinal) || !cell.Contains('.', StringComparison.Ordinal)
            ? 0
            : cell.Length - cell.IndexOf('.', StringComparison.Ordinal) - 1;

    /// <summary>Spaces as wide as a point and as a digit put the decimal points of a column in line.</summary>
    private static string Aligned(string cell, int decimals) =>
        cell + (decimals > 0 && Decimals(cell) == 0 ? "\u2008" : "") + new string('\u2007', decimals - Decimals(cell));

    private static string Anchor(string title) => title.ToLowerInvariant().Replace(' ', '-');

    private void Caption(string caption)
    {
        if (caption != "")
            Add($"<figcaption>{caption}</figcaption>");
        Add($"</figure>\n");
    }
}

/// <summary>Markup that is already safe.</summary>
internal sealed record Raw(string Html);
