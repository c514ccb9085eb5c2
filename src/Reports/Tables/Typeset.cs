using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Text;

namespace CondInf.Reports.Tables;

/// <summary>Tables for a manuscript. The LaTeX needs no package.</summary>
internal static class Typeset
{
    public static string Markdown(IEnumerable<ResultTable> tables, IEnumerable<Diagnostic> warnings)
    {
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
        string Table(ResultTable table) =>
            !table.Rows.Any()
                ? ""
                : "\n"
                    + Line(table.Headings.Select(column => ForMarkdown(column.Heading)))
                    + Line(table.Headings.Select(column => column.IsLabel ? ":--" : "--:"))
                    + string.Concat(table.Shown.Select(row => Line(row.Select(ForMarkdown))));
        return string.Join(
            '\n',
            tables
                .Select(table =>
                    $"### {ForMarkdown(table.Title)}\n{Table(table)}{(table.Note == "" ? "" : $"\n{ForMarkdown(table.Note)}\n")}"
                )
                .Concat(warnings.Select(warning => $"> {ForMarkdown(Words(warning))}\n"))
        );
    }

    public static string Latex(IEnumerable<ResultTable> tables, IEnumerable<Diagnostic> warnings)
    {
        var text = new StringBuilder();
        foreach (var table in tables)
        {
            bool[] isLabel = [.. table.Headings.Select(column => column.IsLabel)];
            text.Append("\\begin{table}[!htbp]\n\\centering\n\\caption{").Append(ForLatex(table.Title)).Append("}\n");
            if (table.Rows.Any())
            {
                text.Append("\\begin{tabular}{")
                    .AppendJoin("", isLabel.Select(label => label ? 'l' : 'r'))
                    .Append("}\n\\hline\n");
                text.AppendJoin(" & ", table.Headings.Select(column => ForLatex(column.Heading)))
                    .Append(" \\\\\n\\hline\n");
                string Entry(string cell, int c) =>
                    !isLabel[c] && cell is ['-', _, ..] ? "$-$" + ForLatex(cell[1..]) : ForLatex(cell);
                foreach (string[] row in table.Shown)
                    text.AppendJoin(" & ", row.Select(Entry)).Append(" \\\\\n");
                text.Append("\\hline\n\\end{tabular}\n");
            }
            text.Append(table.Note == "" ? "" : $"\\par\\smallskip{{\\footnotesize {ForLatex(table.Note)}\\par}}\n")
                .Append("\\end{table}\n\n");
        }
        return text.AppendJoin("", warnings.Select(warning => $"\\noindent {ForLatex(Words(warning))}\n\n")).ToString();
    }

    private static string Words(Diagnostic warning) =>
        $"Warning {warning.Code}: {Prose.Sentence(warning.Message)} {Prose.Sentence(warning.Cure)}".Replace('`', '\'');

    private static string ForMarkdown(string text) => string.Concat(Phrases.OneLine(text).Select(MarkdownLetter));

    private static string MarkdownLetter(char letter) =>
        letter switch
        {
            '<' => "&lt;",
            '>' => "&gt;",
            '&' => "&amp;",
            '\\' or '`' or '*' or '_' or '[' or ']' or '|' or '~' or '$' or '#' or '^' or '@' => $"\\{letter}",
            _ => letter.ToString(),
        };

    /// <summary>
    /// Braces keep a line from starting with an argument of the <c>\\</c> before it, and break ligatures.
    /// </summary>
    private static string ForLatex(string text) =>
        string.Concat(Phrases.OneLine(text).Select(LatexLetter)).Replace("--", "-{}-", StringComparison.Ordinal);

    private static string LatexLetter(char letter) =>
        letter switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{letter}",
            '\\' => "\\textbackslash{}",
            '~' => "\\textasciitilde{}",
            '^' => "\\textasciicircum{}",
            '<' => "\\textless{}",
            '>' => "\\textgreater{}",
            '|' => "\\textbar{}",
            '`' => "\\textasciigrave{}",
            '[' or ']' or '*' => $"{{{letter}}}",
            _ => letter.ToString(),
        };
}
