using CondInf.Compiler;

namespace CondInf.Lsp.Names;

internal sealed partial class NameIndex
{
    private void Phrase(StatementSyntax statement, PhraseSyntax phrase)
    {
        var (word, (label, value)) = phrase;
        AddParameterOr(Role.Clause, word, statement is TruthSyntax truth ? LawOf(Subject(truth)) : null);
        switch (statement, word.Text)
        {
            case (ResponseSyntax or BrokenSyntax, "family"):
                Options(
                    (value as CallSyntax)?.Arguments ?? [],
                    Declared((value as CallSyntax)?.Function ?? value, Role.Family)
                );
                break;
            case (_, "link"):
                Declared(value, Role.Link);
                break;
            case (ResponseSyntax or BrokenSyntax, "weights" or "trials" or "left_censored" or "right_censored"):
                Variables(value);
                break;
            case (ResponseSyntax or BrokenSyntax, "truncated" or "start"):
                Names(value, name => Add(name, Role.Constant));
                break;
            case (ResponseSyntax or BrokenSyntax, "correlation") when value is CallSyntax structure:
                Add(structure.Function, Role.Choice);
                foreach (var argument in structure.Arguments)
                    Formula(argument.Value);
                break;
            case (DesignSyntax, "in" or "per"):
                Variables(value, Role.Cluster);
                break;
            case (DesignSyntax or TruthSyntax, _):
                Variables(label, word.Text == "levels" ? Role.Cluster : Role.Variable);
                Names(value, name =>
                    Add(
                        name,
                        settings.ContainsKey(name.Text) ? Role.Setting : Role.Constant,
                        settings.GetValueOrDefault(name.Text)
                    )
                );
                break;
            case (StudySyntax, "vary") when label is not null:
                Add(label, Role.Setting, label.Span);
                break;
            case (StudySyntax, "fit" or "by") when ((value as CallSyntax)?.Function ?? value) is NameSyntax method:
                Add(method, Role.Method);
                Options((value as CallSyntax)?.Arguments ?? [], null);
                break;
            case (DeclarationSyntax declaration, not ("outcomes" or "weights")):
                Names(label, name => Local(name, declaration));
                Names(value, name => Local(name, declaration));
                break;
        }
        Names(value, name => Add(name, Role.Choice));
    }

    private void Local(NameSyntax name, DeclarationSyntax declaration)
    {
        var clause = declaration.Clauses().FirstOrDefault(clause => clause.Defined()?.Text == name.Text);
        var role =
            clause?.Keyword.Text == "parameter" ? Role.Parameter
            : clause is null && name.Text is "pi" or "inf" or "Inf" ? Role.Constant
            : Role.Local;
        Add(name, role, clause?.Defined()!.Span);
    }

    private static string Subject(TruthSyntax truth) =>
        truth.Subject is NameSyntax name ? name.Text
        : truth.Subject.Height <= Limits.ExpressionDepth ? Deparser.Print(truth.Subject)
        : "";

    /// <summary>The family of a response, or the distribution of a cluster.</summary>
    private DeclarationSyntax? LawOf(string subject)
    {
        if (model.Responses.FirstOrDefault(response => response.Name == subject) is { } known)
            return library.Declaration("family", known.Family.Name);
        var mixture = model.Clusters.FirstOrDefault(cluster => cluster.Name == subject)?.Mixture;
        return mixture is null ? null : library.Declaration("distribution", mixture.Name);
    }
}
