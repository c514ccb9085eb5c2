using CondInf.Model.Ir;

namespace CondInf.Runtime.Results;

/// <summary>
/// The joint distribution of one cluster's components. Matrices are full and follow the order of the terms.
/// </summary>
/// <param name="Correlations">
/// Null where the model fixes the entry: on the diagonal, and between uncorrelated terms.
/// </param>
/// <param name="IsSingular">Σ is on the boundary: a variance is zero, or some terms determine another.</param>
/// <param name="Predictions">One for each level, computed when first read.</param>
internal sealed record ClusterFit(
    ClusterIr Ir,
    int Levels,
    ImmutableArray<ComponentTerm> Terms,
    ImmutableArray<ImmutableArray<double>> Covariance,
    ImmutableArray<IntervalEstimate> StandardDeviations,
    ImmutableArray<ImmutableArray<IntervalEstimate?>> Correlations,
    ImmutableArray<ParameterFit> MixtureParameters,
    bool IsSingular,
    Lazy<ImmutableArray<LevelPrediction>> Predictions
)
{
    /// <summary>
    /// E[s | data] / E[s] for each level, which is large for an outlying one. Empty for normal components.
    /// </summary>
    public ImmutableArray<(string Level, double Weight)> OutlierWeights { get; init; } = [];

    /// <summary>The levels that have rows. Only related ones may have none.</summary>
    public int ObservedLevels { get; init; } = Levels;

    /// <summary>Each pair of terms once, by rows of the upper triangle.</summary>
    public IEnumerable<(int First, int Second)> Pairs =>
        Enumerable
            .Range(0, Terms.Length)
            .SelectMany(i => Enumerable.Range(i + 1, Terms.Length - i - 1).Select(j => (i, j)));

    /// <summary>The correlations that the model leaves free.</summary>
    public IEnumerable<(int First, int Second, IntervalEstimate Estimate)> FreeCorrelations =>
        Pairs
            .Where(pair => Correlations[pair.First][pair.Second] is not null)
            .Select(pair => (pair.First, pair.Second, Correlations[pair.First][pair.Second]!));
}

internal sealed record ComponentTerm(string Response, string Term)
{
    /// <summary>Null for the mean. Otherwise <see cref="Term"/> starts with this name.</summary>
    public string? Predictor { get; init; }

    /// <summary>R's name for the column of Z.</summary>
    public string Column => Predictor is null ? Term : Term[(Predictor.Length + 1)..];
}

/// <summary>One level's components, term by term.</summary>
/// <param name="Shrunken">E[b | data].</param>
/// <param name="Unshrunken">
/// The conditional method's b̂; NaN for other methods, and where the level's rows do not identify it.
/// </param>
internal sealed record LevelPrediction(
    string Label,
    ImmutableArray<double> Shrunken,
    ImmutableArray<double> ShrunkenVariance,
    ImmutableArray<double> Unshrunken,
    ImmutableArray<double> UnshrunkenVariance
)
{
    /// <summary>The correlation of each shrunken value with the true one. Empty unless the levels are related.</summary>
    public ImmutableArray<double> Accuracy { get; init; } = [];
}
