using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>The sentences that the text reports share.</summary>
internal static class Prose
{
    private const int Width = 100;

    public static string Method(MethodIr method) =>
        method.Kind switch
        {
            MethodKind.Conditional => method.Corrected ? "corrected conditional inference" : "conditional inference",
            MethodKind.Pql => "penalised quasi-likelihood (pql)",
            MethodKind.Laplace or MethodKind.Ep => $"{Criterion(method)} ({method.Kind.Name()})",
            MethodKind.Quadrature => $"{Criterion(method)} (quadrature, {Phrases.Count(method.Nodes ?? 1, "node")})",
            MethodKind.Auto => method.Kind.Name(),
        };

    /// <summary>As in "reference levels: `control` of `diet` and `f` of `sex`".</summary>
    public static string References(ResponseFit response) =>
        $"reference {(response.References.Length == 1 ? "level" : "levels")}: "
        + Phrases.Join(
            [
                .. response.References.Select(reference =>
                    $"{Phrases.Quote(reference.Level)} of {Phrases.Quote(reference.Factor)}"
                ),
            ],
            most: int.MaxValue
        );

    private static string Criterion(MethodIr method) => method.Reml ? "REML" : "maximum likelihood";

    /// <summary>What robust standard errors take as independent. The outermost cluster has fewest levels.</summary>
    public static string Units(Fit fit) =>
        fit.Clusters.MinBy(cluster => cluster.Levels) is { } outer
            ? $"the {Phrases.Count(outer.Levels, "level")} of {outer.Ir.Name}"
            : "the rows";

    /// <summary>A name such as <c>diet2</c> does not show which level its coefficient belongs to.</summary>
    public static string Contrasts(CodedFactor factor) =>
        $"{(factor.Contrasts == ContrastKind.Helmert ? "Helmert" : factor.Contrasts == ContrastKind.Sum ? "sum" : "polynomial")} contrasts of {Phrases.Quote(factor.Factor)}, "
        + $"with the levels {Phrases.List(factor.Levels, most: int.MaxValue)}";

    public static string Rows(Fit fit) =>
        fit.Sheet is null ? RowCount(fit) : $"{RowCount(fit)} of sheet {Phrases.Quote(fit.Sheet)}";

    private static string RowCount(Fit fit) =>
        fit.SelectedRows == fit.TableRows
            ? Phrases.Count(fit.TableRows, "row")
            : $"{Phrases.Count(fit.SelectedRows)} selected of {Phrases.Count(fit.TableRows, "row")}";

    /// <summary>Writes a paragraph in lines that fit a terminal.</summary>
    public static void Paragraph(this StringBuilder text, string words, string first = "", string? rest = null)
    {
        var line = new StringBuilder(first);
        bool empty = true;
        foreach (string word in Phrases.OneLine(words).Split(' '))
        {
            if (!empty && line.Length + 1 + word.Length > Width)
            {
                text.Append(line).Append('\n');
                line = new StringBuilder(rest ?? first);
                empty = true;
            }
            line.Append(empty ? "" : " ").Append(word);
            empty = false;
        }
        text.Append(line).Append('\n');
    }

    public static void Warnings(
        this StringBuilder text,
        IReadOnlyCollection<(string Source, Diagnostic Warning)> warnings
    )
    {
        if (warnings.Count > 0)
            text.Append("\nWarnings\n");
        foreach (var (source, warning) in warnings)
        {
            text.Paragraph(
                $"{(source == "" ? "" : $"[{source}] ")}{Sentence(warning.Message)} {Sentence(warning.Cure)}",
                $"  {warning.Code}  ",
                new string(' ', warning.Code.Length + 4)
            );
        }
    }

    /// <summary>A message may begin with a file's name, which must keep its case.</summary>
    public static string Sentence(string phrase) =>
        phrase.Length == 0
            ? ""
            : $"{(phrase.Split(' ')[0].TrimEnd(',').All(char.IsAsciiLetter) ? char.ToUpperInvariant(phrase[0]) : phrase[0])}{phrase[1..]}{(phrase[^1] == '?' ? "" : ".")}";
}
