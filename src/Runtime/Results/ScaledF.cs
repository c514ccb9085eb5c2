namespace CondInf.Runtime.Results;

/// <summary>
/// The small-sample law of Wald's statistic for q contrasts: Scale times the statistic over q is F(q, Denominator).
/// </summary>
internal readonly record struct ScaledF(double Scale, double Denominator)
{
    /// <summary>No F has the moments that the approximation asks for.</summary>
    public static ScaledF None => new(double.NaN, double.NaN);
}
