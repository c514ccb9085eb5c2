using CondInf.Lsp.Names;
using static CondInf.Lsp.Features.Markdown;

namespace CondInf.Lsp.Features;

internal static class Hover
{
    /// <summary>What depends on the data waits for it, but no longer than until the next edit.</summary>
    public static object? At(Document document, int offset, Client client)
    {
        object? View(SourceSpan place, string? markdown) =>
            string.IsNullOrEmpty(markdown)
                ? null
                : new { contents = RichText.Of(markdown, client.TakesMarkdownInHovers), range = place.Range() };

        var analysis = document.Analysis;
        var name =
            analysis.NameAt(offset) is { } near
            && (
                offset < near.Span.End
                || !analysis.Tokens.Any(token => token.StartIndex == offset && token.Type == CimLexer.TILDE)
            )
                ? near
                : null;
        var response = analysis
            .Syntax.Statements.OfType<ResponseSyntax>()
            .FirstOrDefault(statement => statement.Span.Touches(offset));
        if (name is { IsVariable: false } && (response is null || name.Role is not (Role.Keyword or Role.Function)))
            return View(name.Span, Word(name, analysis));
        if ((name?.Span ?? response?.Span) is not { } span)
            return null;

        var run = document.Run!;
        var data = document.Data;
        return new Deferred(
            data is null
                ? Task.CompletedTask
                : Task.WhenAll(run.RowsChecked, Task.WhenAny(data.Columns, run.Overtaken)),
            () =>
            {
                var text = new DataText(
                    analysis,
                    data,
                    document.Findings.Facts is { } facts && ReferenceEquals(facts.Model, analysis.Model.PartialIr)
                        ? facts
                        : null
                );
                bool isFormula =
                    response is not null && (name is not { IsVariable: true } || response.Left.Span.Touches(offset));
                return View(
                    span,
                    Paragraphs(
                        name is { Role: Role.Cluster } ? text.Cluster(name) : null,
                        name is { IsVariable: true } ? Definition(name, analysis) ?? text.Column(name.Name) : null,
                        isFormula ? text.Formula(response!) : null
                    )
                );
            }
        );
    }

    private static string? Word(Occurrence name, DocumentAnalysis analysis)
    {
        if (name.IsDeclared && analysis.Library.Declaration(name.Keyword, name.Name) is { } declaration)
            return DeclarationText.Of(declaration, analysis.Library);
        if (Definition(name, analysis) is { } definition)
            return definition;
        return Glossary.Of(name.Role, name.Name) is not { } meaning
            ? null
            : Paragraphs(
                $"{Code(name.Name)}: {meaning}",
                name.Role == Role.Keyword
                    ? Simulation(name.Name, analysis.Model.Ir?.Simulation)
                        ?? (SyntaxAdvice.Examples.TryGetValue(name.Name, out string? example) ? Block(example) : null)
                    : null
            );
    }

    /// <summary>The statement or the clause that defines a name. A parameter's may lie in another file.</summary>
    private static string? Definition(Occurrence name, DocumentAnalysis analysis)
    {
        if (name.Home is not { } home)
            return null;
        var statement = (
            home.Source == analysis.Source ? analysis.Syntax : FileParser.Parse(home.Source)
        ).Statements.Last(candidate => candidate.Span.Start <= home.Start);
        return statement.Clauses().FirstOrDefault(clause => clause.Span.Touches(home.Start)) is { } own
            ? Block(own.Span.Text)
            : Paragraphs(Block(statement.Span.Text), Plain(statement.Remark()));
    }

    private static string? Simulation(string keyword, SimulationIr? simulation)
    {
        if (keyword == "study" && simulation?.Study is { } study)
            return $"{Phrases.Count(simulation.Scenarios.Length, "scenario")} of {Phrases.Count(study.Replicates, "replicate")}, each fitted by {Codes([.. study.Analyses.Select(fit => fit.Name)])}.";
        if (
            keyword != "design"
            || simulation?.Scenarios.Select(scenario => scenario.Design).OfType<DesignIr>().ToList()
                is not [var first, ..] designs
        )
            return null;
        var sizes = designs.ConvertAll(RowsOf);
        string rows =
            sizes.Min() == sizes.Max()
                ? Phrases.Count(sizes[0], "row")
                : $"{Phrases.Count(sizes.Min())} to {Phrases.Count(sizes.Max(), "row")}";
        return $"{rows} of {Codes([.. first.Groupings.Select(grouping => grouping.Name), .. first.Covariates.Select(covariate => covariate.Name)])}.";
    }

    /// <summary>The cells take the numbers of rows in turn.</summary>
    private static long RowsOf(DesignIr design)
    {
        var (rounds, rest) = Math.DivRem(
            design.Groupings.Aggregate(1L, (cells, grouping) => cells * grouping.Levels),
            design.Rows.Length
        );
        return (rounds * design.Rows.Sum(rows => (long)rows)) + design.Rows.Take((int)rest).Sum(rows => (long)rows);
    }
}
