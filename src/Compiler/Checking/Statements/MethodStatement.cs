using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

internal static class MethodStatement
{
    private static readonly StandardErrorKind[] CommonErrors =
    [
        StandardErrorKind.Unconditional,
        StandardErrorKind.Robust,
        StandardErrorKind.KenwardRoger,
    ];

    public static MethodIr Check(MethodSyntax statement, Reporter reporter)
    {
        int index = MethodNames.All.IndexOf(statement.Name.Text);
        if (index < 0)
            throw Reporter.Unknown(ModelErrors.UnknownName, "method", statement.Name, MethodNames.All);

        var method = new MethodIr((MethodKind)index) { Span = statement.Span };
        var options = Settings.OfOptions(statement.Options, reporter);
        int errors = reporter.ErrorCount;
        if (method.Kind == MethodKind.Conditional)
            method = Conditional(method, options, reporter);
        if (method.Kind.IsLikelihood())
            options.Read("reml", value => method = method with { Reml = Constants.Truth(value) });
        if (method.Kind == MethodKind.Quadrature)
            options.Read("nodes", value =>
                method = method with { Nodes = Constants.Whole(value, 1, MethodIr.MaxNodes) }
            );
        if (method.Kind.IsLikelihood())
            options.Read("intervals", value =>
                method = method with { ProfileIntervals = Constants.Choice(value, "wald", "profile") == 1 }
            );
        if (method.Kind != MethodKind.Conditional)
            options.Read("se", value => method = WithErrors(method, value, CommonErrors));
        options.Finish();
        if (reporter.ErrorCount == errors && StandardErrorProblems.OfOptions(method) is { } refusal)
            reporter.Add(refusal with { Span = options["se"]!.Span });
        return method;
    }

    private static MethodIr WithErrors(MethodIr method, ExpressionSyntax value, StandardErrorKind[] kinds) =>
        method with
        {
            StandardErrors = kinds[Constants.Choice(value, Array.ConvertAll(kinds, kind => kind.Name()))],
        };

    private static MethodIr Conditional(MethodIr method, Settings options, Reporter reporter)
    {
        options.Read("corrected", value => method = method with { Corrected = Constants.Truth(value) });
        options.Read("dispersion", value =>
            method = method with { MaximumLikelihoodDispersion = Constants.Choice(value, "adjusted", "ml") == 1 }
        );
        options.Read("variance", value =>
            method = method with { SeparateVariances = Constants.Choice(value, "joint", "separate") == 1 }
        );
        int errors = reporter.ErrorCount;
        options.Read("se", value => method = WithErrors(method, value, Enum.GetValues<StandardErrorKind>()));
        options.Read("draws", value => method = method with { Draws = Constants.Whole(value, 2, 1_000_000) });
        options.Read("seed", value => method = method with { Seed = Constants.Whole(value, 0, int.MaxValue) });
        if (
            reporter.ErrorCount == errors
            && method.StandardErrors != StandardErrorKind.MonteCarlo
            && (options["draws"] ?? options["seed"]) is { } idle
        )
            reporter.Add(
                ModelErrors.Misplaced.At(
                    idle.Span,
                    "`draws` and `seed` serve only Monte Carlo standard errors",
                    "add `se = monte_carlo`"
                )
            );
        string? plainOnly = method switch
        {
            { MaximumLikelihoodDispersion: true } => "dispersion",
            { SeparateVariances: true } => "variance",
            { StandardErrors: StandardErrorKind.Conditional or StandardErrorKind.MonteCarlo } => "se",
            _ => null,
        };
        if (method.Corrected && plainOnly is not null)
            reporter.Add(
                ModelErrors.Misplaced.At(
                    options[plainOnly]!.Span,
                    $"this value of `{plainOnly}` serves only the published conditional method",
                    "remove it, or remove `corrected = true`"
                )
            );
        return method;
    }
}
