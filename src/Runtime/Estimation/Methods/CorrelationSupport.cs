using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Which methods and options take correlated residuals.</summary>
internal static class CorrelationSupport
{
    public static void Require(Problem problem, MethodIr method)
    {
        if (problem.Correlations is [var first, ..] && Obstacle(problem, method) is var (what, cure))
            throw new DiagnosticException(CorrelationProblems.Unsupported(method.Span, what, first.Design.Ir, cure));
    }

    private static (string What, string Cure)? Obstacle(Problem problem, MethodIr method)
    {
        string name = $"`method {method.Kind.Name()}`";
        bool isExact = problem.Residuals is not null;
        if (method.Kind is MethodKind.Conditional or MethodKind.Pql)
            return (name, "use `method auto`");
        if (isExact && method.Kind is MethodKind.Quadrature or MethodKind.Ep)
            return ($"for Gaussian responses, {name}", "use `method laplace`, which is exact here");
        if (method.ProfileIntervals)
            return ("`intervals = profile`", "remove it, or use `cimc bootstrap`");
        if (method.StandardErrors == StandardErrorKind.Robust)
            return ("`se = robust`", "remove `se`, or remove the correlation, which robust errors do not need");
        if (method.StandardErrors != StandardErrorKind.KenwardRoger)
            return null;

        const string Cure = "remove `se`, for Satterthwaite's degrees of freedom";
        if (!isExact || !problem.Components.Clusters.IsEmpty)
            return ("beside random terms or other families, `se = kenward_roger`", Cure);
        return Array.Exists(problem.Residuals!.Pieces.Patterns, pattern => pattern.Given > 0)
            ? ($"with more than {ResidualPieces.LongestStretch} rows in a level, `se = kenward_roger`", Cure)
            : null;
    }
}
