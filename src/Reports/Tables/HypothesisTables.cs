using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Results;
using ContrastFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.MeanContrast>;
using IntraclassFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.IntraclassCorrelation>;
using MeanFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.MarginalMean>;
using TestFields = CondInf.Reports.Tables.Fields<CondInf.Runtime.Results.TermTest>;

namespace CondInf.Reports.Tables;

/// <summary>
/// Term tests, marginal means and intraclass correlations as tables. docs/formats.md describes their fields.
/// </summary>
internal static class HypothesisTables
{
    public static TableSet Terms(FittedModel fit)
    {
        var tests = fit.TestTerms();
        return new([TermTable(fit, tests), .. SmoothTable(fit)], [.. fit.Warnings, .. PartialTests(tests)]);
    }

    public static TableSet Intraclass(FittedModel fit) => new([IntraclassTable(fit)], fit.Warnings);

    public static TableSet Means(FittedModel fit, MeansRequest request)
    {
        var (responses, warnings) = fit.Means(request);
        return new(
            responses.SelectMany(means => new[] { MeanTable(means), ContrastTable(means, request) }),
            [.. fit.Warnings, .. warnings]
        );
    }

    internal static IEnumerable<Diagnostic> PartialTests(ImmutableArray<TermTest> tests) =>
        tests
            .Where(test => test.IsPartial && test.Responses.Length == 1)
            .GroupBy(
                test => test.Responses[0],
                (response, own) => AnswerProblems.PartlyTestable(response, [.. own.Select(test => test.Term)])
            )
            .Concat(
                tests
                    .Where(test => test.Numerator > 1 && double.IsNaN(test.Denominator))
                    .Select(test => test.Term)
                    .Distinct()
                    .ToArray()
                    is { Length: > 0 } untested
                    ? [StandardErrorProblems.NoJointTest(untested)]
                    : []
            );

    internal static ResultTable TermTable(FittedModel fit, ImmutableArray<TermTest> tests)
    {
        var covariance = fit.State.FixedCovariance;
        bool byF = covariance.HasOwnLaw || tests.Any(test => double.IsFinite(test.Denominator));
        string errors =
            covariance.Sandwich is not null ? ", robust"
            : covariance.KenwardRoger is not null ? ", Kenward-Roger"
            : "";
        string Responses(TermTest test) =>
            test.Responses.Length > 2 && test.Responses.Length == fit.Ir.Responses.Length
                ? "all together"
                : Phrases.Join(test.Responses);
        return ResultTable.Of(
            "terms",
            $"Wald tests of the terms (type III{errors})",
            tests,
            [
                new Field<TermTest>(
                    "responses",
                    fit.Ir.Responses.Length > 1 ? "response" : null,
                    test => new Cell(Responses(test), null) { Items = test.Responses },
                    IsLabel: true
                ),
                TestFields.Label("term", "term", test => test.Term),
                TestFields.Number("f", byF ? "F" : null, test => test.F, value => Numbers.Fixed(value, 2)),
                TestFields.Number(
                    "chi_squared",
                    byF ? null : "chi-squared",
                    test => test.F * test.Numerator,
                    value => Numbers.Fixed(value, 2)
                ),
                TestFields.Number("df", "df", test => test.Numerator),
                TestFields.Number(
                    "denominator_df",
                    byF ? "denominator df" : null,
                    test => test.Denominator,
                    Numbers.Freedom
                ),
                TestFields.PValue("p", "p", test => test.PValue),
            ],
            tests.IsEmpty ? (fit.State.SmoothTests is null ? "The model has no terms to test." : "")
                : fit.Ir.Responses.Any(response =>
                    response.Fixed.Terms.Any(term => term.Variables.Length > 1 && !term.IsSmooth)
                )
                    ? "A term is tested as an average over the factors that it interacts with, and at zero of the numbers that it interacts with."
                : ""
        );
    }

    internal static ResultTable[] SmoothTable(FittedModel fit) =>
        SmoothTables.Of(fit.State.SmoothTests, fit.Ir.Responses.Length > 1);

    internal static ResultTable IntraclassTable(FittedModel fit) =>
        ResultTable.Of(
            "intraclass",
            "Intraclass correlations",
            fit.IntraclassCorrelations,
            [
                IntraclassFields.Label("response", "response", share => share.Response),
                IntraclassFields.Label("cluster", "cluster", share => share.Cluster),
                IntraclassFields.Number("variance", "variance", share => share.Variance),
                IntraclassFields.Number("residual_variance", "residual", share => share.Residual),
                .. IntraclassFields.Estimate("estimate", "share", share => share.Share, showError: false),
            ],
            fit.IntraclassCorrelations.IsEmpty
                ? fit.Ir.Clusters.IsEmpty
                    ? "The model has no clusters."
                    : "The components of a curve, or of a predictor beside the mean, have no share on one scale."
                : "Each is a cluster's share of the variance that the covariates leave, on the scale of the link."
                    + (
                        fit.Ir.Responses.Any(response => response.HasExtraZeros || response.Truncation is not null)
                            ? " It is that of the family, apart from extra zeros and truncation."
                            : ""
                    )
                    + string.Concat(fit.Ir.Clusters.Select(Heritability))
        );

