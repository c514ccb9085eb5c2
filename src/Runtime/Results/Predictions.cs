namespace CondInf.Runtime.Results;

/// <summary>What a question to a fit returns, with the doubts about it.</summary>
internal sealed record Answer<T>(ImmutableArray<T> Items, ImmutableArray<Diagnostic> Warnings);

/// <summary>Whom a prediction is for.</summary>
internal enum PredictionTarget
{
    /// <summary>The levels that each row names. One that the fit has not seen is new.</summary>
    Known,

    /// <summary>New levels of every cluster: components of zero, with their spread in the intervals.</summary>
    New,

    /// <summary>Levels whose components are zero.</summary>
    Typical,

    /// <summary>The mean over all levels.</summary>
    Average,
}

/// <param name="Response">Null for all.</param>
internal sealed record PredictionRequest(
    PredictionTarget Target,
    string? Response = null,
    bool WithPredictionIntervals = false
);

internal sealed record ResponsePredictions(string Response, IReadOnlyList<Prediction> Rows)
{
    /// <summary>The names of <see cref="Prediction.Parts"/>.</summary>
    public string[] Parts { get; init; } = [];
}

/// <param name="Row">From zero.</param>
/// <param name="Period">For a survival response, the time whose hazard this is.</param>
/// <param name="Lower">With <paramref name="Upper"/>, the central 95% of a new observation.</param>
internal sealed record Prediction(
    int Row,
    double Period,
    IntervalEstimate Link,
    IntervalEstimate Mean,
    double Lower,
    double Upper
)
{
    /// <summary>
    /// Beside the mean: the family's μ, each parameter with a formula, each category's probability. Empty if the row
    /// has a gap.
    /// </summary>
    public IntervalEstimate[] Parts { get; init; } = [];

    internal PredictionGap? Gap { get; init; }
}

/// <summary>Why a part of a prediction is left empty.</summary>
internal enum PredictionGap
{
    MissingValue,
    NotEstimable,
    NoMean,
    NoInterval,
}
