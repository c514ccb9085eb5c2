using CondInf.Compiler.Algebra;
using CondInf.Lsp.Files;
using CondInf.Lsp.Names;
using static CondInf.Compiler.Syntax.CimLexer;

namespace CondInf.Lsp.Features;

/// <summary>What may be written at a cursor, the likeliest first.</summary>
internal sealed class Suggestions(DocumentAnalysis analysis, DataSource? data, Cursor cursor)
{
    public IEnumerable<Suggestion> At(int offset)
    {
        var before = cursor.Before;
        if (cursor.IsInText && before is [{ Text: "data" or "import" or "fit" } statement])
            return PathSuggestions.In(cursor.Word, offset, wantsModels: statement.Type != DATA);
        if (
            cursor.IsInText
            && before is [{ Text: "random" }, .., { Text: "pedigree" or "tree" or "kinship" }, { Text: "=" }]
        )
            return PathSuggestions.In(cursor.Word, offset, wantsModels: false);
        if (cursor.IsInText)
            return Levels()
                .Concat(Asked().Where(item => item.Kind is ItemKind.Class or ItemKind.Choice))
                .Select(item => item with { Text = item.Label, Place = Inside(cursor.Word) });
        return (cursor.IsClause, before) switch
        {
            (false, []) => SyntaxAdvice
                .Examples.Select(known => Word(known.Key, Role.Keyword, ItemKind.Keyword))
                .Concat(Snippets.All),
            (false, [{ Type: CLUSTER }, _]) => [Word("in", Role.Keyword, ItemKind.Keyword)],
            (false, [{ Type: FACTOR }, .., { Type: not (COMMA or OPEN or REFERENCE or LEVELS or CONTRASTS) }]) =>
            [
                Word("reference", Role.Keyword, ItemKind.Keyword),
                Word("levels", Role.Keyword, ItemKind.Keyword),
                Word("contrasts", Role.Keyword, ItemKind.Keyword),
            ],
            _ => Levels().Concat(Asked()),
        };
    }

    private static SourceSpan Inside(SourceSpan text) =>
        text.Source.Between(text.Start + 1, text.Length > 1 && text.Text[^1] == text.Text[0] ? text.End - 1 : text.End);

    private IEnumerable<Suggestion> Asked()
    {
        var (hole, probed) = cursor.AskForValue();
        var values = hole
            .Offers.OrderBy(offer => offer.Key == "formula")
            .SelectMany(offer => Offered(offer.Key, offer.Value, probed.PartialIr));
        var labels = cursor.Before is [.., { Type: OPEN or COMMA }]
            ? cursor.AskForLabel(cursor.Before.Count).Offers.Values.SelectMany(names => names)
            : [];
        return (hole.TakesVariable ? Variables() : [])
            .Concat(values)
            .Concat(
                labels.Select(name =>
                    Word(name, Role.Option, ItemKind.Property) with
                    {
                        Text = $"{Data.NameQuoting.Write(name)} = ",
                    }
                )
            );
    }

    private IEnumerable<Suggestion> Offered(string what, List<string> names, ModelIr probed) =>
        what switch
        {
            "link" => SuitedLinks(names, probed).Select(name => Declared(Role.Link, name)),
            "family" => names.Select(name => Declared(Role.Family, name)),
            "distribution" => names.Select(name => Declared(Role.Distribution, name)),
            "method" => names.Select(name => Word(name, Role.Method, ItemKind.Choice)),
            "clause" => names.Select(name => Word(name, Role.Clause, ItemKind.Keyword)),
            "formula" => names.Select(name =>
                Word(name, Role.Clause, ItemKind.Property) with
                {
                    Label = $"{name} ~",
                    Text = $"{Data.NameQuoting.Write(name)} ~ ",
                }
            ),
            "choice" or "structure" => names.Select(name => Word(name, Role.Choice, ItemKind.Choice)),
            "function" or "term" or "outcome" or "kind of covariate" => names.Select(name => new Suggestion(
                name,
                ItemKind.Function
            )),
            "variable" => names.Select(name =>
                Word(name, Role.Local, ItemKind.Variable) with
                {
                    Text = name == "pi" ? name : Data.NameQuoting.Write(name),
                }
            ),

            // A name such as `log(y)` or `a:b` is an expression, unless a variable has it.
            _ => names.Select(name => new Suggestion(
                name,
                ItemKind.Variable,
                Text: analysis.Names.Exists(used => used.Name == name) ? Data.NameQuoting.Write(name) : name
            )),
        };

