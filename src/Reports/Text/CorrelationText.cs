using System.Text;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>A correlation of residuals, as a section of the text report and in words.</summary>
internal static class CorrelationText
{
    /// <summary>With more labels the correlations read better as a triangle, and JSON has their intervals.</summary>
    private const int MaxLabelsInPairs = 5;

    public static string Title(CorrelationFit fit) =>
        fit.Ir is { Time: { } time, Within: { } within }
            ? $"Residuals of {fit.Ir.Responses[0]}: {fit.Ir.KindName} in {time.Label}, within {Phrases.Count(fit.Blocks, "level")} of {within.Name}"
            : $"Residuals of {Phrases.Join(fit.Ir.Responses, int.MaxValue)}: correlated within {Phrases.Count(fit.Blocks, "row")}";

    /// <summary>What the row components are. It is empty where there are none.</summary>
    public static string Note(CorrelationFit fit)
    {
        if (fit.Deviations.IsEmpty)
            return "";
        string[] unit = [.. fit.Deviations.Where(own => !own.IsEstimated).Select(own => own.Name)];
        return $"For {Phrases.List(fit.Deviations.Select(own => own.Name))} the residual is a normal component of each row, on the scale of the link."
            + (
                unit.Length == 0
                    ? ""
                    : $" Nothing identifies its variance for {Phrases.List(unit)}, so that is fixed at 1, and the coefficients are larger than they would be without it."
            );
    }

    public static string Sentence(CorrelationFit fit)
    {
        var ir = fit.Ir;
        string pattern = ir.Kind switch
        {
            CorrelationKind.Responses => "correlate freely within a row",
            CorrelationKind.Ar1 => $"follow a first-order autoregression in `{ir.Time!.Label}`",
            CorrelationKind.Exponential =>
                $"have a correlation that falls exponentially with the distance in `{ir.Time!.Label}`",
            CorrelationKind.Unstructured =>
                $"have an unstructured correlation between the values of `{ir.Time!.Label}`",
        };
        string within = ir.Within is { } grouping ? $", within each level of `{grouping.Name}`" : "";
        return $"The residuals of {Phrases.List(ir.Responses, int.MaxValue)} {pattern}{within}. {Note(fit)}".TrimEnd();
    }

    public static void Write(StringBuilder text, CorrelationFit fit)
    {
        text.Append('\n').Paragraph(Title(fit));
        bool asTriangle = fit.Labels.Length > MaxLabelsInPairs;
        ParameterFit[] listed = [.. fit.AllParameters.Skip(asTriangle ? fit.Parameters.Length : 0)];
        var table = new TextTable("", "estimate", "lower", "upper");
        foreach (var (name, estimate, _) in listed)
            table.Add([name, Numbers.Value(estimate), .. Numbers.Ends(estimate)]);
        if (listed.Length > 0)
            table.WriteTo(text);
        if (asTriangle)
            Triangle(text, fit);
        if (Note(fit) is { Length: > 0 } note)
            text.Paragraph(note, "  ");
    }

    private static void Triangle(StringBuilder text, CorrelationFit fit)
    {
        var matrix = fit.Matrix;
        var table = new TextTable(["correlations", .. fit.Labels.SkipLast(1)]);
        for (int i = 1; i < matrix.Length; i++)
            table.Add([fit.Labels[i], .. matrix[i].Take(i).Select(value => Numbers.Fixed(value, 2))]);
        table.WriteTo(text);
    }
}
