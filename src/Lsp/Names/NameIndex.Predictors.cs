namespace CondInf.Lsp.Names;

internal sealed partial class NameIndex
{
    /// <summary>The formulas in a response's block, and the names that they define in its curve.</summary>
    private void Predictors(StatementSyntax statement)
    {
        var family = statement
            .Clauses()
            .FirstOrDefault(clause => clause is { IsFormula: false, Keyword.Text: "family" })
            ?.Value;
        var owner = family is null ? null : Declared((family as CallSyntax)?.Function ?? family, Role.Family);
        List<NameSyntax> inCurve = statement is ResponseSyntax { IsCurve: true } curve
            ? [.. curve.Right.Nodes().OfType<NameSyntax>()]
            : [];
        foreach (var clause in statement.Clauses().Where(clause => clause.IsFormula))
        {
            var name = clause.Keyword;
            var uses = inCurve.FindAll(use => use.Text == name.Text);
            if (uses.Count == 0)
                AddParameterOr(Role.Clause, name, owner);
            else
                uses.Append(name).ToList().ForEach(use => Add(use, Role.Predictor, name.Span));
            Formula(clause.Value);
        }
    }
}
