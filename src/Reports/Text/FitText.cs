using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>A fit as a statistician reads it: the method, each response, each cluster, and the warnings last.</summary>
internal static class FitText
{
    /// <param name="withLevels">Also lists every level's predictions.</param>
    public static string Of(Fit fit, bool withLevels = false)
    {
        var text = new StringBuilder();
        Heading(text, fit);
        foreach (var response in fit.Responses)
            Response(text, response);
        WithinText.Write(text, fit);
        foreach (var cluster in fit.Clusters)
            ClusterText.Write(text, cluster, severalResponses: fit.Responses.Length > 1, withLevels);
        foreach (var correlation in fit.Correlations)
            CorrelationText.Write(text, correlation);
        if (fit.Likelihood is { } likelihood)
            text.Append('\n').Paragraph(Describe(likelihood, fit.Method));
        text.Warnings([.. fit.Warnings.Select(warning => ("", warning))]);
        return text.ToString();
    }

    internal static string Describe(LikelihoodSummary likelihood, MethodIr method) =>
        $"{(method.Reml ? "Restricted log" : "Log")} likelihood {Numbers.Fixed(likelihood.LogLikelihood, 2)}, "
        + $"AIC {Numbers.Fixed(likelihood.Aic, 2)}, BIC {Numbers.Fixed(likelihood.Bic, 2)}, {Phrases.Count(likelihood.Parameters, "parameter")}";

    private static void Heading(StringBuilder text, Fit fit)
    {
        if (!fit.Converged)
            text.Append("NOT CONVERGED: these are the numbers of the last step. Do not report them.\n\n");
        text.Paragraph(
            $"Fit of {Prose.Rows(fit)} by {Prose.Method(fit.Method)}, with 95% {(fit.Method.ProfileIntervals ? "profile " : "")}intervals"
        );
        if (fit.Reason is { } reason)
            text.Paragraph(reason);
        if (fit.Method.StandardErrors == StandardErrorKind.Conditional)
            text.Paragraph(
                "The standard errors are conditional on the components. They hold for these levels only, and are too small for the intercept and for covariates that are constant within levels."
            );
        if (fit.Method.StandardErrors == StandardErrorKind.MonteCarlo)
            text.Paragraph(
                $"The standard errors come from {Phrases.Count(fit.Method.Draws, "draw")} of the components."
            );
        if (fit.Method.StandardErrors == StandardErrorKind.Robust)
            text.Paragraph(
                $"The coefficients' standard errors are robust: they come from the spread between {Prose.Units(fit)}. Those of the other parameters rest on the model."
            );
        if (fit.Method.StandardErrors == StandardErrorKind.KenwardRoger)
            text.Paragraph("The coefficients' standard errors and degrees of freedom are Kenward and Roger's.");
    }

    private static void Response(StringBuilder text, ResponseFit response)
    {
        var ir = response.Ir;
        string used =
            ir.Outcome is SurvivalOutcome
                ? $"{Phrases.Count(response.Observations, "period")} at risk"
                : $"{Phrases.Count(response.Observations, "row")} used";
        string notes =
            string.Concat(PredictorWords.Censoring(response).Select(count => $", {count}"))
            + (
                response.Success is { } success
                    ? $"; {(ir.Outcome is EventTimeOutcome ? "an event" : "success")} is `{success}`"
                    : ""
            )
            + (ir.InDegrees ? "; modelled in radians" : "");
        string[] law =
        [
            ir.Family.Name,
            ir.Curve is { } curve ? $"mean {curve.Text}" : $"{ir.Link.Name} link",
            .. PredictorWords.Wrappers(ir),
        ];
        text.Append('\n')
            .Paragraph(
                $"{ir.Name}: {string.Join(", ", law)}; {used}, {Phrases.Count(response.DroppedRows)} dropped{notes}"
            );

        Coefficients(text, null, response.Fixed);
        Coefficients(text, PredictorWords.ThresholdTitle(ir), response.Thresholds, withTests: false);
        foreach (var predictor in response.Predictors)
            Coefficients(text, PredictorWords.Title(ir, predictor), predictor.Fixed);
        if (!response.References.IsEmpty)
            text.Paragraph(Prose.References(response), "  ");
        foreach (var factor in response.Contrasts)
            text.Paragraph(Prose.Contrasts(factor), "  ");

        foreach (var parameter in response.ShownParameters)
            text.Paragraph(ClusterText.Describe(parameter), "  ");
        SmoothText.Write(text, response);
    }

    private static void Coefficients(
        StringBuilder text,
        string? title,
        ImmutableArray<Coefficient> coefficients,
        bool withTests = true
    )
    {
        if (coefficients.IsEmpty)
            return;
        if (title is not null)
            text.Paragraph($"{title}:", "  ");
        bool withFreedom = coefficients.Any(coefficient => double.IsFinite(coefficient.DegreesOfFreedom));
        var table = new TextTable([
            "",
            "estimate",
            "se",
            "lower",
            "upper",
            .. withFreedom ? ["df"] : Array.Empty<string>(),
            .. withTests ? ["p"] : Array.Empty<string>(),
        ]);
        foreach (var (term, estimate, freedom, p) in coefficients)
            table.Add([
                term,
                Numbers.Value(estimate),
                Numbers.Error(estimate),
                .. Numbers.Ends(estimate),
                .. withFreedom ? [Numbers.Freedom(freedom)] : Array.Empty<string>(),
                .. withTests ? [Numbers.PValue(p)] : Array.Empty<string>(),
            ]);
        table.WriteTo(text);
    }
}
