using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Structure;

/// <summary>P(Y &lt; y), P(Y = y) and P(Y &gt; y). They sum to one.</summary>
internal readonly record struct Probabilities(double Below, double At, double Above)
{
    /// <summary>P(Y ≤ y). Its limit from the left is <see cref="Below"/>.</summary>
    public double AtOrBelow => Below + At;
}

/// <summary>
/// The distribution of a response given its predictors, for any family, found from the compiled density alone.
/// Probabilities are good to about 1e-8, and tails end near 1e-15. Every result is NaN where a row has no distribution:
/// η is outside the link's range, a mean count exceeds 1e12, or the density does not sum to one.
/// An instance serves one thread, and is quickest when calls for the same row follow each other.
/// </summary>
/// <remarks>
/// y is on the scale of <see cref="Design.ResponseDesign.Y"/>. The weight of a share is its number of trials, rounded.
/// A weight that is a frequency is no part of a row's distribution. An angle's distribution function starts opposite its
/// mean direction. The inputs are the row's <see cref="ResponseIr.InputCount"/> further inputs of the kernel. Its side
/// of censoring and its own thresholds are ignored, as they tell of the value that was seen.
/// </remarks>
internal sealed class ResponseDistribution
{
    /// <summary>At this logit of the extra zeros the kernel gives the rest of the distribution alone.</summary>
    private const double NoZeros = -100;

    private static readonly Probabilities Undefined = new(double.NaN, double.NaN, double.NaN);

    private readonly ResponseIr response;
    private readonly Kernel kernel;
    private readonly FamilyCurve curve;
    private readonly RowTable table;
    private readonly CategoryTable? categories;
    private readonly double dispersion,
        shape;
    private readonly bool isNormal;

    /// <summary>Places among the inputs, or -1.</summary>
    private readonly int zeros,
        side;

    /// <param name="shape">Unused if the family has none.</param>
    /// <param name="thresholds">All those of ordered categories, on the scale of the η that will be given.</param>
    public ResponseDistribution(
        ResponseIr response,
        Kernel kernel,
        double dispersion,
        double shape,
        double[]? thresholds = null
    )
    {
        (this.response, this.kernel, this.dispersion, this.shape) = (response, kernel, dispersion, shape);
        curve = new FamilyCurve(response, kernel, dispersion, shape);
        table = new RowTable(curve);
        if (response.Family.Outcomes == OutcomeKind.Categories)
            categories = new CategoryTable(kernel, thresholds ?? throw new ArgumentNullException(nameof(thresholds)));
        isNormal = response.IsPlain && response.Link.IsLinearNormal && curve.IsNormal();
        zeros = Array.FindIndex([.. response.Predictors], predictor => predictor.IsOfZeros);
        side = response.IsCensored ? response.Predictors.Length : -1;
    }

    private bool IsAngle => response.Family.Outcomes == OutcomeKind.Angles;

    public Probabilities Cdf(double y, double eta, double weight = 1, ReadOnlySpan<double> inputs = default)
    {
        if (isNormal)
        {
            double z = (y - eta) / Math.Sqrt(dispersion / weight);
            return new Probabilities(Normal.CDF(0, 1, z), 0, Normal.CDF(0, 1, -z));
        }
        if (categories is not null)
            return categories.Split(y, eta);
        var (extra, rest) = Take(inputs);
        if (double.IsNaN(y) || !MoveTo(eta, weight))
            return Undefined;
        var (below, at, above) = table.Split(IsAngle ? curve.Mean + Math.IEEERemainder(y - curve.Mean, Math.Tau) : y);
        return new Probabilities(
            (rest * below) + (y > 0 ? extra : 0),
            (rest * at) + (y == 0 ? extra : 0),
            (rest * above) + (y < 0 ? extra : 0)
        );
    }

    /// <summary>
    /// The least y with P(Y ≤ y) ≥ probability. An angle lies within π of its mean direction, and is not wrapped.
    /// </summary>
    public double Quantile(double probability, double eta, double weight = 1, ReadOnlySpan<double> inputs = default) =>
        Quantile(probability, eta, weight, inputs, quickly: false);

