using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Answers;

/// <summary>Adds to a fit what only its design knows: its contrasts, and the terms that a warning advises.</summary>
internal static class DesignNotes
{
    public static Fit AddTo(Fit fit, ModelDesign design) =>
        fit with
        {
            Responses =
            [
                .. fit.Responses.Map((response, r) => response with { Contrasts = design.Responses[r].Contrasts }),
            ],
            Warnings = [.. fit.Warnings.Map(warning => WithLevelMeans(warning, design))],
        };

    private static Diagnostic WithLevelMeans(Diagnostic warning, ModelDesign design) =>
        warning.Kind == FitWarnings.ConfoundedKind
        && design.Responses.FirstOrDefault(response => response.Ir.Span == warning.Span) is { } confounded
        && LevelMeans(confounded, design) is [_, ..] terms
            ? warning with
            {
                Cure = $"{warning.Cure}: `+ {string.Join(" + ", terms)}`",
            }
            : warning;

    /// <summary>For each main effect that varies within the levels of the finest cluster, and between them.</summary>
    private static string[] LevelMeans(ResponseDesign response, ModelDesign design)
    {
        if (
            response
                .Random.Where(random => design.Clusters[random.Cluster].IsGrouping)
                .MaxBy(random => design.Clusters[random.Cluster].Levels.Count)
            is not { } finest
        )
            return [];
        var cluster = design.Clusters[finest.Cluster];
        string by = string.Join(':', cluster.Ir.Keys.Select(key => NameQuoting.Write(key.Name)));
        var levels = new Labels(finest.Levels, [.. cluster.Levels], []);
        bool VariesBothWays(double[] values)
        {
            double[][] groups = Grouping
                .Rows(levels, values)
                .Filter(rows => rows.Length > 0)
                .Map(rows => rows.Map(row => values[row]));
            double[] means = groups.Map(Scaling.Mean);
            return means.Max() - means.Min() > 1e-9 * (values.Max() - values.Min())
                && groups.Any(group => group.Max() > group.Min());
        }

        List<string> terms = [];
        foreach (var term in response.Ir.Fixed.Terms.Where(term => term.Variables.Length == 1))
        {
            DesignColumn[] columns = response.Fixed.Filter(column => column.Term == term.Label);
            string[] averaged =
                design.Constants.Levels[response.Ir].TryGetValue(term.Label, out string[]? labels)
                    ? labels.AsSpan(1).Map(label => $"{term.Label} == \"{label}\"")
                : Splines.ArgumentOf(term.Variables[0].Value) is { } argument ? [argument.Span.Text]
                : [term.Label];
            if (columns.Any(column => VariesBothWays(column.Values!)))
                terms.AddRange(averaged.Map(value => $"mean({value}, by = {by})"));
        }
        return [.. terms];
    }
}
