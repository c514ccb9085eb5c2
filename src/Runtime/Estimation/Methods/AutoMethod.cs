using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// The default: the conditional fit where its assumptions hold, and else the best likelihood that is affordable.
/// </summary>
internal static class AutoMethod
{
    /// <summary>Kernel calls over a whole search with a typical rule: some ten seconds of one core.</summary>
    private const double Affordable = 4e9,
        HausmanLevel = 0.01;

    private const int TypicalNodes = 9,
        TypicalSteps = 20;

    public static Estimates Run(Problem problem)
    {
        var (estimates, reason) = Choose(problem);
        return estimates with { Reason = reason };
    }

    private static (Estimates Estimates, string Reason) Choose(Problem problem)
    {
        var fallback = BestLikelihood(problem);
        ConditionalMethod conditional;
        try
        {
            conditional = ConditionalMethod.Run(problem, new MethodIr(MethodKind.Conditional));
        }
        catch (DiagnosticException failure) when (fallback is not null && StartingRoots.IsOnlyConditional(failure))
        {
            return Pool(
                problem,
                fallback,
                StartingRoots.Roots(problem),
                $"The conditional method has no answer: {failure.Diagnostics[0].Message}."
            );
        }

        if (Objection(problem, conditional) is not { } objection)
            return (
                conditional.Estimates,
                problem.Components.Clusters.IsEmpty
                    ? "The model has no clusters."
                    : "The levels hold enough information for the conditional method."
            );
        if (fallback is null)
            return (conditional.Estimates, $"{objection} But no other method takes this model.");

        var (estimates, reason) = Pool(
            problem,
            fallback,
            conditional.Estimates.InnerConverged ? conditional.Roots : StartingRoots.Roots(problem),
            objection
        );
        return (estimates with { Warnings = [.. estimates.Warnings, .. Confounding(problem, conditional)] }, reason);
    }

    /// <summary>Null if no likelihood method takes the model.</summary>
    public static MethodIr? BestLikelihood(Problem problem)
    {
        MethodIr laplace = new(MethodKind.Laplace);
        MethodIr quadrature = new(MethodKind.Quadrature);
        if (problem.IsLinearNormal && !problem.Components.HasMixture)
            return laplace with { Reml = true };
        bool hasLaplace = MethodSupport.Obstacle(problem, laplace) is null;
        bool hasQuadrature = MethodSupport.Obstacle(problem, quadrature) is null;
        int parameters = problem.Components.Parameters + problem.Responses.Sum(rows => rows.Fixed.Width);
        bool affordable =
            LikelihoodMethod.KernelCalls(problem, TypicalNodes) * (TypicalSteps + parameters) <= Affordable;
        return hasLaplace && (problem.IsLinearNormal || !hasQuadrature || !affordable) ? laplace
            : hasQuadrature && affordable ? quadrature
            : null;
    }

    /// <summary>
    /// Where a link's range ends, the integrand jumps to zero, and a rule whose nodes cross that edge may never settle.
    /// </summary>
    private static (Estimates Estimation, string Reason) Pool(
        Problem problem,
        MethodIr method,
        ImmutableArray<ResponseRoot> roots,
        string objection
    )
    {
        var estimates = Estimators.Run(problem, method, roots);
        var laplace = new MethodIr(MethodKind.Laplace);
        bool cutOff = problem.Responses.Any(rows =>
            double.IsFinite(rows.Ir.Link.Range.Low) || double.IsFinite(rows.Ir.Link.Range.High)
        );
        return
            method.Kind == MethodKind.Quadrature
            && estimates is not { InnerConverged: true, Optimum.UnconvergedParameter: null }
            && cutOff
            && MethodSupport.Obstacle(problem, laplace) is null
            ? (
                Estimators.Run(problem, laplace, roots),
                $"{objection} Quadrature does not settle, as its nodes pass the end of the link's range."
            )
            : (estimates, objection + Why(problem, method));
    }

    private static string? Objection(Problem problem, ConditionalMethod conditional)
    {
        string Names(Func<Adequacy, bool> test) =>
            Phrases.List([
                .. problem.Responses.Where((_, r) => test(conditional.Adequacies[r])).Select(rows => rows.Ir.Name),
            ]);
        string[] imprecise =
        [
            .. problem
                .Responses.SelectMany(
                    (rows, r) => conditional.Adequacies[r].Imprecise.Map(i => rows.Fixed.Terms[i].Name)
                )
                .Distinct(),
        ];

        return conditional.Adequacies.Any(adequacy => adequacy.IsBiased)
                ? $"The levels hold too little information on {Names(adequacy => adequacy.IsBiased)}, so the conditional estimates would be biased."
            : imprecise.Length > 0
                ? $"The levels' own rows say little about {Phrases.List(imprecise)}, so the conditional estimates would be far less precise."
            : !conditional.Estimates.InnerConverged || conditional.Estimates.Optimum.UnconvergedParameter is not null
                ? "The conditional method did not converge."
            : null;
    }

    private static string Why(Problem problem, MethodIr method) =>
        method.Kind == MethodKind.Quadrature ? ""
        : problem.IsLinearNormal ? " For Gaussian responses the likelihood is exact."
        : MethodSupport.QuadratureObstacle(problem) is { } obstacle ? $" Quadrature does not take {obstacle}."
        : " Quadrature would take too long.";

    /// <summary>
    /// Pooling buys precision with an assumption. Where the conditional fit is sound, it can test that assumption.
    /// </summary>
    private static Diagnostic[] Confounding(Problem problem, ConditionalMethod conditional) =>
        problem
            .Responses.Map(
                (rows, r) =>
                    (
                        rows.Ir,
                        Test: conditional.Adequacies[r].IsSkewed ? null : conditional.Estimates.Responses[r].Hausman
                    )
            )
            .Filter(response => response.Test is { PValue: < HausmanLevel })
            .Map(response => FitWarnings.ComponentsCorrelateWithCovariates(response.Ir, response.Test!.PValue));
}