    /// <summary>By inversion, from one uniform number. An angle is wrapped to within π of zero.</summary>
    public double Draw(Random random, double eta, double weight = 1, ReadOnlySpan<double> inputs = default)
    {
        double y = Quantile(random.NextDouble(), eta, weight, inputs, quickly: true);
        return IsAngle ? Math.IEEERemainder(y, Math.Tau) : y;
    }

    /// <summary>E[y]: for an angle its mean direction, and for ordered categories the mean of their numbers.</summary>
    public double Mean(double eta, double weight = 1, ReadOnlySpan<double> inputs = default)
    {
        if (!response.Link.Range.Contains(eta))
            return double.NaN;
        if (categories is not null)
            return categories.Mean(eta);
        Span<double> mean = [0];
        kernel.Expectation(
            new KernelRows([0], [eta], [OwnWeight(weight)], dispersion, shape) { Inputs = inputs, Stride = 1 },
            mean
        );
        return double.IsNaN(mean[0]) ? Expect(y => y, eta, weight, inputs) : mean[0];
    }

    /// <summary>The mean of a smooth function of y, by a sum or an integral over the whole distribution.</summary>
    public double Expect(
        Func<double, double> function,
        double eta,
        double weight = 1,
        ReadOnlySpan<double> inputs = default
    )
    {
        if (categories is not null)
            return categories.Expect(function, eta);
        var (extra, rest) = Take(inputs);
        return MoveTo(eta, weight)
            ? (rest * table.Expect(function)) + (extra > 0 ? extra * function(0) : 0)
            : double.NaN;
    }

    /// <summary>Of each ordered category, from the lowest. They hold until the next call of any method.</summary>
    public ReadOnlySpan<double> CategoryProbabilities(double eta) => categories!.At(eta);

    private double Quantile(double probability, double eta, double weight, ReadOnlySpan<double> inputs, bool quickly)
    {
        if (isNormal)
            return eta + (Math.Sqrt(dispersion / weight) * Normal.InvCDF(0, 1, probability));
        if (probability is not (>= 0 and <= 1))
            return double.NaN;
        if (categories is not null)
            return categories.Quantile(probability, eta);

        var (extra, rest) = Take(inputs);
        if (zeros >= 0)
        {
            double negative = response.Family.Support.Low < 0 ? Cdf(0, eta, weight, inputs).Below : 0;
            if (negative > 0 && probability <= negative)
                probability /= rest;
            else if (probability <= negative + extra)
                return double.IsNaN(eta) ? eta : 0;
            else
                probability = (probability - extra) / rest;
            if (double.IsNaN(probability = Math.Min(1, probability)))
                return double.NaN;
        }
        return (quickly ? table.QuickQuantile(probability, eta, OwnWeight(weight)) : null)
            ?? (MoveTo(eta, weight) ? table.Quantile(probability) : double.NaN);
    }

    /// <summary>Hands the inputs to the table, and gives the shares of the extra zeros and of the rest.</summary>
    private (double Extra, double Others) Take(ReadOnlySpan<double> inputs)
    {
        for (int k = 0; k < response.InputCount; k++)
            table.SetInput(
                k,
                k == zeros ? NoZeros
                    : k == side ? 0
                    : inputs[k]
            );
        return zeros < 0 ? (0, 1) : (1 / (1 + Math.Exp(-inputs[zeros])), 1 / (1 + Math.Exp(inputs[zeros])));
    }

    private bool MoveTo(double eta, double weight) =>
        response.Link.Range.Contains(eta) && table.MoveTo(eta, OwnWeight(weight));

    private double OwnWeight(double weight) =>
        response.Family.Outcomes switch
        {
            OutcomeKind.Proportions => Math.Max(1, Math.Round(weight)),
            _ when response.HasFrequencyWeights => 1,
            _ => weight,
        };
}
