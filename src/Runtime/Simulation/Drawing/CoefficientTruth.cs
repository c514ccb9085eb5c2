using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Simulation;

/// <summary>Finds the true coefficients of one response's formulas, and its thresholds.</summary>
/// <param name="isMadeUp">The rows are those of a <c>design</c>, which may lack a column of the fit.</param>
internal sealed class CoefficientTruth(
    ResponseIr response,
    ResponseTruthIr? given,
    Func<ResponseFit?> fitted,
    bool isMadeUp,
    Findings findings
)
{
    private SourceSpan Span => given?.Span ?? response.Span;

    /// <summary>Thresholds stand in for the intercept, which is then zero.</summary>
    public ImmutableArray<double> OfMean(ImmutableArray<string> columns)
    {
        if (response.Curve is { } curve)
            return OfPredictor(curve.Name, columns);
        int skipped = response.Family.Outcomes == OutcomeKind.Categories ? 1 : 0;
        var values = Find("coefficients", columns[skipped..], given?.Coefficients ?? [], fit => fit.Fixed);
        return [.. new double[skipped], .. values];
    }

    public ImmutableArray<double> OfPredictor(string name, ImmutableArray<string> columns) =>
        Find(name, columns, Given(name), fit => fit.Predictors.First(predictor => predictor.Name == name).Fixed);

    public ImmutableArray<double> OfThresholds(ImmutableArray<string> names)
    {
        var values = Find("thresholds", names, Given("thresholds"), fit => fit.Thresholds);
        if (values.Zip(values.Skip(1)).Any(pair => pair.First >= pair.Second))
            findings.Add(
                StudyProblems.TruthMismatch,
                Span,
                $"the true thresholds of {Quote(response.Name)} do not rise",
                "give them from lowest to highest"
            );
        return values;
    }

    private ImmutableArray<CoefficientIr> Given(string clause) =>
        given?.Formulas.FirstOrDefault(formula => formula.Name == clause)?.Coefficients ?? [];

    private ImmutableArray<double> Find(
        string clause,
        ImmutableArray<string> columns,
        ImmutableArray<CoefficientIr> values,
        Func<ResponseFit, ImmutableArray<Coefficient>> estimates
    )
    {
        bool isMean = clause == "coefficients";
        string noun = clause == "thresholds" ? "threshold" : "coefficient";
        string owner =
            isMean || noun == "threshold" ? Quote(response.Name) : $"{Quote(clause)} of {Quote(response.Name)}";
        if (values is [{ Name: null }, ..])
        {
            if (values.Length != columns.Length)
                findings.Add(
                    StudyProblems.TruthMismatch,
                    values[0].Span,
                    $"{owner} has {Count(columns.Length, noun)}, not {values.Length}",
                    columns.IsEmpty ? "remove this" : $"give a value for each of {List(columns, 30)}"
                );
            return [.. values.Select(coefficient => coefficient.Value)];
        }
        foreach (var stray in values.Where(coefficient => !columns.Contains(coefficient.Name!)))
            findings.Add(
                StudyProblems.TruthMismatch,
                stray.Span,
                $"{owner} has no {noun} {Quote(stray.Name!)}",
                $"choose from {List(columns, 30)}"
            );

        // On the data's own rows, a column that the fit lacks was aliased.
        double? Estimated(string column) =>
            fitted() is not { } fit ? null
            : (isMean && fit.Aliased.Contains(column)) ? 0
            : estimates(fit).FirstOrDefault(term => term.Term == column)?.Estimate.Value ?? (isMadeUp ? null : 0);
        double?[] found =
        [
            .. columns.Select(column =>
                values.FirstOrDefault(coefficient => coefficient.Name == column)?.Value ?? Estimated(column)
            ),
        ];
        if (columns.Where((_, i) => found[i] is null).ToList() is { Count: > 0 } lacking)
        {
            var examples = columns.Take(8).Select((_, i) => noun == "threshold" ? Number(i) : "0");
            TruthBuilder.Missing(
                findings,
                Span,
                response.Name,
                isMean ? List(lacking) : $"{List(lacking)} of {Quote(clause)}",
                $"{clause} ({string.Join(", ", examples)}{(columns.Length > 8 ? ", ..." : "")})"
            );
        }
        else if (
            isMadeUp
            && values.Length < columns.Length
            && estimates(fitted()!).FirstOrDefault(term => !columns.Contains(term.Term)) is { } unmatched
        )
        {
            findings.Add(
                StudyProblems.TruthMismatch,
                Span,
                $"the fit of {owner} has the {noun} {Quote(unmatched.Term)}, which the design has not",
                $"give the design the categories of the data, or give all the {noun}s"
            );
        }
        return [.. found.Select(value => value ?? double.NaN)];
    }
}
