using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>A random term, not yet expanded.</summary>
/// <param name="Structure">What a function of glmmTMB around it asks for; null if it has none.</param>
internal sealed record Bar(BinarySyntax Syntax, CovarianceIr? Structure = null)
{
    public static bool IsStructure(string function) => StructureOf(function) is not null;

    /// <summary>Whether the call is written as one of glmmTMB's terms, known or not.</summary>
    public static bool IsTerm(CallSyntax call) =>
        IsStructure(call.Function.Text)
        || call.Function.Text
            is "toep"
                or "homtoep"
                or "ou"
                or "mat"
                or "gau"
                or "rr"
                or "homdiag"
                or "propto"
                or "equalto";

    public static Bar Of(CallSyntax call)
    {
        string name = call.Function.Text;
        var structure = StructureOf(name)
            ?? throw Reporter.Fail(
                ModelErrors.UnknownName,
                call.Function.Span,
                $"there is no structure like glmmTMB's `{name}`",
                name == "rr"
                    ? "`random g ~ normal(covariance = factors(2))` has a reduced rank, and adds a diagonal"
                    : "choose from us, diag, cs, homcs, ar1, hetar1"
            );
        if (call.Arguments is not [{ Name: null, Value.Bare: BinarySyntax { Operator: "|" } bar }])
            throw Reporter.Fail(
                ModelErrors.WrongArguments,
                call.Span,
                $"`{name}` takes one random term, with a single bar",
                $"write it like `{name}(0 + time | id)`"
            );
        return structure.Kind == CovarianceKind.Diagonal ? new(bar with { Operator = "||" }) : new(bar, structure);
    }

    private static CovarianceIr? StructureOf(string function) =>
        function switch
        {
            "us" => new(CovarianceKind.Unstructured),
            "diag" => new(CovarianceKind.Diagonal),
            "cs" or "homcs" => new(CovarianceKind.Exchangeable) { SharesVariance = function == "homcs" },
            "ar1" or "hetar1" => new(CovarianceKind.Ar1) { SharesVariance = function == "ar1" },
            _ => null,
        };
}
