using CondInf.Model.Ir;
using CondInf.Runtime.Design;

namespace CondInf.Runtime.Results;

/// <param name="Success">The label counted as a success, for a response of two labels.</param>
/// <param name="Fixed">The coefficients, without the aliased columns.</param>
/// <param name="Covariance">Of the coefficients, by rows.</param>
/// <param name="Aliased">The columns dropped because earlier ones determine them.</param>
/// <param name="Hausman">
/// The conditional against the pooled estimates; null unless the method is conditional and a covariate varies within
/// levels.
/// </param>
internal sealed record ResponseFit(
    ResponseIr Ir,
    int Observations,
    int DroppedRows,
    string? Success,
    ImmutableArray<Coefficient> Fixed,
    ImmutableArray<ImmutableArray<double>> Covariance,
    ImmutableArray<string> Aliased,
    ParameterFit Dispersion,
    ParameterFit? Shape,
    ChiSquaredTest? Hausman
)
{
    public ImmutableArray<ReferenceLevel> References { get; init; } = [];

    /// <summary>
    /// The formulas beside the mean's. A curve has all its names here, and nothing in <see cref="Fixed"/>.
    /// </summary>
    public ImmutableArray<PredictorFit> Predictors { get; init; } = [];

    /// <summary>Of an ordinal response, which has no intercept in <see cref="Fixed"/>.</summary>
    public ImmutableArray<Coefficient> Thresholds { get; init; } = [];

    /// <summary>
    /// Those of the mean, the thresholds and the other predictors, each of the last two named with its kind.
    /// </summary>
    public IEnumerable<Coefficient> AllCoefficients =>
        Fixed
            .Concat(Thresholds.Select(threshold => threshold with { Term = $"threshold {threshold.Term}" }))
            .Concat(
                Predictors.SelectMany(predictor =>
                    predictor.Fixed.Select(own => own with { Term = $"{predictor.Name} {own.Term}" })
                )
            );

    /// <summary>How many rows are censored on each side.</summary>
    public (int Left, int Right) Censored { get; init; }

    /// <summary>The p-value below which the effects within levels count as different.</summary>
    public const double WithinLevel = 0.01;

    /// <summary>
    /// Whether the effects within levels differ from the pooled ones. Null unless <c>auto</c> chose the method.
    /// </summary>
    public ChiSquaredTest? WithinTest { get; init; }

    /// <summary>Both estimates of each coefficient, where some response's test found a difference.</summary>
    public ImmutableArray<EffectPair> WithinAndPooled { get; init; } = [];

    public ImmutableArray<CodedFactor> Contrasts { get; init; } = [];

    public ImmutableArray<SmoothFit> Smooths { get; init; } = [];

    /// <summary>False where λ is fixed at one, as for a Poisson, and so goes without saying.</summary>
    public bool HasDispersion => Dispersion is not { IsEstimated: false, Estimate.Value: 1 };

    /// <summary>Those that a reader needs to see.</summary>
    public IEnumerable<ParameterFit> ShownParameters =>
        new[] { HasDispersion ? Dispersion : null, Shape }.OfType<ParameterFit>();
}

/// <param name="DegreesOfFreedom">Infinite where the reference distribution is normal.</param>
internal sealed record Coefficient(string Term, IntervalEstimate Estimate, double DegreesOfFreedom, double PValue);

/// <param name="Scale">What the formula describes: <c>log</c>, <c>logit</c> or <c>identity</c>.</param>
/// <param name="Covariance">Of the coefficients, by rows.</param>
internal sealed record PredictorFit(
    string Name,
    string Scale,
    ImmutableArray<Coefficient> Fixed,
    ImmutableArray<ImmutableArray<double>> Covariance
);

internal sealed record EffectPair(string Term, IntervalEstimate Within, IntervalEstimate Pooled);

internal sealed record ChiSquaredTest(double Statistic, int DegreesOfFreedom, double PValue)
{
    /// <summary>There was nothing to test.</summary>
    public static ChiSquaredTest None { get; } = new(double.NaN, 0, double.NaN);
}
