using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Takes each true value from the <c>truth</c> statements, else from the model where that fixes it, else from the fit
/// to the data.
/// </summary>
internal sealed class TruthBuilder(ScenarioIr scenario, Pilot pilot)
{
    private readonly Findings findings = new([]);

    /// <exception cref="DiagnosticException">With every value that is missing or does not match.</exception>
    public Truth For(ModelDesign design)
    {
        var curves = Smooths(design);
        var unknown = Truth.Unknown(design);
        var truth = new Truth([.. unknown.Responses.Select(Response)], [.. unknown.Clusters.Select(Cluster)])
        {
            Correlations = [.. design.Correlations.Select((own, k) => Correlation(unknown.Correlations[k], k, design))],
        };
        findings.ThrowIfErrors();
        return truth with { Smooths = curves };
    }

    private ImmutableArray<ImmutableArray<double>> Smooths(ModelDesign design)
    {
        if (design.Clusters.FirstOrDefault(cluster => cluster.Smooth is not null) is not { } first)
            return [];
        if (scenario.Design is null && pilot.Fit() is { } fit)
            return [.. fit.Responses.SelectMany(response => response.Smooths).Select(curve => curve.Components)];
        throw new DiagnosticException(
            SmoothProblems.NoTruth.At(
                first.Ir.Span,
                $"the smooth {Quote(first.Ir.Name)} has a true shape only on the data that it was fitted to",
                "write the true curve as a formula, such as `sin(x)`, and in the study `fit \"other.cim\"` with the `s`"
            )
        );
    }

    private ResponseTruth Response(ResponseTruth blank, int index)
    {
        var ir = blank.Ir;
        var given = scenario.Responses.FirstOrDefault(truth => truth.Response == index);
        ResponseFit? Fitted() => pilot.Fit()?.Responses[index];
        double Lacking(string what, string clause) => Missing(given?.Span ?? ir.Span, ir.Name, what, clause);
        var formulas = new CoefficientTruth(ir, given, Fitted, scenario.Design is not null, findings);
        return blank with
        {
            Coefficients = formulas.OfMean(blank.Columns),
            Predictors =
            [
                .. blank.Predictors.Select(own =>
                    own.Columns.IsEmpty ? own : own with { Values = formulas.OfPredictor(own.Name, own.Columns) }
                ),
            ],
            Thresholds = blank.Thresholds is { } thresholds
                ? thresholds with
                {
                    Values = formulas.OfThresholds(thresholds.Columns),
                }
                : null,
            Dispersion = given?.Dispersion
                ?? ir.Dispersion
                ?? Fitted()?.Dispersion.Estimate.Value
                ?? Lacking("the dispersion", "dispersion 1"),
            Shape = ir.Family.Shape is not { } shape
                ? 0
                : given?.Shape
                    ?? ir.Shape
                    ?? Fitted()?.Shape!.Estimate.Value
                    ?? Lacking(Quote(shape.Name), $"{shape.Name} {Number(shape.Start)}"),
        };
    }

    private ClusterTruth Cluster(ClusterTruth blank, int index)
    {
        var ir = blank.Ir;
        var given = scenario.Clusters.FirstOrDefault(truth => truth.Cluster == index);
        var span = given?.Span ?? ir.Span;
        var covariance = given is { Covariance.IsEmpty: false }
            ? given.Covariance
            : Estimated(blank.Terms, pilot.Fit()?.Clusters[index]);
        if (covariance.IsEmpty)
        {
            Missing(span, ir.Name, "the covariance", $"sd ({string.Join(", ", blank.Terms.Select(_ => "1"))})");
        }
        else if (covariance.Length != blank.Terms.Length)
        {
            findings.Add(
                StudyProblems.TruthMismatch,
                span,
                $"{Quote(ir.Name)} has {Count(blank.Terms.Length, "term")}, not {covariance.Length}",
                $"give a row for each of {List([.. blank.Terms.Select(term => $"{term.Response}:{term.Term}")], 30)}"
            );
        }
        var mixture = (ir.Mixture?.Parameters ?? []).Select(
            (own, p) =>
                given?.MixtureParameters[p]
                ?? own.Value
                ?? pilot.Fit()?.Clusters[index].MixtureParameters[p].Estimate.Value
                ?? Missing(
                    span,
                    ir.Name,
                    Quote(own.Parameter.Name),
                    $"{own.Parameter.Name} {Number(own.Parameter.Start)}"
                )
        );
        return blank with { Covariance = covariance, MixtureParameters = [.. mixture] };
    }

