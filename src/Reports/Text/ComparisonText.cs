using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>Fits side by side, with the tests between them.</summary>
internal static class ComparisonText
{
    private const double Significant = 0.05;

    public static string Of(Comparison comparison)
    {
        var text = new StringBuilder();
        Likelihoods(text, comparison.Fits);
        Estimates(text, comparison.Fits);
        if (!comparison.LikelihoodRatios.IsEmpty)
            LikelihoodRatios(text, comparison.LikelihoodRatios);
        if (!comparison.Hausman.IsEmpty)
            Hausman(text, comparison.Hausman);
        text.Warnings([
            .. comparison.Warnings.Select(warning => ("", warning)),
            .. comparison
                .Fits.SelectMany(named => named.Fit.Warnings.Select(warning => (named.Name, Warning: warning)))
                .GroupBy(found => found.Warning.Message)
                .Select(same => (string.Join(", ", same.Select(found => found.Name)), same.First().Warning)),
        ]);
        return text.ToString();
    }

    private static void Likelihoods(StringBuilder text, ImmutableArray<NamedFit> fits)
    {
        var table = new TextTable("", "method", "parameters", "log likelihood", "AIC", "BIC") { LabelColumns = 2 };
        foreach (var (name, fit) in fits)
        {
            string[] figures = fit.Likelihood is { } likelihood
                ?
                [
                    Phrases.Count(likelihood.Parameters),
                    .. new[] { likelihood.LogLikelihood, likelihood.Aic, likelihood.Bic }.Select(value =>
                        Numbers.Fixed(value, 2)
                    ),
                ]
                : [];
            string errors = fit.Method.StandardErrors is StandardErrorKind.Robust or StandardErrorKind.KenwardRoger
                ? $", se = {fit.Method.StandardErrors.Name()}"
                : "";
            table.Add([name, Prose.Method(fit.Method) + errors + (fit.Converged ? "" : ", NOT CONVERGED"), .. figures]);
        }
        table.WriteTo(text.Append("Fits\n"));
    }

    private static void Estimates(StringBuilder text, ImmutableArray<NamedFit> fits)
    {
        var cells = fits.SelectMany(
            (named, column) => Entries(named.Fit).Select(entry => (Entry: entry, Column: column))
        );
        foreach (var section in cells.GroupBy(cell => cell.Entry.Section))
        {
            var table = new TextTable(["", .. fits.SelectMany(named => new[] { named.Name, "se" })]);
            foreach (var row in section.GroupBy(cell => (cell.Entry.Label, cell.Entry.IsParameter)))
                table.Add([
                    row.Key.Label,
                    .. Enumerable
                        .Range(0, fits.Length)
                        .SelectMany(column => Cells(row.FirstOrDefault(cell => cell.Column == column).Entry?.Estimate)),
                ]);
            text.Append('\n').Paragraph(section.Key);
            table.WriteTo(text);
        }
    }

    private static IEnumerable<Entry> Entries(Fit fit)
    {
        static IEnumerable<Entry> Estimated(string section, IEnumerable<ParameterFit> parameters) =>
            parameters
                .Where(parameter => parameter.IsEstimated)
                .Select(parameter => new Entry(section, parameter.Name, parameter.Estimate, IsParameter: true));

        var responses = fit.Responses.SelectMany(response =>
            response
                .Fixed.Select(coefficient => new Entry(response.Ir.Name, coefficient.Term, coefficient.Estimate))
                .Concat(Estimated(response.Ir.Name, response.ShownParameters))
        );
        var residuals = fit.Correlations.SelectMany(correlation =>
            Estimated(
                correlation.Ir.Time is null ? "Residuals" : $"Residuals of {correlation.Ir.Responses[0]}",
                correlation.AllParameters
            )
        );
        return responses
            .Concat(
                fit.Clusters.SelectMany(cluster =>
                    ClusterText
                        .Entries(cluster, ClusterText.TermLabels(cluster, fit.Responses.Length > 1))
                        .Select(entry => new Entry($"Cluster {cluster.Ir.Name}", entry.Label, entry.Estimate))
                        .Concat(Estimated($"Cluster {cluster.Ir.Name}", cluster.MixtureParameters))
                )
            )
            .Concat(residuals);
    }

    private static string[] Cells(IntervalEstimate? estimate) =>
        estimate is null ? ["", ""] : [Numbers.Value(estimate), Numbers.Error(estimate)];

    private static string[] Cells(ChiSquaredTest test) =>
        [Numbers.Fixed(test.Statistic, 2), Phrases.Count(test.DegreesOfFreedom), Numbers.PValue(test.PValue)];

    private static void LikelihoodRatios(StringBuilder text, ImmutableArray<LikelihoodRatioTest> tests)
    {
        var table = new TextTable("smaller", "larger", "chi-squared", "df", "p", "on the boundary")
        {
            LabelColumns = 2,
        };
        foreach (var test in tests)
            table.Add([test.Smaller, test.Larger, .. Cells(test.Test), Phrases.Count(test.OnBoundary)]);
        table.WriteTo(text.Append("\nLikelihood ratio tests\n"));
        if (tests.Any(test => test.OnBoundary > 0))
            text.Paragraph("The p-values allow for the parameters that the smaller model holds on the boundary.", "  ");
    }

    private static void Hausman(StringBuilder text, ImmutableArray<(string Response, ChiSquaredTest Test)> tests)
    {
        var table = new TextTable("", "chi-squared", "df", "p");
        foreach (var (response, test) in tests)
            table.Add([response, .. Cells(test)]);
        table.WriteTo(text.Append("\nHausman test of the conditional against the pooled coefficients\n"));
        string[] rejected = [.. tests.Where(entry => entry.Test.PValue < Significant).Select(entry => entry.Response)];
        text.Paragraph(
            rejected.Length == 0
                ? "There is no sign that the components correlate with the covariates."
                : $"For {Phrases.List(rejected)} the components seem to correlate with the covariates. Then only the conditional estimates are of the effects within levels.",
            "  "
        );
    }

    /// <param name="IsParameter">
    /// Keeps a family's parameter apart from a covariate of the same name, such as <c>dispersion</c>.
    /// </param>
    private sealed record Entry(string Section, string Label, IntervalEstimate Estimate, bool IsParameter = false);
}
