using System.Text.Json;
using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Json;

/// <summary>The seconds that each stage of a run took.</summary>
/// <param name="Fit">From the table in memory to the standard errors.</param>
internal sealed record Timings(double Compile, double Read, double Fit);

/// <summary>A fit or a comparison as JSON. docs/fit.schema.json describes the fields of a fit.</summary>
internal static class FitJson
{
    /// <param name="withLevels">Also lists every level's predictions.</param>
    public static string Of(Fit fit, bool withLevels = false, Timings? timings = null) =>
        JsonOutput.Document(json =>
        {
            Fields(json, fit, withLevels);
            if (timings is null)
                return;
            json.Object("timings", timings, _ =>
            {
                json.Number("compile", timings.Compile);
                json.Number("read", timings.Read);
                json.Number("fit", timings.Fit);
            });
        });

    /// <summary>The fields of the fit, and then all that it takes to use it again.</summary>
    /// <param name="model">The model's text, complete in itself.</param>
    public static string Saved(Fit fit, FittedModel fitted, string model, Table data) =>
        JsonOutput.Document(json =>
        {
            Fields(json, fit, withLevels: false);
            SavedFit.Write(json, fitted, model, data);
        });

    public static string Of(Comparison comparison) =>
        JsonOutput.Document(json =>
        {
            json.Objects("fits", comparison.Fits, named =>
            {
                json.WriteString("name", named.Name);
                Fields(json, named.Fit, withLevels: false);
            });
            json.Objects("likelihood_ratios", comparison.LikelihoodRatios, test =>
            {
                json.WriteString("smaller", test.Smaller);
                json.WriteString("larger", test.Larger);
                json.Fields(test.Test);
                json.WriteNumber("on_boundary", test.OnBoundary);
            });
            json.Objects("hausman", comparison.Hausman, entry =>
            {
                json.WriteString("response", entry.Response);
                json.Fields(entry.Test);
            });
            json.Warnings(comparison.Warnings);
        });

    private static void Fields(Utf8JsonWriter json, Fit fit, bool withLevels)
    {
        json.WriteString("method", fit.Method.Kind.Name());
        json.WriteString("reason", fit.Reason);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteBoolean("corrected", fit.Method.Corrected);
        json.WriteBoolean("reml", fit.Method.Reml);
        json.Number("nodes", fit.Method.Nodes);
        json.WriteString("standard_errors", fit.Method.StandardErrors.Name());
        json.WriteString("intervals", fit.Method.ProfileIntervals ? "profile" : "wald");
        json.Number("log_likelihood", fit.Likelihood?.LogLikelihood);
        json.Number("aic", fit.Likelihood?.Aic);
        json.Number("bic", fit.Likelihood?.Bic);
        json.Number("parameters", fit.Likelihood?.Parameters);
        json.WriteString("sheet", fit.Sheet);
        json.WriteNumber("rows", fit.TableRows);
        json.WriteNumber("selected_rows", fit.SelectedRows);
        json.Objects("responses", fit.Responses, response => Fields(json, response));
        json.Objects("random", fit.Clusters, cluster => Fields(json, cluster, withLevels));
        if (!fit.Correlations.IsEmpty)
            json.Objects("residual_correlations", fit.Correlations, correlation => Fields(json, correlation));
        json.Warnings(fit.Warnings);
    }

    private static void Fields(Utf8JsonWriter json, CorrelationFit correlation)
    {
        json.WriteString("structure", correlation.Ir.KindName);
        json.Array("responses", correlation.Ir.Responses, json.WriteStringValue);
        json.WriteString("time", correlation.Ir.Time?.Label);
        json.WriteString("within", correlation.Ir.Within?.Name);
        json.WriteNumber("blocks", correlation.Blocks);
        Parameters(json, correlation.Parameters);
        json.Array("labels", correlation.Labels, json.WriteStringValue);
        json.Matrix("matrix", correlation.Matrix);
        Parameters(json, correlation.Deviations, "row_components");
    }

    private static void Fields(Utf8JsonWriter json, ResponseFit response)
    {
        json.WriteString("name", response.Ir.Name);
        json.WriteString("family", response.Ir.Family.Name);
        json.WriteString("link", response.Ir.Link.Name);
        json.WriteNumber("observations", response.Observations);
        json.WriteNumber("dropped", response.DroppedRows);
        json.WriteString("success", response.Success);
        var dispersion = response.Ir.HasDispersionFormula ? null : response.Dispersion;
        json.Number("dispersion", dispersion?.Estimate.Value);
        Parameters(json, new[] { dispersion, response.Shape }.OfType<ParameterFit>());
        Coefficients(json, "fixed", response.Fixed);
        if (!response.Ir.IsPlain)
            Extensions(json, response);
        json.Objects("references", response.References, reference =>
        {
            json.WriteString("factor", reference.Factor);
            json.WriteString("level", reference.Level);
        });
        if (!response.Contrasts.IsEmpty)
        {
            json.Objects("contrasts", response.Contrasts, factor =>
            {
                json.WriteString("factor", factor.Factor);
                json.WriteString("kind", factor.Contrasts.ToString().ToLowerInvariant());
                json.Array("levels", factor.Levels, json.WriteStringValue);
            });
        }
        if (!response.Smooths.IsEmpty)
            json.Objects("smooths", response.Smooths, curve => Fields(json, curve));
        json.Matrix("fixed_covariance", response.Covariance);
        json.Array("aliased", response.Aliased, json.WriteStringValue);
        if (response.WithinTest is not { } test)
        {
            json.WriteNull("within_test");
            return;
        }
        json.Object("within_test", test, _ =>
        {
            json.Fields(test);
            json.Objects("effects", response.WithinAndPooled, pair =>
            {
                json.WriteString("term", pair.Term);
                json.Object("within", pair.Within, json.Fields);
                json.Object("pooled", pair.Pooled, json.Fields);
            });
        });
    }