    /// <summary>
    /// A link suits a family if they share some means. One made for a bounded range suits only a family with that
    /// range, or whose default it is. The default comes first.
    /// </summary>
    private IEnumerable<string> SuitedLinks(List<string> names, ModelIr probed)
    {
        if (
            cursor.Header[0].Type != RESPONSE
            || probed.Responses.LastOrDefault(response => response.Span.Start < cursor.Word.Start)
                is not { Link.KernelKey.Length: > 0 } own
        )
            return names;
        bool isOrdinal = own.Family.Outcomes == OutcomeKind.Categories;
        var support = isOrdinal ? new(0, 1) : own.Family.Support;
        bool Suits(Interval domain) =>
            isOrdinal || double.IsFinite(domain.High - domain.Low)
                ? (domain.Low, domain.High) == (support.Low, support.High)
                : Math.Max(domain.Low, support.Low) < Math.Min(domain.High, support.High)
                    && (own.Family.Outcomes != OutcomeKind.Angles || domain == Ranges.Real);
        return names
            .Where(name =>
                name == own.Link.Name
                || (analysis.Library.Sound("link", name) is LinkDefinition link && Suits(link.Domain))
            )
            .OrderBy(name => name != own.Link.Name);
    }

    private IEnumerable<Suggestion> Variables()
    {
        var own = analysis
            .Names.Where(name =>
                name.IsVariable
                && name.IsDefinition
                && name.Span.Start != (cursor.Header is [{ Type: LET }, var let, ..] ? let.StartIndex : -1)
            )
            .ToList();
        var columns = (data?.KnownColumns ?? [])
            .Select(column => column.Summary)
            .Where(column => Data.NameQuoting.CanWrite(column.Name) && !own.Exists(name => name.Name == column.Name));
        return columns
            .Select(column => new Suggestion(
                column.Name,
                ItemKind.Field,
                column.Distinct == 0 ? column.Type : $"{column.Type}: {column.Values}",
                Data.NameQuoting.Write(column.Name)
            ))
            .Concat(
                own.Select(name => new Suggestion(
                    name.Name,
                    ItemKind.Variable,
                    analysis.Source.Line(analysis.Source.Locate(name.Span.Start).Line).Trim(),
                    Data.NameQuoting.Write(name.Name)
                ))
            );
    }

    /// <summary>After <c>factor x reference</c>, <c>factor x levels (</c>, <c>x ==</c> and <c>x %in% c(</c>.</summary>
    private IEnumerable<Suggestion> Levels()
    {
        var lead =
            cursor.OpenBrackets is [.., var open] && cursor.Before[^1].Type is OPEN or COMMA
                ? cursor.Before[..open]
                : cursor.Before;
        string? name = lead switch
        {
            [{ Type: FACTOR }, .., var factor, { Type: REFERENCE or LEVELS }] => factor.Text,
            [.., var compared, { Text: "==" or "!=" or "%in%" }] => compared.Text,
            [.., var member, { Text: "%in%" }, { Text: "c" }] => member.Text,
            _ => null,
        };
        if (name?.Trim('`') is not { } variable)
            return [];
        var (levels, areNumbers) = LevelsOf(variable);
        return levels
            .Where(level => !level.Any(char.IsControl) && !(level.Contains('"') && level.Contains('\'')))
            .Select(level => new Suggestion(
                level,
                ItemKind.Value,
                $"a level of {variable}",
                areNumbers ? level
                    : level.Contains('"') ? $"'{level}'"
                    : $"\"{level}\""
            ));
    }

    private (IEnumerable<string> Levels, bool AreNumbers) LevelsOf(string variable)
    {
        if (analysis.Model.PartialIr.Lets.FirstOrDefault(let => let.Name == variable) is { } known)
            return (Labels(known.Value), false);
        return data?.Column(variable) is { } column
            ? (column.Levels, column.Summary.Kind is Data.ColumnKind.Number or Data.ColumnKind.Logical)
            : ([], false);
    }

    private static IEnumerable<string> Labels(DataExpression value) =>
        value switch
        {
            TextExpression text => [text.Value],
            CallExpression { Function: DataFunction.IfElse } choice => choice.Arguments.Skip(1).SelectMany(Labels),
            _ => [],
        };

    private Suggestion Declared(Role role, string name) =>
        analysis.Library.Declaration(role.ToString().ToLowerInvariant(), name) is { } declaration
            ? new(
                name,
                ItemKind.Class,
                declaration.Remark(),
                Data.NameQuoting.Write(name),
                Documentation: new(DeclarationText.Of(declaration, analysis.Library))
            )
            : Word(name, role, ItemKind.Class);

    private static Suggestion Word(string name, Role role, ItemKind kind) => new(name, kind, Glossary.Of(role, name));
}
