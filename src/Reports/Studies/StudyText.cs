using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Reports.Text;
using CondInf.Runtime.Results;
using CondInf.Runtime.Simulation;
using static System.FormattableString;

namespace CondInf.Reports.Studies;

/// <summary>A study or a bootstrap for reading.</summary>
internal static class StudyText
{
    public static string Of(StudySummary summary)
    {
        var plan = summary.Plan;
        var text = new StringBuilder();
        string kind = plan.Kind switch
        {
            PlanKind.Study => "Study",
            PlanKind.ParametricBootstrap => "Parametric bootstrap",
            _ => "Cluster bootstrap",
        };
        text.Paragraph(
            Invariant($"{kind} of {plan.Title}: {Phrases.Count(plan.Replicates, "replicate")}, seed {plan.Seed}")
        );
        text.Paragraph(
            plan.Kind == PlanKind.Study
                ? "Monte Carlo errors are in brackets. Coverage and power are percentages of 95% intervals: those that hold the truth, and those without zero. Normal is the p-value of the Shapiro-Wilk test."
                : "Both 95% intervals come from the quantiles of the replicates: as they are, and bias-corrected (BC)."
        );
        foreach (var fit in summary.Fits)
        {
            text.Append('\n');
            text.Paragraph(
                $"{StudyLabels.Of(fit)}: {Phrases.Count(fit.Fitted)} fitted, {Phrases.Count(plan.Replicates - fit.Fitted)} failed"
            );
            if (fit.Fitted > 0)
                (plan.Kind == PlanKind.Study ? Performances(fit) : Intervals(fit)).WriteTo(text);
            foreach (string remark in Remarks(fit, plan.Kind))
                text.Paragraph(remark, "  ", "    ");
        }
        text.Warnings([.. summary.Warnings.Select(note => ("", note.ToWarning()))]);
        return text.ToString();
    }

    private static TextTable Performances(FitPerformance fit)
    {
        var table = new TextTable("", "true", "bias", "sd", "mean se", "rmse", "coverage", "power", "normal");
        foreach (var own in fit.Parameters)
        {
            table.Add(
                own.Parameter.Label(),
                Numbers.Beside(own.Truth, 0),
                WithError(own.Bias),
                WithError(own.Deviation),
                Numbers.Beside(own.MeanError.Value, 10 * own.Deviation.Error),
                WithError(own.Rmse),
                Percent(own.Coverage),
                Percent(own.Power),
                Numbers.PValue(own.Normality.PValue)
            );
        }
        return table;
    }

    private static TextTable Intervals(FitPerformance fit)
    {
        var table = new TextTable("", "estimate", "bias", "se", "2.5%", "97.5%", "BC 2.5%", "BC 97.5%");
        foreach (var own in fit.Parameters)
        {
            var plain = BootstrapInterval.Percentile(own);
            var corrected = BootstrapInterval.BiasCorrected(own);
            double[] figures =
            [
                own.Truth,
                own.Bias.Value,
                own.Deviation.Value,
                plain.Lower,
                plain.Upper,
                corrected.Lower,
                corrected.Upper,
            ];
            double precision = Numbers.Precision(
                new IntervalEstimate(own.Truth, own.Deviation.Value, plain.Lower, plain.Upper)
            );
            table.Add([own.Parameter.Label(), .. figures.Select(figure => Numbers.Beside(figure, precision))]);
        }
        return table;
    }

    private static IEnumerable<string> Remarks(FitPerformance fit, PlanKind kind)
    {
        foreach (var (count, first, note) in fit.Failures)
            yield return Invariant(
                $"{Phrases.Count(count)} failed with {note.Code}, first replicate {first}: {note.Message}"
            );
        foreach (var (code, count) in fit.Warned)
            yield return $"{Phrases.Count(count)} warned with {code}: {DiagnosticKind.OfWarning(code).Title}";
        if (fit.Methods.Length > 1 || (fit.Name == "auto" && !fit.Methods.IsEmpty))
            yield return $"Methods used: {Phrases.Join([.. fit.Methods.Select(method => $"{method.Key} in {Phrases.Count(method.Value)}")])}";
        if (Counts(fit, own => fit.Fitted - own.Values.Length) is { Length: > 0 } absent)
            yield return $"No estimate, and so left out: {absent}";
        if (kind == PlanKind.Study && Counts(fit, own => own.WithoutInterval) is { Length: > 0 } bare)
            yield return $"No interval, and so no coverage unless exact: {bare}";
    }

    private static string Counts(FitPerformance fit, Func<Performance, int> count) =>
        Phrases.Join([
            .. fit
                .Parameters.Where(own => count(own) > 0)
                .Select(own => $"{own.Parameter.Label()} in {Phrases.Count(count(own))}"),
        ]);

    /// <summary>To the second digit of the error.</summary>
    private static string WithError(Measured figure) =>
        double.IsNaN(figure.Value)
            ? Numbers.None
            : $"{Numbers.Beside(figure.Value, 10 * figure.Error)} ({Numbers.Beside(figure.Error, 10 * figure.Error)})";

    private static string Percent(Measured share) =>
        double.IsNaN(share.Value)
            ? Numbers.None
            : $"{Numbers.Fixed(100 * share.Value, 1)} ({Numbers.Fixed(100 * share.Error, 1)})";
}
