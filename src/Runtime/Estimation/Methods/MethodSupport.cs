using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Which method takes which model. What one does not take is refused by name, with the method that would serve.
/// </summary>
internal static class MethodSupport
{
    public const int MaxDimensions = 4;

    private const int RowsAgainstOutlier = 3;
    private const long MaxPoints = 1_000_000;

    public static void Require(Problem problem, MethodIr method)
    {
        CorrelationSupport.Require(problem, method);
        ErrorSupport.Require(problem, method);
        foreach (var rows in method.Kind == MethodKind.Conditional ? problem.Responses : [])
            RequireRowsOfRelatives(problem, rows, method);
        if (Obstacle(problem, method) is not { } obstacle)
        {
            double points = Costs.Points(problem, method.Nodes ?? 1);
            if (points > MaxPoints)
                throw new DiagnosticException(FitErrors.TooManyNodes(method, points, MaxPoints));
            return;
        }
        MethodKind[] others =
            problem.Components.Smooths.Length > 0 ? [] : [MethodKind.Quadrature, MethodKind.Ep, MethodKind.Laplace];
        throw new DiagnosticException(
            FitErrors.Unsupported(
                method,
                obstacle,
                others.FirstOrDefault(kind => Obstacle(problem, new MethodIr(kind)) is null, MethodKind.Auto)
            )
        );
    }

    /// <summary>Stage 1 of the conditional method estimates a level from its own rows alone.</summary>
    public static void RequireRowsOfRelatives(Problem problem, ResponseRows rows, MethodIr method)
    {
        if (problem.ThinRelatedLevels(rows) is not { } thin)
            return;
        var cluster = problem.Design.Clusters[thin.Cluster].Ir;
        throw new DiagnosticException(
            RelationProblems.TooFewRows(method, rows.Ir, cluster, rows.Count, thin.PresentLevels)
        );
    }

    public static string? Obstacle(Problem problem, MethodIr method) =>
        method.Kind switch
        {
            _ when method is { Reml: true, ProfileIntervals: true } =>
                "profile intervals, which need the full likelihood",
            MethodKind.Conditional
            or MethodKind.Pql when problem.Responses.FirstOrDefault(rows => !rows.Ir.IsPlain) is { } wide =>
                $"{wide.Ir.Extension}, as its estimating equations are those of a dispersion model",
            MethodKind.Ep => ExpectationPropagation.Obstacle(problem),
            MethodKind.Auto
                when ExpectationPropagation.Obstacle(problem) is { } obstacle
                    && problem.Components.HasMixture
                    && QuadratureObstacle(problem) is not null
                    && LaplaceMixtureObstacle(problem) is { } other => $"{other}, together with {obstacle}",
            MethodKind.Conditional when problem.Components.Smooths is [var curve, ..] =>
                $"the smooth `{curve.Ir.Name}`",
            MethodKind.Pql
                when problem.Components.Clusters.FirstOrDefault(cluster => cluster.Mixture is not null) is { } mixed =>
                $"the `{mixed.Mixture!.Ir.Name}` components of `{mixed.Ir.Name}`",
            MethodKind.Conditional when problem.Responses.FirstOrDefault(HasLevelsOfOutliers) is { } heavy =>
                $"the family `{heavy.Ir.Family.Name}` with a level of fewer than {RowsAgainstOutlier} rows for each of its effects, which one outlier would decide",
            MethodKind.Pql when problem.Responses.FirstOrDefault(HasNoPearsonDispersion) is { } rows =>
                $"the dispersion of the family `{rows.Ir.Family.Name}`, which is not the working model's variance",
            MethodKind.Laplace when problem.Components.HasMixture => LaplaceMixtureObstacle(problem),
            MethodKind.Quadrature => QuadratureObstacle(problem)
                ?? (method.Nodes == 1 && problem.Components.HasMixture ? LaplaceMixtureObstacle(problem) : null),
            _ => null,
        };

    public static string? QuadratureObstacle(Problem problem) =>
        Units.Obstacle(problem)
        ?? (
            problem.Components.Dimensions is > MaxDimensions and var dimensions
                ? $"{dimensions} dimensions, as it integrates over at most {MaxDimensions}"
                : null
        );

    /// <summary>Under heavy tails the estimate of so small a level varies far more than its information says.</summary>
    private static bool HasLevelsOfOutliers(ResponseRows rows) =>
        rows.Ir.Family is { HasFrequencyWeights: true, HasDeviance: false, Support.IsWholeLine: true }
        && rows.Clusters.Any(group =>
            Array.Exists(group.RowsOfLevel, count => count > 0 && count < RowsAgainstOutlier * group.Width)
        );

    private static bool HasNoPearsonDispersion(ResponseRows rows) =>
        rows.HasFreeDispersion
        && rows.Ir.Family.HasFrequencyWeights
        && (!rows.Ir.Family.HasDeviance || rows.Weights is not null);

    private static string? LaplaceMixtureObstacle(Problem problem) =>
        Units.Obstacle(problem) is { } obstacle ? $"heavy-tailed components with {obstacle}"
        : Units.Order(problem).Child is { Mixture: { } mixture } child
            ? $"the `{mixture.Ir.Name}` components of the inner cluster `{child.Ir.Name}`"
        : null;
}
