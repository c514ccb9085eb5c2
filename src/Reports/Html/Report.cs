using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Plots;
using CondInf.Reports.Tables;
using CondInf.Reports.Text;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Html;

/// <summary>A whole analysis, as one page for a co-author or as the tables of a manuscript.</summary>
internal sealed class Report
{
    /// <summary>A point takes about 15 bytes, and the frame of a panel about 2,500.</summary>
    private const int PointsInAll = 45_000,
        PointsInPanel = 1200,
        ResidualRows = 5000,
        MaxTerms = 12,
        MaxPairs = 15;

    private readonly Analysis analysis;
    private readonly Table data;
    private readonly Fit fit;
    private readonly FittedModel fitted;
    private readonly Diagnosis diagnosis;
    private readonly ImmutableArray<LatentGraph> graphs;
    private readonly ImmutableArray<TermTest> tests;

    /// <param name="data">The table that the analysis is of.</param>
    public Report(Analysis analysis, Table data)
    {
        this.analysis = analysis;
        this.data = data;
        fit = analysis.CheckedFit;
        fitted = analysis.WithoutRows(data);
        diagnosis = analysis.Diagnose();
        graphs = analysis.Graphs();
        tests = fitted.TestTerms();
        Warnings =
        [
            .. fit.Warnings,
            .. HypothesisTables.PartialTests(tests),
            .. diagnosis.Warnings,
            .. graphs.SelectMany(graph => graph.Warnings),
        ];
    }

    public ImmutableArray<Diagnostic> Warnings { get; }

    private bool HasSeveral => fit.Responses.Length > 1;

    private int Points =>
        Math.Min(
            PointsInPanel,
            PointsInAll
                / (
                    (2 * fit.Responses.Length)
                    + fit.Clusters.Sum(cluster => Math.Min(3 * cluster.Terms.Length, (2 * MaxTerms) + MaxPairs))
                )
        );

    public TableSet Tables() =>
        new(
            [
                .. fit.Responses.SelectMany((response, r) => FitTables.Coefficients(response, fitted.RatioOf(r))),
                .. FitTables.WithinAndPooled(fit),
                HypothesisTables.TermTable(fitted, tests),
                .. HypothesisTables.SmoothTable(fitted),
                .. fit.Clusters.Select(cluster => FitTables.Components(cluster, HasSeveral)),
                .. fit.Correlations.Select(FitTables.Correlations),
                HypothesisTables.IntraclassTable(fitted),
                .. graphs.Select(graph => GraphTables.Edges(graph)),
                .. CheckTables.Of(diagnosis, fit),
            ],
            Warnings
        );

    /// <param name="model">The model's text, complete in itself.</param>
    public string Html(string title, string model)
    {
        var page = new Page();
        if (!fit.Converged)
            page.Add(
                $"<div class=\"warning\"><h3>The fit did not converge</h3><p>These are the numbers of its last step. Do not report them.</p></div>\n"
            );
        ModelSection(page);
        WarningsSection(page);
        CoefficientsSection(page);
        SmoothsSection(page);
        ComponentsSection(page);
        CorrelationsSection(page);
        GraphSection(page);
        ChecksSection(page);
        MethodsSection(page, model);
        return page.Finish(
            title,
            $"{Phrases.Count(fit.Responses.Length, "response")} in {Prose.Rows(fit)}, fitted by {Prose.Method(fit.Method)}. All intervals are 95%."
        );
    }

    private void ModelSection(Page page)
    {
        page.Section("Model");
        page.Add($"<div class=\"notation\">\n");
        foreach (var line in ModelNotation.Of(fit))
            page.Add($"<p>{line}</p>\n");
        page.Add($"</div>\n");
        foreach (
            string words in fit
                .Responses.Select(response => ModelWords.Of(response, fit))
                .Concat(fit.Clusters.Select(ModelWords.Of))
                .Concat(fit.Correlations.Select(CorrelationText.Sentence))
        )
            page.Paragraph(words);
    }

    private void WarningsSection(Page page)
    {
        if (!Warnings.IsEmpty)
            page.Section("Warnings");
        foreach (var same in Warnings.GroupBy(warning => warning.Kind))
        {
            page.Add($"<div class=\"warning\"><h3>{same.Key.Title} <small>{same.Key.Code}</small></h3>\n");
            foreach (var warning in same)
                page.Paragraph($"{Prose.Sentence(warning.Message)} {Prose.Sentence(warning.Cure)}");
            page.Paragraph(same.Key.Explanation, "aside");
            page.Add($"</div>\n");
        }
    }

    private void CoefficientsSection(Page page)
    {
        page.Section("Coefficients");
        foreach (var (r, response) in fit.Responses.Index())
        {
            foreach (var table in FitTables.Coefficients(response, fitted.RatioOf(r)))
                page.Table(table);
        }
        page.Figure(
            fit.Responses.Select(FitPanels.Coefficients).OfType<PlotPanel>(),
            "The coefficients with their intervals, each for one unit of its own covariate."
        );
        foreach (var table in FitTables.WithinAndPooled(fit))
            page.Table(table);
        page.Table(HypothesisTables.TermTable(fitted, tests));
    }

