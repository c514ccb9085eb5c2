using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Results;
using CondInf.Runtime.Rows;

namespace CondInf.Runtime.Inference;

/// <summary>Turns any method's estimates into the fit that users see: intervals, tests and warnings.</summary>
internal static class FitSummary
{
    public static Fit Of(Problem problem, Estimation estimation, string? reason)
    {
        List<Diagnostic> warnings = [];
        if (estimation.Optimum.Unsettled is { } parameter)
        {
            bool component = parameter < problem.Components.Parameters;
            string name = component ? problem.Components.Owner(parameter).ParameterName(parameter) : estimation.ParameterName(parameter);
            warnings.Add(FitWarnings.NotConverged(estimation.Method, name, component));
        }
        warnings.AddRange([.. problem.Warnings, .. estimation.Warnings]);

        ImmutableArray<ResponseFit> responses = [.. problem.Responses.Map((rows, r) => Describe(rows, r, estimation, warnings))];
        ImmutableArray<ClusterFit> clusters = [.. problem.Components.Clusters.Map(cluster => new ClusterSummary(cluster, estimation).Describe(warnings))];
        int parameters = problem.Components.Parameters
            + responses.Sum(response => response.Fixed.Length + (response.Dispersion.IsEstimated ? 1 : 0) + (response.Shape is { IsEstimated: true } ? 1 : 0));
        return new Fit(
            estimation.Method,
            reason,
            estimation.InnerConverged && estimation.Optimum.Unsettled is null,
            estimation.LogLikelihood is { } value ? new Results.Likelihood(value, parameters, problem.Observations) : null,
            problem.Design.TableRows,
            problem.Design.SelectedRows,
            responses,
            clusters,
            [.. warnings]);
    }

    private static ResponseFit Describe(ResponseRows rows, int response, Estimation estimation, List<Diagnostic> warnings)
    {
        var (own, profile) = (estimation.Responses[response], estimation.Profile);
        var coefficients = rows.Fixed.Terms.Map((term, i) =>
        {
            double error = Math.Sqrt(own.Covariance[i, i]), reach = Tails.Quantile95(own.DegreesOfFreedom[i]) * error;
            var estimate = new Estimate(own.Fixed[i], error, own.Fixed[i] - reach, own.Fixed[i] + reach);
            estimate = profile?.Refine(estimate, x => profile.Layout.UserFixed(x, response)[i], double.NegativeInfinity, double.PositiveInfinity) ?? estimate;
            return new Coefficient(term.Name, estimate, own.DegreesOfFreedom[i], Tails.TwoSided(own.Fixed[i] / error, own.DegreesOfFreedom[i]));
        });

        var dispersion = rows.HasFreeDispersion ? Intervals.OnLogScale(own.Dispersion, own.LogDispersionError) : Estimate.Bare(own.Dispersion);
        dispersion = profile?.Refine(dispersion, x => profile.Layout.Family(x, response).Dispersion, 0, double.PositiveInfinity) ?? dispersion;

        var shape = rows.FreeShape is { } scale
            ? Intervals.OnOwnScale(scale, own.Shape.X, own.Shape.Error, profile, profile?.Layout.IndexOf(response, Nuisance.Shape) ?? 0, limit => warnings.Add(FitWarnings.ShapeAtLimit(rows.Ir, limit)))
            : rows.Ir.Family.Shape is { } given ? new ParameterFit(given.Name, Estimate.Bare(rows.Ir.Shape!.Value), IsEstimated: false) : null;

        return new ResponseFit(
            rows.Ir,
            rows.Count,
            rows.Design.DroppedRows,
            rows.Design.Success,
            [.. coefficients],
            own.Covariance.ToRows(),
            [.. DesignChecks.Aliased(rows.Design.Fixed, rows.Fixed)],
            new ParameterFit("dispersion", dispersion, rows.HasFreeDispersion),
            shape,
            own.Hausman);
    }
}
