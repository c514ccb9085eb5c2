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
            "betabinomial" => ("beta_binomial", null),
            "compois" => ("com_poisson", null),
            "t_family" => ("student_t", null),
            "Gamma" => ("gamma", "inverse"),
            "inverse.gaussian" => ("inverse_gaussian", "1/mu^2"),
            "nbinom12" or "genpois" or "bell" or "quasipoisson" => throw Absent(
                name,
                "`nbinom1` has a variance proportional to the mean"
            ),
            "quasibinomial" => throw Absent(name, "`beta_binomial` allows extra variation"),
            "ziGamma" => throw Wrapped(name, "write `family gamma; hurdle ~ 1`"),
            "truncated_poisson" or "truncated_nbinom1" or "truncated_nbinom2" or "truncated_compois" => throw Wrapped(
                name,
                $"write `family {name.Text["truncated_".Length..]}; truncated [1, inf)`; for a `ziformula`, write `hurdle ~ ...` in place of the truncation"
            ),
            "skewnormal" or "ordbeta" or "quasi" or "truncated_genpois" => throw Absent(name, null),
            _ => null,
        };

    private static DiagnosticException Wrapped(NameSyntax name, string cure) =>
        Reporter.Fail(
            ModelErrors.UnknownName,
            name.Span,
            $"R's family `{name.Text}` is a family and a clause here",
            cure
        );

    private static DiagnosticException Absent(NameSyntax name, string? nearest) =>
        Reporter.Fail(
            ModelErrors.UnknownName,
            name.Span,
            $"R's family `{name.Text}` is not built in",
            (nearest is null ? "" : $"{nearest}; or ") + $"declare it by its density, in `family {name.Text} {{ ... }}`"
        );
}
