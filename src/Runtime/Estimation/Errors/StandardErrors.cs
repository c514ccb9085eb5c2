using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>The step after estimation that gives β̂ a robust or a Kenward-Roger covariance.</summary>
internal static class StandardErrors
{
    /// <summary>Answers visit each kept unit for each contrast, and a saved fit holds them all.</summary>
    private const int KeptUnits = 2000,
        KeptUnitsACoefficient = 20;

    /// <param name="asked">As the model has it, which may be <c>auto</c>.</param>
    public static Estimates Replace(Problem problem, MethodIr asked, Estimates estimates)
    {
        if (asked.StandardErrors is not (StandardErrorKind.Robust or StandardErrorKind.KenwardRoger))
            return estimates;
        var method = estimates.Method with { StandardErrors = asked.StandardErrors, Span = asked.Span };

        // Without clusters, the conditional fit that auto makes of Gaussian responses is REML.
        if (!problem.Components.Clusters.IsEmpty && StandardErrorProblems.OfOptions(method) is { } refusal)
            throw new DiagnosticException(refusal);
        estimates = estimates with { Method = method };
        if (problem.Responses.All(rows => rows.Fixed.Width == 0))
            return estimates;
        if (method.StandardErrors == StandardErrorKind.KenwardRoger)
            return With(
                problem,
                estimates,
                problem.Residuals is null
                    ? KenwardRoger.Of(problem, estimates)
                    : CorrelatedKenwardRoger.Of(problem, estimates)
            );

        var units = OuterUnits.Of(problem, method);
        var sandwich = ClusterSandwich.Of(problem, estimates, units);
        var covariance = sandwich.Covariance;
        estimates = With(problem, estimates, covariance);
        int kept = Math.Max(KeptUnits, KeptUnitsACoefficient * covariance.Covariance.Rows);
        var thinned = covariance with { Sandwich = covariance.Sandwich!.Thinned(kept) };
        return estimates with
        {
            FixedCovariance = () => thinned,
            Alternative = estimates.Alternative is { } other ? WithoutErrors(other) : null,
            Warnings = [.. estimates.Warnings, .. SandwichWarnings.Of(problem, estimates, units.Cluster, sandwich)],
        };
    }

    /// <summary>Beside robust standard errors, the model's own would pass for robust too.</summary>
    private static Estimates WithoutErrors(Estimates estimates) =>
        estimates with
        {
            Responses = [.. estimates.Responses.Map(own => own with { Covariance = double.NaN * own.Covariance })],
        };

    private static Estimates With(Problem problem, Estimates estimates, CoefficientCovariance covariance)
    {
        var responses = estimates.Responses.Map(
            (response, r) =>
            {
                var contrasts = FittedPoint.UserCoefficients(problem, r);
                double[] df = problem.Workers.Map(
                    Indices(contrasts.Rows),
                    problem.Observations * contrasts.Columns,
                    i => covariance.DegreesOfFreedom([.. contrasts.Row(i)])
                );
                return response with { Covariance = contrasts.Sandwich(covariance.Covariance), DegreesOfFreedom = df };
            }
        );
        return estimates with { Responses = [.. responses], FixedCovariance = () => covariance };
    }
}
