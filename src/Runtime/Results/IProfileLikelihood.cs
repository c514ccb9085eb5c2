using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Results;

/// <summary>Gives profile intervals on demand, in place of Wald's.</summary>
internal interface IProfileLikelihood
{
    ParameterLayout Layout { get; }

    /// <summary>How many ends have not been found so far. Each is NaN.</summary>
    int Failures { get; }

    /// <summary>The estimate with the profile interval of a function of the parameters, within its range.</summary>
    /// <param name="scale">About one standard error of the function, for an estimate that has none.</param>
    IntervalEstimate Refine(
        IntervalEstimate estimate,
        Func<double[], double> function,
        double low,
        double high,
        double scale = double.NaN
    );
}
