using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Which models take robust or Kenward-Roger standard errors. It needs no estimates.</summary>
internal static class ErrorSupport
{
    private const int MinLevels = 4,
        MaxCoefficients = 500,
        MaxParameters = 300,
        MaxTiedEffects = 5000;

    public static void Require(Problem problem, MethodIr method)
    {
        if (method.StandardErrors is not (StandardErrorKind.Robust or StandardErrorKind.KenwardRoger))
            return;
        if (problem.Residuals is not null && StandardErrorProblems.OfOptions(method) is null)
            return;
        var refusal = StandardErrorProblems.OfOptions(method)
            ?? RelatedLevels(problem, method)
            ?? Extended(problem, method)
            ?? Smooths(problem, method)
            ?? (
                method.StandardErrors == StandardErrorKind.Robust
                    ? AgainstSandwich(problem, method)
                    : AgainstKenwardRoger(problem, method)
            )
            ?? Limit(method, "coefficients", problem.Responses.Sum(rows => rows.Fixed.Width), MaxCoefficients);
        if (refusal is not null)
            throw new DiagnosticException(refusal);
    }

    private static Diagnostic? RelatedLevels(Problem problem, MethodIr method) =>
        problem.Components.Clusters.FirstOrDefault(cluster => cluster.Prior is not IndependentLevels) is { } related
            ? StandardErrorProblems.Unsupported(method, $"the related levels of `{related.Ir.Name}`", "remove `se`")
            : null;

    private static Diagnostic? Extended(Problem problem, MethodIr method) =>
        problem.Responses.FirstOrDefault(rows => !rows.Ir.IsPlain) is { } wide
            ? StandardErrorProblems.Unsupported(
                method,
                wide.Ir.Extension,
                "remove `se`; `cimc bootstrap` resamples the levels"
            )
            : null;

    private static Diagnostic? Smooths(Problem problem, MethodIr method) =>
        problem.Components.Smooths is [var curve, ..]
            ? StandardErrorProblems.Unsupported(
                method,
                $"the smooth `{curve.Ir.Name}`",
                "use `ns` in its place, or remove `se`"
            )
            : null;

    private static Diagnostic? AgainstSandwich(Problem problem, MethodIr method) =>
        OuterUnits.Of(problem, method).Cluster is { Levels: < MinLevels } outer
            ? StandardErrorProblems.TooFewLevels(
                method,
                outer.Ir.Name,
                outer.Levels,
                MinLevels,
                FittedPoint.IsGaussian(problem)
            )
            : null;

    private static Diagnostic? AgainstKenwardRoger(Problem problem, MethodIr method)
    {
        const string Cure = "use `se = robust`, or remove `se`";
        if (problem.Responses.FirstOrDefault(rows => !rows.Ir.Link.IsLinearNormal) is { } other)
            return StandardErrorProblems.Unsupported(
                method,
                $"`{other.Ir.Name}`, which is not Gaussian with the identity link",
                Cure
            );
        if (problem.Components.Clusters.FirstOrDefault(cluster => cluster.Mixture is not null) is { } mixed)
            return StandardErrorProblems.Unsupported(
                method,
                $"the `{mixed.Mixture!.Ir.Name}` components of `{mixed.Ir.Name}`",
                Cure
            );
        return Limit(method, "parameters of the covariances", problem.Components.Parameters, MaxParameters)
            ?? Limit(method, "level effects that are tied together", new LevelBatches(problem).Effects, MaxTiedEffects);
    }

    private static Diagnostic? Limit(MethodIr method, string what, int count, int most) =>
        count > most ? StandardErrorProblems.TooLarge(method, what, count, most) : null;
}
