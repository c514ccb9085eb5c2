using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Turns any method's estimates into the fit that users see: intervals, tests and warnings.</summary>
internal static class FitSummary
{
    public static Fit Of(Problem problem, Estimates estimates)
    {
        List<Diagnostic> warnings = [];
        if (estimates.Optimum.UnconvergedParameter is { } parameter)
        {
            bool component = parameter < problem.Components.Parameters;
            string name = component
                ? problem.Components.Owner(parameter).ParameterName(parameter)
                : estimates.ParameterName(parameter);
            warnings.Add(FitWarnings.NotConverged(estimates.Method, name, component));
        }
        warnings.AddRange([.. problem.Warnings, .. estimates.Warnings]);

        ImmutableArray<ResponseFit> responses =
        [
            .. problem.Responses.Map((_, r) => Describe(problem, r, estimates, warnings)),
        ];
        ImmutableArray<ClusterFit> clusters =
        [
            .. problem.Components.Declared.Map(cluster => new ClusterSummary(cluster, estimates).Describe(warnings)),
        ];
        if (estimates.Profile is { Failures: > 0 and var failures })
            warnings.Add(IntegralProblems.ProfileFailed(failures));
        int parameters =
            problem.Components.Parameters
            + problem.Responses.Sum(rows => rows.Fixed.Width + rows.PredictorCoefficients)
            + (problem.Residuals?.Correlations.Sum(correlation => correlation.Law.Parameters) ?? 0)
            + responses.Sum(response =>
                (response.Dispersion.IsEstimated ? 1 : 0) + (response.Shape is { IsEstimated: true } ? 1 : 0)
            );
        var fit = new Fit(
            estimates.Method,
            estimates.Reason,
            estimates.InnerConverged && estimates.Optimum.UnconvergedParameter is null,
            estimates.LogLikelihood is { } value
                ? new LikelihoodSummary(value, parameters, problem.Observations)
                : null,
            problem.Design.TableRows,
            problem.Design.SelectedRows,
            responses,
            clusters,
            [.. warnings]
        )
        {
            Sheet = problem.Design.Sheet,
        };
        return CorrelationSummary.AddTo(fit, problem, estimates.Optimum);
    }

    private static ResponseFit Describe(Problem problem, int response, Estimates estimates, List<Diagnostic> warnings)
    {
        var rows = problem.Responses[response];
        var own = estimates.Responses[response];
        var profile = estimates.Profile;
        var coefficients = rows.Fixed.Terms.Map(
            (term, i) =>
            {
                var estimate = Wald(own, i);
                double error = estimate.StandardError;
                estimate = profile?.Refine(
                    estimate,
                    x => profile.Layout.UserFixed(x, response)[i],
                    double.NegativeInfinity,
                    double.PositiveInfinity
                )
                    ?? estimate;
                return new Coefficient(
                    term.Name,
                    estimate,
                    own.DegreesOfFreedom[i],
                    Tails.TwoSided(own.Fixed[i] / error, own.DegreesOfFreedom[i])
                );
            }
        );

        var dispersion = rows.HasFreeDispersion
            ? Intervals.OnLogScale(own.Dispersion, own.LogDispersionError)
            : IntervalEstimate.Bare(own.Dispersion);
        dispersion = profile?.Refine(
            dispersion,
            x => profile.Layout.Family(x, response).Dispersion,
            0,
            double.PositiveInfinity
        )
            ?? dispersion;
        if (rows.ShapingDispersion?.LimitReached(Math.Log(own.Dispersion), own.LogDispersionError) is { } end)
        {
            warnings.Add(FitWarnings.DispersionAtLimit(rows.Ir, end));
            dispersion = IntervalEstimate.Bare(own.Dispersion);
        }
        if (VanishingDispersion.Cause(problem, estimates, response) is { } relatives)
        {
            warnings.Add(RelationProblems.NoResidual(rows.Ir, relatives.Ir));
            dispersion = IntervalEstimate.Bare(own.Dispersion);
        }

        var shape =
            rows.FreeShape is { } scale
                ? Intervals.OnOwnScale(
                    scale,
                    own.Shape.X,
                    own.Shape.Error,
                    profile,
                    profile?.Layout.IndexOf(response, Nuisance.Shape) ?? 0,
                    limit => warnings.Add(FitWarnings.ShapeAtLimit(rows.Ir, limit))
                )
            : rows.Ir.Family.Shape is { } given
                ? new ParameterFit(given.Name, IntervalEstimate.Bare(rows.Ir.Shape!.Value), IsEstimated: false)
            : null;

        var fit = new ResponseFit(
            rows.Ir,
            rows.Count,
            rows.Design.DroppedRows,
            rows.Design.Success,
            [.. coefficients],
            own.Covariance.ToRows(),
            [.. DesignChecks.Aliased(rows.Design.Fixed, rows.Fixed)],
            new ParameterFit("dispersion", dispersion, rows.HasFreeDispersion),
            shape,
            own.Hausman
        )
        {
            References = rows.Design.References,
            WithinTest = own.WithinTest,
            WithinAndPooled = [.. SideBySide(rows, response, estimates)],
        };
        return rows.Ir.IsPlain ? fit : new PredictorSummary(rows, own, estimates, warnings).AddTo(fit);
    }

    private static IntervalEstimate Wald(ResponseEstimate estimate, int i)
    {
        double error = Math.Sqrt(estimate.Covariance[i, i]);
        double reach = Tails.Quantile95(estimate.DegreesOfFreedom[i]) * error;
        return new IntervalEstimate(estimate.Fixed[i], error, estimate.Fixed[i] - reach, estimate.Fixed[i] + reach);
    }

    private static EffectPair[] SideBySide(ResponseRows rows, int response, Estimates estimates)
    {
        if (estimates.Alternative is not { } other)
            return [];
        var (within, pooled) = estimates.Method.Corrected ? (estimates, other) : (other, estimates);
        return rows.Fixed.Terms.Map(
            (term, i) =>
                new EffectPair(term.Name, Wald(within.Responses[response], i), Wald(pooled.Responses[response], i))
        );
    }
}
