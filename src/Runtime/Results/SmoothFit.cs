using System.Collections.Immutable;

namespace CondInf.Runtime.Results;

/// <summary>One curve of an <c>s()</c>, on the scale of the link.</summary>
/// <param name="Points">Evenly spaced over its rows, with a pointwise band.</param>
internal sealed record SmoothFit(string Variable, int Knots, SmoothTest Test, ImmutableArray<SmoothPoint> Points)
{
    /// <summary>The coefficients of its penalised columns in the design.</summary>
    public ImmutableArray<double> Components { get; init; } = [];
}

internal sealed record SmoothPoint(double X, IntervalEstimate Estimate);

/// <summary>Wood's test that a curve is zero everywhere.</summary>
/// <param name="Freedom">The effective degrees of freedom: one for a straight line.</param>
/// <param name="Numerator">Those of the test, which allow for the bias of smoothing.</param>
/// <param name="Denominator">Infinite where Numerator · F is referred to χ².</param>
internal sealed record SmoothTest(
    string Response,
    string Smooth,
    double Freedom,
    double F,
    double Numerator,
    double Denominator,
    double PValue
);
