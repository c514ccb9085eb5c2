using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>An estimate with its 95% interval. A number that does not exist is NaN.</summary>
public sealed record Estimate
{
    internal Estimate(Runtime.Results.IntervalEstimate estimate)
    {
        Value = estimate.Value;
        StandardError = estimate.StandardError;
        Lower = estimate.Lower;
        Upper = estimate.Upper;
    }

    /// <summary>The estimate itself.</summary>
    public double Value { get; }

    /// <summary>NaN for a value that the model fixes.</summary>
    public double StandardError { get; }

    /// <summary>The lower end of the interval.</summary>
    public double Lower { get; }

    /// <summary>The upper end of the interval.</summary>
    public double Upper { get; }
}

/// <summary>A dispersion, a family's shape, or a parameter of a mixture.</summary>
public sealed record ParameterResult
{
    internal ParameterResult(ParameterFit parameter)
    {
        Name = parameter.Name;
        Estimate = new Estimate(parameter.Estimate);
        IsEstimated = parameter.IsEstimated;
    }

    /// <summary>As the model language has it.</summary>
    public string Name { get; }

    /// <summary>The value, estimated or given.</summary>
    public Estimate Estimate { get; }

    /// <summary>False if the family or the model fixes it.</summary>
    public bool IsEstimated { get; }
}
