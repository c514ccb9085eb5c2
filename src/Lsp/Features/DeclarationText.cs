using CondInf.Compiler.Algebra;
using CondInf.Compiler.Checking;
using CondInf.Lsp.Names;
using static CondInf.Lsp.Features.Markdown;

namespace CondInf.Lsp.Features;

/// <summary>
/// What a hover says of a family, a link or a distribution. All of it comes from the declaration, so a user's own are
/// told alike.
/// </summary>
internal static class DeclarationText
{
    public static string Of(DeclarationSyntax declaration, Library library) =>
        Paragraphs(
            $"**{declaration.Keyword}** {Code(declaration.Name.Text)}",
            Plain(declaration.Remark()),
            library.Sound(declaration.Keyword, declaration.Name.Text)
                is FamilyDefinition { Ir.Outcomes: not OutcomeKind.Categories } family
                ? Family(family, declaration)
                : Block(declaration.Extent().Text)
        );

    private static string Family(FamilyDefinition family, DeclarationSyntax declaration)
    {
        string? Formula(string keyword, string title) =>
            declaration.Clauses().FirstOrDefault(clause => clause.Keyword.Text == keyword) is { } clause
                ? $"{title}: {Code(clause.Value.Span.Text)}{Parts(clause.Value, declaration)}"
                : null;

        var ir = family.Ir;
        return Bullets(
            $"support: {Code(ir.Support.ToString())}, {ir.Outcomes.ToString().ToLowerInvariant()}",
            Formula("deviance", "deviance") ?? Formula("log_density", "no unit deviance; log density"),
            ir.HasDeviance
                ? $"variance function: {Code(VarianceFunction.Of(family))}"
                : Formula("information", "no variance function; information"),
            $"dispersion: {(family.Dispersion is { } known ? Deparser.Number(known) : "estimated")}",
            family.Parameters.IsEmpty
                ? null
                : $"shape: {string.Join(", ", family.Parameters.Select(own => $"{Code(own.Name)} in {Code(own.Range.ToString())}"))}",
            $"default link: {Code(family.DefaultLink)}"
        );
    }

    /// <summary>The lets that a formula uses, directly or through later ones.</summary>
    private static string Parts(ExpressionSyntax formula, DeclarationSyntax declaration)
    {
        HashSet<string> used = [.. formula.Nodes().OfType<NameSyntax>().Select(name => name.Text)];
        List<string> parts = [];
        foreach (
            var let in declaration
                .Clauses()
                .Reverse()
                .Where(clause => clause.Keyword.Text == "let" && used.Contains(clause.Defined()!.Text))
        )
        {
            parts.Insert(0, $"{let.Defined()!.Text} = {let.Value.Span.Text}");
            used.UnionWith(let.Value.Nodes().OfType<NameSyntax>().Select(name => name.Text));
        }
        return parts.Count == 0 ? "" : $", where {Codes(parts)}";
    }
}
