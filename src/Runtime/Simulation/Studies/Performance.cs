using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;

namespace CondInf.Runtime.Simulation;

/// <summary>A figure from replicates, with its Monte Carlo standard error.</summary>
internal readonly record struct Measured(double Value, double Error)
{
    internal static Measured None => new(double.NaN, double.NaN);

    internal static Measured Mean(IEnumerable<double> sample)
    {
        double[] values = [.. sample];
        double mean = values.Sum() / values.Length;
        return new(
            mean,
            values.Length < 2
                ? double.NaN
                : Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1) / values.Length)
        );
    }

    internal static Measured Share(int hits, int count) =>
        new((double)hits / count, Math.Sqrt((double)hits * (count - hits) / count) / count);

    /// <summary>
    /// By the delta method, which unlike the textbook formula does not take the estimates to be normal.
    /// </summary>
    internal Measured Root() => new(Math.Sqrt(Value), Value == 0 ? 0 : Error / (2 * Math.Sqrt(Value)));
}

/// <summary>How one parameter's estimates behave over the replicates.</summary>
/// <param name="Values">The estimates that exist, in the order of the replicates.</param>
/// <param name="MeanError">The mean of the standard errors that the fits reported.</param>
/// <param name="Coverage">An estimate without an interval covers only itself.</param>
/// <param name="Power">The share of intervals without zero, for coefficients and correlations.</param>
internal sealed record Performance(
    Parameter Parameter,
    double Truth,
    ImmutableArray<double> Values,
    Measured Mean,
    Measured Deviation,
    Measured MeanError,
    Measured Rmse,
    Measured Coverage,
    Measured Power,
    int WithoutInterval,
    ShapiroWilk Normality
)
{
    public Measured Bias => double.IsNaN(Truth) ? Measured.None : new(Mean.Value - Truth, Mean.Error);

    internal static Performance Of(KnownParameter known, IEnumerable<IntervalEstimate> all)
    {
        IntervalEstimate[] estimates = [.. all.Where(estimate => double.IsFinite(estimate.Value))];
        ImmutableArray<double> values = [.. estimates.Select(estimate => estimate.Value)];
        var parameter = known.Parameter;
        var truth = known.Truth;
        var n = values.Length;
        var mean = Measured.Mean(values);
        bool isSigned =
            parameter.Kind is ParameterKind.Coefficient or ParameterKind.Correlation or ParameterKind.Residual;
        return new Performance(
            parameter,
            truth,
            values,
            mean,
            Measured.Mean(values.Select(value => Math.Pow(value - mean.Value, 2) * n / (n - 1))).Root(),
            Measured.Mean(estimates.Select(estimate => estimate.StandardError).Where(double.IsFinite)),
            Measured.Mean(values.Select(value => Math.Pow(value - truth, 2))).Root(),
            double.IsNaN(truth)
                ? Measured.None
                : Measured.Share(
                    estimates.Count(estimate =>
                        estimate.Value == truth || (estimate.Lower <= truth && truth <= estimate.Upper)
                    ),
                    n
                ),
            isSigned
                ? Measured.Share(estimates.Count(estimate => estimate.Lower > 0 || estimate.Upper < 0), n)
                : Measured.None,
            estimates.Count(estimate => double.IsNaN(estimate.Lower) || double.IsNaN(estimate.Upper)),
            ShapiroWilk.Of(values)
        );
    }
}
