using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>The estimates for one response.</summary>
public sealed record ResponseResult
{
    internal ResponseResult(ResponseFit response)
    {
        Name = response.Ir.Name;
        Family = response.Ir.Family.Name;
        Link = response.Ir.Link.Name;
        Observations = response.Observations;
        DroppedRows = response.DroppedRows;
        Success = response.Success;
        Coefficients = [.. response.Fixed.Select(coefficient => new CoefficientResult(coefficient))];
        OtherCoefficients =
        [
            .. response
                .AllCoefficients.Skip(response.Fixed.Length)
                .ToArray()
                .Select(coefficient => new CoefficientResult(coefficient)),
        ];
        Covariance = response.Covariance;
        Aliased = response.Aliased;
        Dispersion = new ParameterResult(
            response.Ir.HasDispersionFormula
                ? response.Dispersion with
                {
                    Estimate = IntervalEstimate.Bare(double.NaN),
                }
                : response.Dispersion
        );
        Shape = response.Shape is { } shape ? new ParameterResult(shape) : null;
    }

    /// <summary>The left side of its formula, such as <c>log(y)</c>.</summary>
    public string Name { get; }

    /// <summary>The name of its family.</summary>
    public string Family { get; }

    /// <summary>The name of its link.</summary>
    public string Link { get; }

    /// <summary>The rows that were used; for a survival time, the periods at risk.</summary>
    public int Observations { get; }

    /// <summary>The rows left out for a missing value, a zero weight or zero trials.</summary>
    public int DroppedRows { get; }

    /// <summary>The label counted as a success, for a response of two labels.</summary>
    public string? Success { get; }

    /// <summary>The fixed effects, on the scale of the link, without the aliased columns.</summary>
    public ImmutableArray<CoefficientResult> Coefficients { get; }

    /// <summary>Any thresholds, and the coefficients of other formulas, as <c>zero_inflation (Intercept)</c>.</summary>
    public ImmutableArray<CoefficientResult> OtherCoefficients { get; }

    /// <summary>Of the <see cref="Coefficients"/>, by rows.</summary>
    public ImmutableArray<ImmutableArray<double>> Covariance { get; }

    /// <summary>The columns that were dropped because earlier ones determine them.</summary>
    public ImmutableArray<string> Aliased { get; }

    /// <summary>λ: the variance of a Gaussian, and one over the shape of a gamma.</summary>
    public ParameterResult Dispersion { get; }

    /// <summary>The family's further parameter, if it has one.</summary>
    public ParameterResult? Shape { get; }
}

/// <summary>A fixed effect.</summary>
public sealed record CoefficientResult
{
    internal CoefficientResult(Coefficient coefficient)
    {
        Term = coefficient.Term;
        Estimate = new Estimate(coefficient.Estimate);
        DegreesOfFreedom = coefficient.DegreesOfFreedom;
        PValue = coefficient.PValue;
    }

    /// <summary>R's name for its column, such as <c>(Intercept)</c> or <c>sexm</c>.</summary>
    public string Term { get; }

    /// <summary>On the scale of the link.</summary>
    public Estimate Estimate { get; }

    /// <summary>Satterthwaite's, or Kenward and Roger's; infinite where the reference distribution is normal.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>Two-sided, for the hypothesis that it is zero.</summary>
    public double PValue { get; }
}
