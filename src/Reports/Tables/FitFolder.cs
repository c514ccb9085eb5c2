using CondInf.Data;
using CondInf.Reports.Json;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Tables;

/// <param name="Opening">How every file of this name starts, white space and quotes aside.</param>
internal sealed record FitFile(string Name, string Opening, Action<TextWriter> Write)
{
    /// <summary>Null unless the file is a table.</summary>
    public (string[] Header, IEnumerable<Cell[]> Rows)? Table { get; init; }
}

/// <summary>The files of <c>cimc fit --out</c>. docs/formats.md describes their columns.</summary>
internal static class FitFolder
{
    public const string SavedName = "fit.json";

    /// <param name="model">The model's text, complete in itself.</param>
    public static ImmutableArray<FitFile> Files(Analysis analysis, string model, Table data)
    {
        var fit = analysis.CheckedFit;
        var fitted = analysis.WithoutRows(data);
        static FitFile Table(string name, string header, IEnumerable<Cell[]> rows) =>
            new(name, string.Join(',', header.Split(',')[..2]), writer => Csv.Write(writer, header.Split(','), rows))
            {
                Table = (header.Split(','), rows),
            };
        bool hasAccuracy = fit.Clusters.Any(cluster => cluster.Ir.Relation is not null);
        bool hasPeriods = fit.Responses.Any(response => response.Ir.Outcome is Model.Ir.SurvivalOutcome);
        return
        [
            Table(
                "coefficients.csv",
                "response,term,estimate,se,lower,upper,df,p",
                fit.Responses.SelectMany(response =>
                    response.AllCoefficients.Select(
                        Cell[] (term) =>
                            [response.Ir.Name, term.Term, .. Cells(term.Estimate), term.DegreesOfFreedom, term.PValue]
                    )
                )
            ),
            Table(
                "coefficient_covariances.csv",
                "response,term,other_response,other_term,covariance",
                CoefficientCovariances(fit, fitted)
            ),
            Table("parameters.csv", "response,cluster,parameter,estimate,se,lower,upper", Parameters(fit)),
            Table(
                "covariances.csv",
                "cluster,response,term,other_response,other_term,covariance,kind,estimate,se,lower,upper",
                fit.Clusters.SelectMany(Covariances)
            ),
            Table(
                "levels.csv",
                "cluster,level,response,term,shrunken,shrunken_variance,unshrunken,unshrunken_variance,outlier_weight"
                    + (hasAccuracy ? ",accuracy" : ""),
                fit.Clusters.SelectMany(cluster => Levels(cluster, hasAccuracy))
            ),
            Table(
                "fitted.csv",
                $"response,row,{(hasPeriods ? "period," : "")}observed,link,fitted,pearson_residual,quantile_residual",
                analysis.Residuals().SelectMany(residuals => Fitted(residuals, fit.TableRows, hasPeriods))
            ),
            new(SavedName, "{format:", writer => writer.Write(FitJson.Saved(fit, fitted, model, data))),
        ];
    }

    private static Cell[] Cells(IntervalEstimate estimate) =>
        [estimate.Value, estimate.StandardError, estimate.Lower, estimate.Upper];

    private static IEnumerable<Cell[]> CoefficientCovariances(Fit fit, FittedModel fitted)
    {
        var names = fit
            .Responses.SelectMany(response => response.Fixed.Select(term => (response.Ir.Name, term.Term)))
            .ToArray();
        var covariance = fitted.Covariance;
        return names.SelectMany(
            (a, i) => names.Select(Cell[] (b, j) => [a.Name, a.Term, b.Name, b.Term, covariance[i][j]])
        );
    }

    private static IEnumerable<Cell[]> Parameters(Fit fit) =>
        fit
            .Responses.SelectMany(response =>
                new[] { response.Ir.HasDispersionFormula ? null : response.Dispersion, response.Shape }
                    .OfType<ParameterFit>()
                    .Select(Cell[] (own) => [response.Ir.Name, default, own.Name, .. Cells(own.Estimate)])
            )
            .Concat(
                fit.Clusters.SelectMany(cluster =>
                    cluster.MixtureParameters.Select(
                        Cell[] (own) => [default, cluster.Ir.Name, own.Name, .. Cells(own.Estimate)]
                    )
                )
            )
            .Concat(fit.Correlations.SelectMany(Parameters));

    private static IEnumerable<Cell[]> Parameters(CorrelationFit correlation) =>
        correlation.AllParameters.Select(
            Cell[] (own) =>
                correlation.Ir.Within is { } within
                    ? [correlation.Ir.Responses[0], within.Name, own.Name, .. Cells(own.Estimate)]
                    : [default, default, own.Name, .. Cells(own.Estimate)]
        );

    private static IEnumerable<Cell[]> Covariances(ClusterFit cluster)
    {
        for (int i = 0; i < cluster.Terms.Length; i++)
        {
            for (int j = i; j < cluster.Terms.Length; j++)
            {
                var (a, b) = (cluster.Terms[i], cluster.Terms[j]);
                var (kind, estimate) =
                    i == j
                        ? ("sd", cluster.StandardDeviations[i])
                        : ("correlation", cluster.Correlations[i][j] ?? IntervalEstimate.Bare(0));
                Cell[] entry = [cluster.Ir.Name, a.Response, a.Term, b.Response, b.Term];
                yield return [.. entry, cluster.Covariance[i][j], kind, .. Cells(estimate)];
            }
        }
    }

    private static IEnumerable<Cell[]> Levels(ClusterFit cluster, bool hasAccuracy)
    {
        foreach (var (j, level) in cluster.Predictions.Value.Index())
        {
            double outlierWeight = cluster.OutlierWeights.IsEmpty ? double.NaN : cluster.OutlierWeights[j].Weight;
            foreach (var (t, term) in cluster.Terms.Index())
                yield return
                [
                    cluster.Ir.Name,
                    level.Label,
                    term.Response,
                    term.Term,
                    level.Shrunken[t],
                    level.ShrunkenVariance[t],
                    level.Unshrunken[t],
                    level.UnshrunkenVariance[t],
                    outlierWeight,
                    .. hasAccuracy ? [level.Accuracy.IsEmpty ? double.NaN : level.Accuracy[t]] : Array.Empty<Cell>(),
                ];
        }
    }

    /// <summary>A row of the data that the response did not use is there, and empty.</summary>
    private static IEnumerable<Cell[]> Fitted(Residuals own, int tableRows, bool hasPeriods)
    {
        for (int row = 0, i = 0; row < tableRows; row++)
        {
            if (i == own.Rows.Length || own.Rows[i] != row)
                yield return [own.Response, row + 1.0, .. new Cell[hasPeriods ? 6 : 5]];
            for (; i < own.Rows.Length && own.Rows[i] == row; i++)
                yield return
                [
                    own.Response,
                    row + 1.0,
                    .. hasPeriods ? [own.Periods?[i]] : Array.Empty<Cell>(),
                    own.Observed[i],
                    own.Link[i],
                    own.Fitted[i],
                    own.Pearson[i],
                    own.Quantile[i],
                ];
        }
    }
}