    /// <summary>On the data's own rows, a term that the fit lacks was aliased, and adds nothing.</summary>
    private ImmutableArray<ImmutableArray<double>> Estimated(ImmutableArray<ComponentTerm> terms, ClusterFit? fit)
    {
        int[] places = [.. terms.Select(term => fit?.Terms.IndexOf(term) ?? -1)];
        return fit is null || (scenario.Design is not null && places.Contains(-1))
            ? []
            : [.. places.Select(i => places.Select(j => i < 0 || j < 0 ? 0 : fit.Covariance[i][j]).ToImmutableArray())];
    }

    private CorrelationTruth Correlation(CorrelationTruth blank, int index, ModelDesign design)
    {
        var own = design.Correlations[index];
        ResponseTruthIr? Given(int response) => scenario.Responses.FirstOrDefault(truth => truth.Response == response);
        CorrelationFit? Fitted() => pilot.Fit()?.Correlations[index];
        var given = Given(own.Responses[0]);
        var span = given?.Span ?? own.Ir.Span;
        double[] values =
            given is { Correlation.IsEmpty: false } ? [.. given.Correlation]
            : Fitted() is { } fit && fit.Labels.SequenceEqual(own.Labels)
                ? [.. fit.Parameters.Select(parameter => parameter.Estimate.Value)]
            : [];
        if (values.Length == 0)
            Missing(
                span,
                own.Ir.Responses[0],
                $"`{own.Ir.Text}`",
                $"{own.Ir.TruthClause} {(blank.Names.Length > 1 ? "(0.5, 0.5, ...)" : "0.5")}"
            );
        else if (values.Length != blank.Names.Length || Structure.CorrelationLaw.Of(own).ParametersOf(values) is null)
            findings.Add(
                StudyProblems.TruthMismatch,
                span,
                values.Length == blank.Names.Length
                    ? $"no residuals can have these values for `{own.Ir.Text}`"
                    : $"`{own.Ir.Text}` has {Count(blank.Names.Length, "parameter")}, not {values.Length}",
                $"give {List(blank.Names, 30)}{(blank.Names.Length > 1 ? ", which must make a positive definite matrix" : "")}"
            );

        double Deviation(int response, string name) =>
            Given(response)?.RowDeviation
            ?? (Structure.RowComponents.HasUnitVariance(design.Responses[response]) ? 1 : (double?)null)
            ?? Fitted()?.Deviations.First(deviation => deviation.Name == name).Estimate.Value
            ?? Missing(Given(response)?.Span ?? span, name, "its row components", "row_sd 0.5");
        return blank with
        {
            Values = [.. values],
            Deviations = [.. blank.Deviations.Select(row => row with { Value = Deviation(row.Response, row.Name) })],
        };
    }

    private double Missing(SourceSpan span, string subject, string what, string clause) =>
        Missing(findings, span, subject, what, clause);

    public static double Missing(Findings findings, SourceSpan span, string subject, string what, string clause)
    {
        findings.Add(
            StudyProblems.NoTruth,
            span,
            $"{Quote(subject)} has no true value for {what}",
            $"give it, as in `truth {subject} {{ {clause} }}`, or name data to estimate it from"
        );
        return double.NaN;
    }
}