    private static string Heritability(ClusterIr cluster) =>
        cluster.Relation?.Kind switch
        {
            null => "",
            RelationKind.Tree => $" That of {cluster.Name} is the phylogenetic heritability.",
            _ => $" That of {cluster.Name} is the heritability.",
        };

    private static Field<T> Cells<T>(
        string key,
        string? heading,
        ImmutableArray<string> names,
        Func<T, ImmutableArray<string>> values
    ) =>
        new(
            key,
            names.IsEmpty ? null : heading ?? string.Join(", ", names),
            item => new Cell(string.Join(", ", values(item)), null) { Keys = names, Items = values(item) },
            IsLabel: true
        );

    private static string Subject(MarginalMeans means) =>
        means.Part switch
        {
            null or Parts.Mean => means.Response,
            Parts.Latent => $"{means.Response} on its latent scale",
            var part => $"{part} of {means.Response}",
        };

    private static string? Freedom(MarginalMeans means) =>
        means.Means.Any(mean => double.IsFinite(mean.DegreesOfFreedom)) ? "df" : null;

    private static ResultTable MeanTable(MarginalMeans means) =>
        ResultTable.Of(
            "means",
            $"Marginal means of {Subject(means)}, at components of zero",
            means.Means,
            [
                MeanFields.Label("response", null, _ => means.Response),
                Cells<MarginalMean>("by", null, means.By, mean => mean.By),
                Cells<MarginalMean>("at", null, means.Variables, mean => mean.Values),
                .. MeanFields.Estimate("link", null, mean => mean.Link),
                .. MeanFields.Estimate("mean", "mean", mean => mean.Mean),
                MeanFields.Number("df", Freedom(means), mean => mean.DegreesOfFreedom, Numbers.Freedom),
            ],
            string.Join(
                ' ',
                new[]
                {
                    string.Join(
                        ' ',
                        means.Nested.Select(nest =>
                            $"The levels of {nest.Factor} count within {Phrases.Join(nest.Parents)}."
                        )
                    ),
                    means.Averaged.IsEmpty ? "" : $"Averaged with equal weights over {Phrases.Join(means.Averaged)}.",
                    means.Held.IsEmpty
                        ? ""
                        : $"Held at {string.Join(", ", means.Held.Select(held => $"{held.Variable} = {held.Value}"))}.",
                    means.IsLinkIdentity ? "" : "Transformed back from the scale of the link.",
                    means.Part == Parts.Latent ? "Zero is the mean of the thresholds." : "",
                }.Where(sentence => sentence != "")
            )
        );

    private static ResultTable ContrastTable(MarginalMeans means, MeansRequest request)
    {
        bool isRatio = means.Ratio != RatioKind.None;
        bool several = means.Contrasts.Length > means.Means.DistinctBy(mean => string.Join('\0', mean.By)).Count();
        string scale =
            isRatio ? "first over second"
            : means.IsLinkIdentity ? "first less second"
            : "first less second, on the scale of the link";
        return ResultTable.Of(
            "contrasts",
            $"Contrasts of {Subject(means)}: {scale}",
            means.Contrasts,
            [
                ContrastFields.Label("response", null, _ => means.Response),
                Cells<MeanContrast>("by", null, means.By, pair => pair.First.By),
                Cells<MeanContrast>("first", "first", means.Variables, pair => pair.First.Values),
                Cells<MeanContrast>("second", "second", means.Variables, pair => pair.Second.Values),
                .. ContrastFields.Estimate("estimate", isRatio ? null : "difference", pair => pair.Difference),
                .. ContrastFields.Estimate("ratio", isRatio ? FitTables.NameOf(means.Ratio) : null, pair => pair.Ratio),
                ContrastFields.Number("df", Freedom(means), pair => pair.DegreesOfFreedom, Numbers.Freedom),
                ContrastFields.PValue("p", "p", pair => pair.PValue),
            ],
            !several
                ? ""
                : request.Adjustment switch
                {
                    Adjustment.None => "Not adjusted for multiplicity.",
                    Adjustment.Holm => "The p-values are adjusted by Holm's method, and the intervals by Bonferroni's.",
                    var method => $"The p-values and intervals are adjusted by {method}'s method.",
                }
        );
    }
}
