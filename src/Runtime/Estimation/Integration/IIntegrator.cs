using CondInf.Runtime.Results;

namespace CondInf.Runtime.Estimation;

/// <summary>One way to integrate the components out of the likelihood. docs/mathematics.md derives each.</summary>
internal interface IIntegrator
{
    /// <summary>About how many rows the kernels visit in one integral.</summary>
    double KernelCalls { get; }

    /// <summary>How far the value may stray from the integral of the gradient, beyond rounding.</summary>
    double ValueTolerance { get; }

    /// <summary>Where the last integral had its mass. Another integrator may start from here.</summary>
    ConditionalModes Modes { get; }

    /// <summary>
    /// The log of the integral, without the families' normalisers, with its derivatives added to a gradient. It is NaN
    /// where the approximation does not exist.
    /// </summary>
    double Integrate(ParameterValues parameters, LikelihoodGradient gradient);

    /// <summary>Each cluster's u given the data and the parameters, under the same approximation; or null.</summary>
    Posterior[]? Posteriors(ParameterValues parameters);
}
