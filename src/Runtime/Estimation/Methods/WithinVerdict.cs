using CondInf.Model.Diagnostics;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>What the tests of the effects within levels against those between them find, and how to say it.</summary>
/// <param name="tests">For each response; null where it has none.</param>
internal sealed class WithinVerdict(Problem problem, ChiSquaredTest?[] tests, LevelMeans[] means)
{
    /// <summary>The responses whose effects differ.</summary>
    public int[] Objecting { get; } = Indices(tests.Length).Filter(r => tests[r]?.PValue < ResponseFit.WithinLevel);

    public string Sentence
    {
        get
        {
            if (Objecting.Length > 0)
                return $"The covariates of {Phrases.List(Objecting.Map(r => problem.Responses[r].Ir.Name))} act differently within and between levels.";
            if (Array.Exists(tests, test => test is not null))
                return "The covariates' effects within and between levels do not clearly differ, so the likelihood pools them.";
            return Array.Exists(means, own => own.Directions.Length > 0)
                ? "The likelihood pools the effects within and between levels. The test of whether they differ has no answer on this fit."
                : "No effect within levels can be tested against one between them, so the likelihood pools the levels.";
        }
    }

    public Estimates WithTests(Estimates estimates) =>
        estimates with
        {
            Responses =
            [
                .. estimates.Responses.Map(
                    (response, r) => response with { WithinTest = tests[r] ?? ChiSquaredTest.None }
                ),
            ],
        };

    /// <summary>The pooled estimates as the answer, with a warning for each response whose effects differ.</summary>
    /// <param name="obstacle">Why the effects within levels are not reported, if some differ.</param>
    /// <param name="conditional">Null if that method has no answer, so that it is no cure.</param>
    public Estimates Pooled(Estimates pooled, string? obstacle = null, CorrectedMethod? conditional = null)
    {
        Diagnostic[] slopes = conditional?.SlopeWarnings ?? [];
        var others = Objecting
            .Filter(r => !slopes.Any(slope => slope.Span == problem.Responses[r].Ir.Span))
            .Map(r =>
                FitWarnings.ComponentsCorrelateWithCovariates(
                    problem.Responses[r].Ir,
                    tests[r]!.PValue,
                    hasConditional: conditional is not null
                )
            );
        string reason = Objecting.Length == 0 ? Sentence : $"{Sentence} These effects pool the two, as {obstacle}.";
        return WithTests(pooled) with
        {
            Reason = Phrases.Sentences(reason, pooled.Reason),
            Warnings = [.. pooled.Warnings, .. slopes, .. others],
        };
    }
}
