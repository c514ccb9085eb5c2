using System.Text;
using System.Text.Json;
using CondInf.Reports.Json;
using CondInf.Reports.Text;

namespace CondInf.Reports.Tables;

internal enum TableFormat
{
    Text,
    Json,
    Markdown,
    Latex,
    Csv,
}

/// <summary>The tables of one answer with its warnings, ready for any format.</summary>
internal sealed class TableSet
{
    private readonly ImmutableArray<ResultTable> tables;

    internal TableSet(IEnumerable<ResultTable> tables, IEnumerable<Diagnostic> warnings) =>
        (this.tables, Warnings) = ([.. tables], [.. warnings]);

    public ImmutableArray<Diagnostic> Warnings { get; }

    public ImmutableArray<ResultTable> Tables => tables;

    /// <summary>CSV holds the first table alone, and no warnings.</summary>
    public void Write(TextWriter writer, TableFormat format)
    {
        if (format == TableFormat.Csv)
        {
            Csv.Write(writer, tables[0].Keys, tables[0].Data);
            return;
        }
        writer.Write(
            format switch
            {
                TableFormat.Json => Json(),
                TableFormat.Markdown => Typeset.Markdown(Readable(), Warnings),
                TableFormat.Latex => Typeset.Latex(Readable(), Warnings),
                _ => Text(),
            }
        );
    }

    private static void Write(Utf8JsonWriter json, string key, Cell cell)
    {
        if (cell is { Keys: { } keys, Items: { } values })
            json.Object(key, keys, _ =>
                keys.Zip(values).ToList().ForEach(pair => json.WriteString(pair.First, pair.Second))
            );
        else if (cell.Items is { } items)
            json.Array(key, items, json.WriteStringValue);
        else if (cell.Text is { } text)
            json.WriteString(key, text);
        else
            json.Number(key, cell.Number);
    }

    /// <summary>An empty table is shown only if it has a note that says why.</summary>
    private IEnumerable<ResultTable> Readable() => tables.Where(table => table.Rows.Any() || table.Note != "");

    private string Json() =>
        JsonOutput.Document(json =>
        {
            foreach (var same in tables.GroupBy(table => table.Name))
            {
                json.Objects(same.Key, same.SelectMany(table => table.Data.Select(row => table.Keys.Zip(row))), row =>
                {
                    foreach (var (key, cell) in row)
                        Write(json, key, cell);
                });
            }
            json.Warnings(Warnings);
        });

    private string Text()
    {
        var text = new StringBuilder();
        foreach (var table in Readable())
        {
            text.Append(text.Length > 0 ? "\n" : "").Paragraph(table.Title);
            var aligned = new TextTable([.. table.Headings.Select(column => column.Heading)])
            {
                LabelColumns = table.Headings.TakeWhile(column => column.IsLabel).Count(),
            };
            foreach (string[] row in table.Shown)
                aligned.Add(row);
            if (table.Rows.Any())
                aligned.WriteTo(text);
            if (table.Note != "")
                text.Paragraph(table.Note, "  ");
        }
        text.Warnings([.. Warnings.Select(warning => ("", warning))]);
        return text.ToString();
    }
}