    private static void Coefficients(Utf8JsonWriter json, string name, ImmutableArray<Coefficient> coefficients) =>
        json.Objects(name, coefficients, coefficient =>
        {
            json.WriteString("term", coefficient.Term);
            json.Fields(coefficient.Estimate);
            json.Number("df", coefficient.DegreesOfFreedom);
            json.Number("p", coefficient.PValue);
        });

    private static void Extensions(Utf8JsonWriter json, ResponseFit response)
    {
        json.Objects("predictors", response.Predictors, predictor =>
        {
            json.WriteString("name", predictor.Name);
            json.WriteString("scale", predictor.Scale);
            Coefficients(json, "fixed", predictor.Fixed);
            json.Matrix("fixed_covariance", predictor.Covariance);
        });
        if (!response.Thresholds.IsEmpty)
            Coefficients(json, "thresholds", response.Thresholds);
        if (response.Ir.Curve is { } curve)
            json.WriteString("curve", curve.Text);
        if (response.Ir.Truncation is { } interval)
            json.WriteString("truncated", interval.ToString());
        if (!response.Ir.IsCensored)
            return;
        json.WriteNumber("left_censored", response.Censored.Left);
        json.WriteNumber("right_censored", response.Censored.Right);
    }

    private static void Fields(Utf8JsonWriter json, SmoothFit curve)
    {
        json.WriteString("smooth", curve.Test.Smooth);
        json.WriteString("variable", curve.Variable);
        json.WriteString("basis", "cr");
        json.WriteNumber("k", curve.Knots);
        json.Number("edf", curve.Test.Freedom);
        json.Number("f", curve.Test.F);
        json.Number("df", curve.Test.Numerator);
        json.Number("denominator_df", curve.Test.Denominator);
        json.Number("p", curve.Test.PValue);
        json.Objects("points", curve.Points, point =>
        {
            json.Number("x", point.X);
            json.Fields(point.Estimate);
        });
    }

    private static void Fields(Utf8JsonWriter json, ClusterFit cluster, bool withLevels)
    {
        json.WriteString("cluster", cluster.Ir.Name);
        json.WriteNumber("levels", cluster.Levels);
        if (cluster.Ir.Relation is { } relation)
        {
            json.WriteString("related_by", relation.Option);
            json.WriteNumber("levels_with_data", cluster.ObservedLevels);
        }
        json.WriteString("distribution", cluster.Ir.Mixture?.Name ?? "normal");
        Parameters(json, cluster.MixtureParameters);
        json.WriteString("structure", CovarianceNames.Name(cluster.Ir.Covariance));
        if (cluster.Ir.Covariance.Kind == CovarianceKind.Graph)
        {
            json.Objects("edges", cluster.Ir.Covariance.Edges, edge =>
            {
                json.WriteString("first", edge.First.Response);
                json.WriteString("second", edge.Second.Response);
            });
        }
        json.WriteBoolean("singular", cluster.IsSingular);
        json.Objects("terms", cluster.Terms, term =>
        {
            json.WriteString("response", term.Response);
            json.WriteString("term", term.Term);
            if (term.Predictor is { } predictor)
                json.WriteString("predictor", predictor);
        });
        json.Matrix("covariance", cluster.Covariance);
        json.Objects("standard_deviations", cluster.StandardDeviations, json.Fields);
        json.Objects("correlations", cluster.FreeCorrelations, pair =>
        {
            json.WriteNumber("first", pair.First);
            json.WriteNumber("second", pair.Second);
            json.Fields(pair.Estimate);
        });
        if (withLevels)
            json.Objects("predictions", cluster.Predictions.Value.Index(), level =>
                Fields(
                    json,
                    level.Item,
                    cluster.OutlierWeights.IsEmpty ? null : cluster.OutlierWeights[level.Index].Weight
                )
            );
    }

    private static void Fields(Utf8JsonWriter json, LevelPrediction level, double? outlierWeight)
    {
        json.WriteString("level", level.Label);
        json.Numbers("shrunken", level.Shrunken);
        json.Numbers("shrunken_variance", level.ShrunkenVariance);
        if (!level.Accuracy.IsEmpty)
            json.Numbers("accuracy", level.Accuracy);
        json.Numbers("unshrunken", level.Unshrunken);
        json.Numbers("unshrunken_variance", level.UnshrunkenVariance);
        json.Number("outlier_weight", outlierWeight);
    }

    private static void Parameters(
        Utf8JsonWriter json,
        IEnumerable<ParameterFit> parameters,
        string name = "parameters"
    ) => json.Objects(name, parameters, parameter =>
        {
            json.WriteString("name", parameter.Name);
            json.WriteBoolean("estimated", parameter.IsEstimated);
            json.Fields(parameter.Estimate);
        });
}
