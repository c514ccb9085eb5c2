using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The most exact likelihood that is affordable: exact, else quadrature, else ep, else Laplace's.</summary>
internal static class BestLikelihood
{
    /// <summary>In the units of <see cref="Costs"/>: a fraction of a second of one core, and a minute or two.</summary>
    private const double Cheap = 5e7,
        Affordable = 2e10;

    private const int TypicalNodes = 9;

    /// <summary>The method that a search starts with. It may yet give way to a more exact one.</summary>
    public static MethodIr Plan(Problem problem, bool restricted = false)
    {
        var laplace = new MethodIr(MethodKind.Laplace);
        var quadrature = new MethodIr(MethodKind.Quadrature);
        bool hasLaplace = MethodSupport.Obstacle(problem, laplace) is null;
        if (hasLaplace && problem.Responses.All(rows => rows.Ir.IsQuadratic || rows.Groupings().Length == 0))
            return laplace;

        // Nodes that pass the end of a link's range never settle.
        bool suitsHermite =
            MethodSupport.Obstacle(problem, quadrature) is null
            && problem.Responses.All(rows => rows.Ir.Link.Range.IsWholeLine || Costs.Points(problem, 2) <= 2);

        if (suitsHermite && Cost(problem, MethodKind.Quadrature, restricted) <= QuadratureBudget(problem))
            return quadrature;
        if (ExpectationPropagation.Obstacle(problem) is not null)
            return hasLaplace ? laplace : quadrature;
        return !hasLaplace || Cost(problem, MethodKind.Ep, restricted) <= 6 * Cheap
            ? new MethodIr(MethodKind.Ep)
            : laplace;
    }

    /// <param name="begin">Starts a search by a method.</param>
    /// <param name="absorbed">For each response, how many of its coefficients the levels absorb.</param>
    public static BestFit Run(Problem problem, int[] absorbed, Func<MethodIr, LikelihoodSearch> begin)
    {
        double ratio = RestrictionNeed.Ratio(problem, absorbed);
        Diagnostic[] unchanging = InfiniteVariance.Warnings(problem, absorbed);
        bool restricted =
            unchanging.Length == 0
            && ratio > RestrictionNeed.NegligibleRatio
            && Cost(problem, Plan(problem, restricted: true).Kind, restricted: true)
                <= (ratio > RestrictionNeed.HarmfulRatio ? Affordable : 10 * Cheap);
        var method = Plan(problem, restricted) with { Reml = restricted };
        var search = begin(method);
        search.Use(method, 4 * QuadratureBudget(problem) / Costs.Evaluations(problem, restricted));

        var (doubt, isChecked) = Doubt(problem, search);
        var finer = doubt is null ? null : Finer(problem, method);
        bool improves = finer is not null && Cost(problem, finer.Kind, restricted) <= Affordable;
        if (improves)
            search.Use(finer!, Affordable / Costs.Evaluations(problem, restricted));
        var errors = restricted ? search.Finish(restricted: true) : null;
        Diagnostic[] warnings = unchanging;
        if (errors is { Optimum.UnconvergedParameter: null })
            warnings = RestrictionNeed.Overshoots(problem, absorbed);
        else
        {
            errors = LikelihoodMethod.Finish(search, restricted: false);
            if (ratio > RestrictionNeed.HarmfulRatio && unchanging.Length == 0)
                warnings = [IntegralProblems.Unrestricted(ratio, hasFailed: restricted)];
        }
        return new BestFit(search, errors, improves ? doubt! : Why(problem, method), isChecked, warnings);
    }

    /// <summary>The method to go on with where the first is in doubt; null if there is none.</summary>
    private static MethodIr? Finer(Problem problem, MethodIr method) =>
        ExpectationPropagation.Obstacle(problem) is null ? method with { Kind = MethodKind.Ep }
        : method.Kind == MethodKind.Laplace && MethodSupport.QuadratureObstacle(problem) is null
            ? method with
            {
                Kind = MethodKind.Quadrature,
            }
        : null;

    /// <summary>Heavy tails make every method slower, and on nested clusters they leave ep less exact.</summary>
    private static double QuadratureBudget(Problem problem) => problem.Components.HasMixture ? 10 * Cheap : Cheap;

    public static bool IsAffordable(Problem problem, MethodKind kind) =>
        Cost(problem, kind, restricted: false) <= 5 * Affordable;

    private static double Cost(Problem problem, MethodKind kind, bool restricted) =>
        Costs.OfEvaluation(problem, kind, TypicalNodes) * Costs.Evaluations(problem, restricted);

    /// <summary>Why the search should go on by ep, if it should; and whether a check has found it sound.</summary>
    private static (string? Doubt, bool IsChecked) Doubt(Problem problem, LikelihoodSearch search)
    {
        var method = search.Method;
        if (method.Kind == MethodKind.Ep)
            return (null, false);
        if (!(search.NodeShift < IntegralWarnings.UnsettledShift) || double.IsNaN(search.Value))
            return ("Quadrature does not settle in a fair time.", false);
        if (
            search.Posteriors() is not { } posteriors
            || !IntegralWarnings.IsSuspect(problem, method, search.X, posteriors)
        )
            return (null, false);
        return search.CheckSoFar() switch
        {
            null => (null, false),
            { IsVisible: true } when method.Kind == MethodKind.Laplace => (
                "Laplace's approximation is rough on this data.",
                false
            ),
            { IsRough: true } => ("Quadrature misses the steps in the levels' likelihoods.", false),
            _ => (null, true),
        };
    }

    private static string Why(Problem problem, MethodIr method)
    {
        if (method.Kind == MethodKind.Quadrature || problem.Responses.All(rows => rows.Ir.IsQuadratic))
            return "";
        if (MethodSupport.QuadratureObstacle(problem) is { } obstacle)
            return $"Quadrature does not take {obstacle}.";
        return "Quadrature would take too long.";
    }
}

/// <param name="Reason">Why no more exact method ran, as a sentence. It may be empty.</param>
/// <param name="IsChecked">The integral has been checked, and found sound.</param>
internal sealed record BestFit(
    LikelihoodSearch Search,
    CoefficientErrors Errors,
    string Reason,
    bool IsChecked,
    Diagnostic[] Warnings
)
{
    public Estimates Summarise(Problem problem)
    {
        var estimates = LikelihoodMethod.Summarise(problem, Search, Errors, IsChecked);
        return estimates with { Warnings = [.. estimates.Warnings, .. Warnings] };
    }
}
