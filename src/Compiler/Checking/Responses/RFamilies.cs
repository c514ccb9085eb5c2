using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>The names that R and glmmTMB have for families.</summary>
internal static class RFamilies
{
    /// <summary>Our name, and R's default link where that is not ours. Null if R has no such name of its own.</summary>
    /// <exception cref="DiagnosticException">There is no such family here.</exception>
    public static (string Family, string? Link)? Find(NameSyntax name) =>
        name.Text switch
        {
            "nbinom2" => ("negative_binomial", null),
            "beta_family" => ("beta", null),
            "Gamma" => ("gamma", "inverse"),
            "inverse.gaussian" => ("inverse_gaussian", "1/mu^2"),
            "nbinom1" or "nbinom12" or "compois" or "genpois" or "bell" or "quasipoisson" => throw Absent(
                name,
                "`nbinom2` has the variance mu + mu^2 / theta"
            ),
            "betabinomial" or "quasibinomial" => throw Absent(
                name,
                "`binomial` with a component for each row allows extra variation"
            ),
            "lognormal" => throw Absent(
                name,
                "`log(y)` on the left is lognormal, with a model of the mean of the logarithm"
            ),
            "ziGamma" => throw Absent(name, "`tweedie` takes zeros beside positive values"),
            "t_family"
            or "skewnormal"
            or "ordbeta"
            or "quasi"
            or "truncated_poisson"
            or "truncated_nbinom1"
            or "truncated_nbinom2"
            or "truncated_compois"
            or "truncated_genpois" => throw Absent(name, null),
            _ => null,
        };

    private static DiagnosticException Absent(NameSyntax name, string? nearest) =>
        Reporter.Fail(
            ModelErrors.UnknownName,
            name.Span,
            $"R's family `{name.Text}` is not built in",
            (nearest is null ? "" : $"{nearest}; or ") + $"declare it by its density, in `family {name.Text} {{ ... }}`"
        );
}
