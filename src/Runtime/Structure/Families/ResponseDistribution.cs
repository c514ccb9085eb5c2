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
/// The distribution of a response given its linear predictor, for any family, found from the compiled density alone.
/// Probabilities are good to about 1e-8, and tails end near 1e-15. Every result is NaN where a row has no distribution:
/// η is outside the link's range, a mean count exceeds 1e12, or the density does not sum to one.
/// An instance serves one thread, and is quickest when calls for the same row follow each other.
/// </summary>
/// <remarks>
/// y is on the scale of <see cref="Design.ResponseDesign.Y"/>. The weight of a share is its number of trials, rounded.
/// The weight of a count with a fixed dispersion says how often its row counts, and is no part of its distribution. An
/// angle's distribution function starts opposite its mean direction.
/// </remarks>
internal sealed class ResponseDistribution
{
    private readonly ResponseIr response;
    private readonly FamilyCurve curve;
    private readonly RowTable table;
    private readonly double dispersion;
    private readonly bool isNormal;

    /// <param name="shape">Unused if the family has none.</param>
    public ResponseDistribution(ResponseIr response, Kernel kernel, double dispersion, double shape)
    {
        this.response = response;
        this.dispersion = dispersion;
        curve = new FamilyCurve(response.Family, kernel, dispersion, shape);
        table = new RowTable(curve);
        isNormal = response.Link.IsLinearNormal && curve.IsNormal();
    }

    private bool IsAngle => response.Family.Outcomes == OutcomeKind.Angles;

    public Probabilities Cdf(double y, double eta, double weight = 1)
    {
        if (isNormal)
        {
            double z = (y - eta) / Math.Sqrt(dispersion / weight);
            return new Probabilities(Normal.CDF(0, 1, z), 0, Normal.CDF(0, 1, -z));
        }
        if (double.IsNaN(y) || !MoveTo(eta, weight))
            return new Probabilities(double.NaN, double.NaN, double.NaN);
        return table.Split(IsAngle ? curve.Mean + Math.IEEERemainder(y - curve.Mean, Math.Tau) : y);
    }

    /// <summary>
    /// The least y with P(Y ≤ y) ≥ probability. An angle lies within π of its mean direction, and is not wrapped.
    /// </summary>
    public double Quantile(double probability, double eta, double weight = 1) =>
        isNormal ? eta + (Math.Sqrt(dispersion / weight) * Normal.InvCDF(0, 1, probability))
        : probability is >= 0 and <= 1 && MoveTo(eta, weight) ? table.Quantile(probability)
        : double.NaN;

    /// <summary>By inversion, from one uniform number. An angle is wrapped to within π of zero.</summary>
    public double Draw(Random random, double eta, double weight = 1)
    {
        double probability = random.NextDouble();
        double y = table.QuickQuantile(probability, eta, OwnWeight(weight)) ?? Quantile(probability, eta, weight);
        return IsAngle ? Math.IEEERemainder(y, Math.Tau) : y;
    }

    private bool MoveTo(double eta, double weight) =>
        response.Link.Range.Contains(eta) && table.MoveTo(eta, OwnWeight(weight));

    private double OwnWeight(double weight) =>
        response.Family.Outcomes switch
        {
            OutcomeKind.Proportions => Math.Max(1, Math.Round(weight)),
            OutcomeKind.Counts when response.Dispersion is not null => 1,
            _ => weight,
        };
}
