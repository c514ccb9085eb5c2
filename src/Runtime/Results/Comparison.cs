namespace CondInf.Runtime.Results;

/// <summary>Several fits of the same rows: one model by several methods, or several models by one likelihood.</summary>
/// <param name="Warnings">About the comparison itself. Each fit has its own too.</param>
internal sealed record Comparison(
    ImmutableArray<NamedFit> Fits,
    ImmutableArray<LikelihoodRatioTest> LikelihoodRatios,
    ImmutableArray<(string Response, ChiSquaredTest Test)> Hausman,
    ImmutableArray<Diagnostic> Warnings
);

internal sealed record NamedFit(string Name, Fit Fit);

/// <param name="OnBoundary">
/// How many of the added parameters the smaller model holds at the end of their range. The p-value allows for them.
/// </param>
internal sealed record LikelihoodRatioTest(string Smaller, string Larger, ChiSquaredTest Test, int OnBoundary);
