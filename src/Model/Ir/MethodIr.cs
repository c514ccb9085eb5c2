using CondInf.Model.Diagnostics;

namespace CondInf.Model.Ir;

internal enum StandardErrorKind
{
    Unconditional,
    Conditional,
    MonteCarlo,
    Robust,
    KenwardRoger,
}

/// <summary>The estimator with its options.</summary>
internal sealed record MethodIr(MethodKind Kind)
{
    /// <summary><c>conditional(dispersion = ml)</c>; the default is <c>adjusted</c>.</summary>
    public bool MaximumLikelihoodDispersion { get; init; }

    /// <summary><c>conditional(variance = separate)</c>; the default is <c>joint</c>.</summary>
    public bool SeparateVariances { get; init; }

    /// <summary><c>se</c>. Only the conditional method takes <c>conditional</c> and <c>monte_carlo</c>.</summary>
    public StandardErrorKind StandardErrors { get; init; }

    /// <summary><c>conditional(draws = 1000)</c>, for <c>se = monte_carlo</c>.</summary>
    public int Draws { get; init; } = 1000;

    /// <summary><c>conditional(seed = 1)</c>, for <c>se = monte_carlo</c>.</summary>
    public int Seed { get; init; } = 1;

    /// <summary><c>conditional(corrected = true)</c></summary>
    public bool Corrected { get; init; }

    /// <summary><c>reml = true</c> for laplace, quadrature and ep.</summary>
    public bool Reml { get; init; }

    /// <summary>
    /// <c>quadrature(nodes = 25)</c>, from 1 to <see cref="MaxNodes"/>; null adds nodes until the estimates stop
    /// moving.
    /// </summary>
    public int? Nodes { get; init; }

    /// <summary><c>intervals = profile</c> for laplace, quadrature and ep; the default is <c>wald</c>.</summary>
    public bool ProfileIntervals { get; init; }

    public SourceSpan? Span { get; init; }

    public static int MaxNodes => 200;

    /// <summary>
    /// The method that <c>--method</c> asks for. Naming the same one keeps its options, and any other keeps
    /// <c>se = robust</c>, which all take.
    /// </summary>
    public MethodIr OverriddenBy(MethodKind? kind) =>
        kind is not { } other || other == Kind ? this
        : StandardErrors == StandardErrorKind.Robust
            ? new MethodIr(other) { StandardErrors = StandardErrors, Span = Span }
        : new MethodIr(other);
}

internal static class MethodNames
{
    /// <summary>In the order of <see cref="MethodKind"/>.</summary>
    public static ImmutableArray<string> All { get; } = ["auto", "conditional", "pql", "laplace", "quadrature", "ep"];

    /// <summary>The name in the language, on the command line and in JSON.</summary>
    public static string Name(this MethodKind kind) => kind.ToString().ToLowerInvariant();

    /// <summary>The value of <c>se</c> in the language and in JSON.</summary>
    public static string Name(this StandardErrorKind kind) =>
        kind switch
        {
            StandardErrorKind.Unconditional => "unconditional",
            StandardErrorKind.Conditional => "conditional",
            StandardErrorKind.MonteCarlo => "monte_carlo",
            StandardErrorKind.Robust => "robust",
            StandardErrorKind.KenwardRoger => "kenward_roger",
        };

    /// <summary>Whether the method maximises the marginal likelihood.</summary>
    public static bool IsLikelihood(this MethodKind kind) =>
        kind is MethodKind.Laplace or MethodKind.Quadrature or MethodKind.Ep;
}