    private void SmoothsSection(Page page)
    {
        if (HypothesisTables.SmoothTable(fitted) is not [var table])
            return;
        page.Section("Smooths");
        page.Table(table);
        page.Figure(
            fit.Responses.SelectMany(response => response.Smooths.Select(curve => FitPanels.Smooth(curve, response))),
            "Each curve's part of the linear predictor. The band is pointwise, takes the smoothness as known, and leaves out the error of the intercept."
        );
    }

    private void ComponentsSection(Page page)
    {
        if (fit.Clusters.IsEmpty)
            return;
        page.Section("Random components");
        foreach (var cluster in fit.Clusters)
        {
            page.Table(FitTables.Components(cluster, HasSeveral));
            string[] labels = ClusterText.TermLabels(cluster, HasSeveral);
            int[] varying = [.. Enumerable.Range(0, labels.Length).Where(term => cluster.Covariance[term][term] > 0)];
            int[] terms = [.. varying.Take(MaxTerms)];
            var pairs = terms.SelectMany((second, k) => terms.Take(k).Select(first => (first, second))).ToArray();
            string Cut(int shown, int all, string noun) =>
                (all > shown ? $" Only the first {Phrases.Count(shown, noun)} are shown." : "")
                + (cluster.Levels > Points / 3 ? " Where levels crowd, an even selection is drawn." : "");
            page.Figure(
                terms.Select(term => FitPanels.Caterpillar(cluster, term, labels[term], Points)),
                "Each level's predicted component, with its interval." + Cut(terms.Length, varying.Length, "term")
            );
            page.Figure(
                terms.Select(term => FitPanels.ComponentQuantiles(cluster, term, labels[term], Points)),
                cluster.Ir.Mixture is null
                    ? "Normal components lie along the line, and mostly within the band. Levels with little information look more normal than they are."
                    : "Normal components would lie along the line. This model allows for heavier tails, which bend away from it at both ends."
            );
            page.Figure(
                pairs.Take(MaxPairs).Select(pair => FitPanels.Pair(cluster, pair.first, pair.second, labels, Points)),
                "The predicted components against each other. Each borrows from the others, so they can look more closely related than they are."
                    + Cut(MaxPairs, pairs.Length, "pair")
            );
        }
        page.Table(HypothesisTables.IntraclassTable(fitted));
    }

    private void CorrelationsSection(Page page)
    {
        if (!fit.Correlations.IsEmpty)
            page.Section("Correlated residuals");
        foreach (var correlation in fit.Correlations)
            page.Table(FitTables.Correlations(correlation));
    }

    private void GraphSection(Page page)
    {
        if (graphs.Any(graph => !graph.Edges.IsEmpty))
            page.Section("Latent graph");
        foreach (var graph in graphs.Where(graph => !graph.Edges.IsEmpty))
        {
            page.Add($"<div class=\"beside\">\n");
            page.Table(GraphTables.Edges(graph));
            page.Figure(
                [GraphPicture.Svg(graph)],
                "An edge is solid where its interval excludes zero. In a crowded graph the others are left out.",
                "picture"
            );
            page.Add($"</div>\n");
        }
    }

    private void ChecksSection(Page page)
    {
        page.Section("Checks");
        Residuals[] residuals = [.. analysis.Residuals(ResidualRows)];
        string sample = fit.Responses.Any(response => response.Observations > Points)
            ? " A sample of the rows is drawn."
            : "";
        page.Figure(
            residuals.Select(own => FitPanels.ResidualQuantiles(own, Points)),
            "Randomised quantile residuals, at one draw of the components given the data. If the model is right they are standard normal, and lie along the line. They stop at ±8."
                + sample
        );
        page.Figure(
            residuals.Select(own => FitPanels.ResidualTrend(own, Points)),
            "The same residuals should show no trend and no fan. The orange line joins their means."
        );
        foreach (var table in CheckTables.Of(diagnosis, fit))
            page.Table(table);
    }

    private void MethodsSection(Page page, string model)
    {
        page.Section("Methods");
        page.Paragraph(ModelWords.Methods(fit, typeof(Report).Assembly.GetName().Version!.ToString(3)));
        if (fit.Reason is { } reason)
            page.Paragraph($"The method was chosen automatically. {reason}", "aside");
        if (fit.Likelihood is { } likelihood)
            page.Paragraph(FitText.Describe(likelihood, fit.Method) + ".", "aside");
        if (fit.Method.Kind == MethodKind.Conditional)
            page.Paragraph(
                "Pelck and Labouriau (2021). Conditional Inference for Multivariate Generalised Linear Mixed Models.",
                "aside"
            );
        page.Add($"<pre>{model.Trim()}</pre>\n");
        page.Paragraph($"Fingerprint of the data: `{SavedFit.Fingerprint(data)}`", "aside");
    }
}
