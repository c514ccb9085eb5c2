using System.Text.RegularExpressions;
using CondInf.Lsp.Checks;
using CondInf.Lsp.Names;

namespace CondInf.Lsp.Features;

/// <summary>Carries out a diagnostic's cure, where that says exactly what to write.</summary>
internal static partial class QuickFixes
{
    public const string Kind = "quickfix";

    private sealed record Fix(string Title, SourceSpan Place, string Text);

    /// <summary>Only a literal can carry an edit. A kind stands for all below it, and the empty one is the root.</summary>
    public static bool AreWanted(Client client, JsonFields only) =>
        client.TakesActionLiterals && (only.Items is [] || only.Items.Exists(kind => kind.Text is Kind or ""));

    public static List<object> In(Workspace workspace, Document document, TextRange range)
    {
        var start = document.Source.OffsetOf(range.Start);
        var end = document.Source.OffsetOf(range.End);
        List<object> actions = [];
        foreach (
            var diagnostic in document.Published.Where(found =>
                found.Span is { } span && span.Source == document.Source && span.Start <= end && start <= span.End
            )
        )
        {
            var fixes = For(diagnostic, diagnostic.Span!, document.Analysis).ToList();
            actions.AddRange(
                fixes.Select(fix => new
                {
                    title = fix.Title,
                    kind = Kind,
                    isPreferred = fixes.Count == 1,
                    diagnostics = new[] { DiagnosticView.Of(diagnostic, document, workspace) },
                    edit = new
                    {
                        changes = new Dictionary<string, TextEdit[]>
                        {
                            [document.Uri] = [new(fix.Place.Range(), fix.Text)],
                        },
                    },
                })
            );
        }
        return actions;
    }

    private static IEnumerable<Fix> For(Diagnostic diagnostic, SourceSpan span, DocumentAnalysis analysis)
    {
        string cure = diagnostic.Cure;
        var statements = analysis.Syntax.Statements;
        var statement = statements.LastOrDefault(candidate => candidate.Span.Start <= span.Start);
        string[] quoted = [.. Quoted().Matches(cure).Select(match => match.Groups[1].Value)];
        if (diagnostic.Replacement is { } replacement)
            return [new($"Change to {replacement}", span, replacement)];
        if (
            cure.Contains("`data` statement", StringComparison.Ordinal)
            && statements.OfType<DataSyntax>().FirstOrDefault() is { } data
        )
            return quoted
                .Where(text => text.Contains(" = ", StringComparison.Ordinal))
                .Select(option => WithOption(data, option))
                .OfType<Fix>();
        if (
            diagnostic.Kind == NestingProblems.Reversed
            && statements.OfType<ClusterSyntax>().FirstOrDefault(cluster => cluster.Name.Text == span.Text.Trim('`'))
                is { Parent: { } parent } nesting
        )
            return
            [
                new("Turn the nesting round", nesting.Span, $"cluster {parent.Span.Text} in {nesting.Name.Span.Text}"),
            ];
        return (statement, quoted) switch
        {
            (ClusterSyntax unused, _) when diagnostic.Kind == ModelErrors.UnusedCluster =>
            [
                new("Remove the unused cluster", WithLineEnd(unused.Span), ""),
            ],
            (DataSyntax named, [var file])
                when cure.StartsWith("did you mean", StringComparison.Ordinal) && span == named.Path.Span =>
            [
                new(
                    $"Change to {file}",
                    span.Source.Between(span.End - 1 - Path.GetFileName(named.Path.Value).Length, span.End - 1),
                    file
                ),
            ],
            (ResponseSyntax response, ["unit degrees" or "family binomial", ..])
                when !response
                    .Clauses()
                    .Any(clause => quoted[0].StartsWith(clause.Keyword.Text, StringComparison.Ordinal)) =>
            [
                WithClause(response, quoted[0]),
            ],
            (_, ["=="]) when span.Text == "=" => [new("Change to ==", span, "==")],
            (_, ["-"]) when diagnostic.Kind == SyntaxErrors.StrayCharacter => [new("Change to -", span, "-")],
            (_, ["response"]) => [new("Add response", span with { Length = 0 }, "response ")],
            (_, [['l', 'e', 't', ' ', ..]]) when diagnostic.Kind == SyntaxErrors.UnknownStatement =>
            [
                new("Add let", span with { Length = 0 }, "let "),
            ],
            ({ } open, [")" or "}"]) when diagnostic.Kind == SyntaxErrors.Unclosed => [Closing(open, span, quoted[0])],
            _ => [],
        };
    }

    /// <summary>An option that is given already is left for the user to change.</summary>
    private static Fix? WithOption(DataSyntax data, string option) =>
        data.Options.Any(given => option.StartsWith($"{given.Name?.Text} =", StringComparison.Ordinal)) ? null
        : data.Options.IsEmpty
            ? new($"Add {option}", data.Span.Source.Between(data.Path.Span.End, data.Span.End), $" ({option})")
        : new($"Add {option}", new(data.Span.Source, data.Options[^1].Value.Span.End, 0), $", {option}");

    private static Fix WithClause(ResponseSyntax response, string clause)
    {
        if (response.Block is not { Span: var block })
            return new($"Add {clause}", new(response.Span.Source, response.Span.End, 0), $" {{ {clause} }}");
        return response.Clauses() is [.., var last]
            ? new(
                $"Add {clause}",
                new(block.Source, last.Span.End, 0),
                block.Range().Start.Line == block.Range().End.Line
                    ? $"; {clause}"
                    : $"{Formatter.LineEndOf(block.Source)}  {clause}"
            )
            : new($"Add {clause}", new(block.Source, block.Start + 1, 0), $" {clause} ");
    }

    private static Fix Closing(StatementSyntax statement, SourceSpan opening, string bracket)
    {
        var line =
            bracket == "}"
                ? statement.Extent()
                : statement.Block?.Broken.FirstOrDefault(clause => clause.Touches(opening.Start)) ?? statement.Span;
        string gap =
            bracket == ")" ? ""
            : line.Range().End.Line == opening.Range().Start.Line ? " "
            : Formatter.LineEndOf(line.Source);
        return new($"Add {bracket}", new(line.Source, line.End, 0), gap + bracket);
    }

    private static SourceSpan WithLineEnd(SourceSpan span)
    {
        int line = span.Source.Locate(span.Start).Line;
        return span.Source.Line(line).Trim() == span.Text
            ? span.Source.Between(span.Source.LineStart(line), span.Source.OffsetOf(new(line + 1, 0)))
            : span;
    }

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();
}
