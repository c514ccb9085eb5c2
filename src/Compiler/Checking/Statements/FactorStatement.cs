using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

internal static class FactorStatement
{
    /// <summary>A factor for each name.</summary>
    public static IEnumerable<FactorIr> Check(FactorSyntax statement, Reporter reporter)
    {
        var factor = new FactorIr("", null, statement.Span);
        var options = Settings.OfOptions(statement.Options, reporter);
        options.Read("levels", value => factor = factor with { Levels = FactorOptions.Labels(value) });
        options.Read("contrasts", value => factor = factor with { Contrasts = FactorOptions.Contrasts(value) });
        options.Read("reference", value =>
            factor =
                factor.Contrasts == ContrastKind.Treatment
                    ? factor with
                    {
                        Reference = Constants.Label(value),
                    }
                    : throw Reporter.Fail(
                        ModelErrors.Misplaced,
                        value.Span,
                        "only treatment contrasts have a reference level",
                        "give the order of the levels instead, as in `levels (\"low\", \"high\")`"
                    )
        );
        foreach (var name in statement.Names)
            name.Hole?.OfferVariables();
        return statement.Names.Select(name => factor with { Name = name.Text, Span = name.Span });
    }
}
