using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Answers;

/// <summary>Likelihoods compare only if they are of the same observations, and of the same kind.</summary>
internal static class SameRows
{
    public static IEnumerable<Diagnostic> Check(NamedModel first, NamedModel second)
    {
        string[] Names(NamedModel model) =>
            [.. model.Design.Responses.Select(response => response.Ir.Name).Order(StringComparer.Ordinal)];
        if (!Names(first).SequenceEqual(Names(second)))
        {
            yield return ComparisonProblems.DifferentResponses(first.Name, Names(first), second.Name, Names(second));
            yield break;
        }
        foreach (var a in first.Design.Responses)
        {
            var b = second.Design.Responses.First(response => response.Ir.Name == a.Ir.Name);
            if (!a.SourceRows.AsSpan().SequenceEqual(b.SourceRows) || !a.Y.AsSpan().SequenceEqual(b.Y))
                yield return ComparisonProblems.DifferentRows(b.Ir, first.Name, a.Y.Length, second.Name, b.Y.Length);
            else if (
                a.Ir.Family.Outcomes is OutcomeKind.Counts or OutcomeKind.Proportions
                && !Weights(a).SequenceEqual(Weights(b))
            )
                yield return ComparisonProblems.DifferentWeights(b.Ir, first.Name, second.Name);
            else if (PointMasses(a) != PointMasses(b) || !Sides(a).SequenceEqual(Sides(b)))
                yield return ComparisonProblems.DifferentMeasures(b.Ir, first.Name, a.Ir.Family.Name, second.Name);
        }
    }

    private static IEnumerable<double> Weights(ResponseDesign response) =>
        response.Weights ?? Enumerable.Repeat(1.0, response.Y.Length);

    private static double[] Sides(ResponseDesign response) =>
        response.Ir.IsCensored ? response.Covariates[0] : new double[response.Y.Length];

    /// <summary>How many observations have a probability, and not a density.</summary>
    private static int PointMasses(ResponseDesign response) =>
        response.Ir.Family switch
        {
            { Outcomes: OutcomeKind.Counts or OutcomeKind.Proportions or OutcomeKind.Categories } => response.Y.Length,
            { Outcomes: OutcomeKind.Continuous, Support: var support } => response.Y.Count(y =>
                y == support.Low || y == support.High || (y == 0 && response.Ir.HasExtraZeros)
            ),
            _ => 0,
        };
}
