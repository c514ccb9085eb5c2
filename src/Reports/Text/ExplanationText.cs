using System.Text;
using CondInf.Model.Diagnostics;

namespace CondInf.Reports.Text;

/// <summary>The explanations of the diagnostics, for the terminal and for the manual, from one source.</summary>
internal static class ExplanationText
{
    private static readonly string[] Sections =
    [
        "The model file",
        "The data file",
        "The model against its data",
        "The fit",
        "The command",
    ];

    public static string Of(DiagnosticKind kind)
    {
        var text = new StringBuilder($"{kind.Code} ({SeverityOf(kind)}): {kind.Title}\n\n");
        text.Paragraph(kind.Explanation);
        return text.ToString();
    }

    public static string Manual()
    {
        var text = new StringBuilder(
            "# Errors and warnings\n\n`cimc explain CODE` prints one entry, and `cimc explain` prints this page. A code never changes its meaning.\n"
        );
        foreach (var section in DiagnosticKind.All().GroupBy(kind => Sections[kind.Code[3] - '1']))
        {
            text.Append("\n## ").Append(section.Key).Append("\n\n| code | kind | meaning |\n|---|---|---|\n");
            foreach (var kind in section)
                text.Append("| ")
                    .AppendJoin(
                        " | ",
                        kind.Code,
                        SeverityOf(kind),
                        $"**{kind.Title}.** {kind.Explanation}".Replace("|", "\\|", StringComparison.Ordinal)
                    )
                    .Append(" |\n");
        }
        return text.ToString();
    }

    private static string SeverityOf(DiagnosticKind kind) => kind.Severity == Severity.Error ? "error" : "warning";
}
