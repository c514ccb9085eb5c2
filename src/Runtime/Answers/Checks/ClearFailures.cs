using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>The checks that fail both by a margin that matters and beyond doubt. These become warnings.</summary>
internal static class ClearFailures
{
    private const double Level = 1e-3,
        Visits = 3e6;
    private const int ScreenedRows = 20_000,
        Quantiles = 2000,
        MaxCorrelations = 3;

    /// <summary>
    /// A glance at a sample of the fitted values clears most models. Only a suspect one pays for a draw and its tests.
    /// </summary>
    public static ImmutableArray<Diagnostic> Of(FittedState solution)
    {
        if (!ResidualTests.AnyApply(solution.Problem))
            return [];
        var suspects = ResidualTests
            .Of(solution, solution.Pooled, ScreenedRows, 0)
            .FindAll(check => Matters(check, solution, ScreenedRows));
        if (suspects.Count == 0)
            return [];

        var checks = ResidualTests.Of(solution, PosteriorDraw.Of(solution, Visits), int.MaxValue, Quantiles);
        ResponseIr Named(string? name) => solution.Problem.Responses.First(rows => rows.Ir.Name == name).Ir;
        var failed = checks.FindAll(check =>
            check.PValue < Level / checks.Count(other => other.Kind == check.Kind)
            && Matters(check, solution, int.MaxValue)
            && suspects.Exists(suspect =>
                (suspect.Kind, suspect.Response) == (check.Kind, check.Response)
                && (suspect.Other == check.Other || check.Kind == CheckKind.UnequalSpread)
            )
        );
        return
        [
            .. failed
                .Where(check => check.Kind == CheckKind.Overdispersion)
                .Select(check => CheckWarnings.Overdispersed(Named(check.Response), check.Observed)),
            .. failed
                .Where(check => check.Kind == CheckKind.ExcessZeros)
                .Select(check => CheckWarnings.ExcessZeros(Named(check.Response), check.Observed, check.Expected)),
            .. failed
                .Where(check => check.Kind == CheckKind.UnequalSpread)
                .Select(check => CheckWarnings.UnequalSpread(Named(check.Response), check.Other!, check.Observed)),
            .. failed
                .Where(check => check.Kind == CheckKind.RowCorrelation)
                .OrderByDescending(check => Math.Abs(check.Observed))
                .Take(MaxCorrelations)
                .Select(check =>
                    CheckWarnings.CorrelatedRows(
                        Named(check.Response),
                        Named(check.Other),
                        check.Observed,
                        Together(check, failed, solution)
                    )
                ),
        ];
    }

    /// <summary>The responses that failed checks or a <c>correlate</c> tie to this pair, so that one line serves all.</summary>
    private static string[] Together(ModelCheck pair, List<ModelCheck> failed, FittedState solution)
    {
        var responses = solution
            .Problem.Responses.Select(rows => rows.Ir)
            .Where(ir => ir.Correlation?.Time is null)
            .ToList();
        List<string[]> ties =
        [
            .. failed
                .Where(check => check.Kind == CheckKind.RowCorrelation)
                .Select(check => new[] { check.Response, check.Other! }),
            .. responses.Select(ir => ir.Correlation?.Responses.ToArray() ?? []),
        ];
        HashSet<string> names = [pair.Response];
        while (ties.Find(tie => names.Overlaps(tie) && !names.IsSupersetOf(tie)) is { } next)
            names.UnionWith(next);
        return
        [
            .. responses
                .Where(ir => names.Contains(ir.Name))
                .Select(ir =>
                    ir.Outcome is ValueOutcome { Value: NameExpression } ? Data.NameQuoting.Write(ir.Name) : ir.Name
                ),
        ];
    }

    private static bool Matters(ModelCheck check, FittedState solution, int maxRows) =>
        check.Kind switch
        {
            CheckKind.Overdispersion => check.Observed > 1.25,
            CheckKind.UnequalSpread => check.Observed > 1.5 && check.PValue < 0.01,
            CheckKind.ExcessZeros => check.Observed
                > (1.2 * check.Expected)
                    + (
                        0.02
                        * Math.Min(
                            maxRows,
                            solution.Problem.Responses.First(rows => rows.Ir.Name == check.Response).Count
                        )
                    ),
            _ => Math.Abs(check.Observed) > 0.2 && check.PValue < 0.01,
        };
}
