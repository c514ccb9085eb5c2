namespace CondInf.Runtime.Results;

internal enum CheckKind
{
    Overdispersion,
    ExcessZeros,
    RowCorrelation,
    SerialCorrelation,
    UnequalSpread,
}

/// <summary>A test of the fitted model against its data.</summary>
/// <param name="Other">
/// The second response of a correlation, the cluster of a serial one, or the term that the spread follows.
/// </param>
/// <param name="Observed">The mean squared Pearson residual, the number of zeros, a ratio of spreads, or the correlation.</param>
internal sealed record ModelCheck(
    CheckKind Kind,
    string Response,
    string? Other,
    double Observed,
    double Expected,
    double PValue
);

/// <summary>What leaving one level out would do to the coefficients, with Σ held.</summary>
/// <param name="Shift">The change in the coefficient that it moves most, in standard errors.</param>
internal sealed record Influence(
    string Cluster,
    string Level,
    double CooksDistance,
    string Response,
    string Term,
    double Shift
);

internal sealed record Diagnosis(
    ImmutableArray<ModelCheck> Checks,
    ImmutableArray<Influence> Influences,
    ImmutableArray<Diagnostic> Warnings
);

/// <summary>Fitted values and residuals of some of a response's observations, in the order of the data.</summary>
/// <param name="Rows">The row of the table behind each, from zero.</param>
/// <param name="Periods">For a survival response, the time of each; else null.</param>
/// <param name="DrawnLink">η at one draw of the coefficients and components given the data.</param>
/// <param name="Quantile">
/// Randomised quantile residuals at that draw: independent standard normals if the model is right.
/// </param>
internal sealed record Residuals(
    string Response,
    int[] Rows,
    double[]? Periods,
    double[] Observed,
    double[] Link,
    double[] Fitted,
    double[] Pearson,
    double[] DrawnLink,
    double[] Quantile
);
