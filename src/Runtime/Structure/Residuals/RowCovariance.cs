using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// The covariance of a block's row components: a law's correlations, and a standard deviation for each response. The
/// parameters are the law's, and then the free deviations.
/// </summary>
/// <param name="given">For each response, its standard deviation if that is fixed.</param>
internal sealed class RowCovariance(CorrelationDesign design, double?[] given) : CovarianceStructure
{
    private const double Step = 1e-5;

    private readonly double[] positions = design.Positions();

    public CorrelationLaw Law { get; } = CorrelationLaw.Of(design);

    public override int Parameters => Law.Parameters + given.Sum(deviation => deviation is null ? 1 : 0);

    public override int Columns => positions.Length;

    public bool IsFree(int response) => given[Array.IndexOf(design.Responses, response)] is null;

    /// <summary>For each response. The sign of a free one is arbitrary.</summary>
    public double[] Deviations(ReadOnlySpan<double> theta)
    {
        var deviations = new double[given.Length];
        for (int r = 0, next = Law.Parameters; r < given.Length; r++)
            deviations[r] = given[r] ?? theta[next++];
        return deviations;
    }

    /// <summary>The law's values, with the signs that the deviations give them.</summary>
    public double[] Values(ReadOnlySpan<double> theta)
    {
        double[] values = Law.Values(theta);
        double[] deviations = Deviations(theta);
        return Law is FreeCorrelations free && given.Length > 1
            ? free.Pairs.Map((pair, k) => deviations[pair.First] * deviations[pair.Second] < 0 ? -values[k] : values[k])
            : values;
    }

    public override Matrix Factor(ReadOnlySpan<double> theta)
    {
        var root = Law.Root(theta, positions);
        double[] deviations = Deviations(theta);
        for (int term = 0; term < root.Rows; term++)
            Simd.Scale(root.Row(term), deviations[given.Length > 1 ? term : 0]);
        return root;
    }

    public override Matrix Derivative(ReadOnlySpan<double> theta, int parameter)
    {
        // The factor is linear in a deviation, so there any step is exact.
        double step = parameter < Law.Parameters ? Step : 1 + Math.Abs(theta[parameter]);
        double[] above = [.. theta];
        double[] below = [.. theta];
        above[parameter] += step;
        below[parameter] -= step;
        return 0.5 / step * (Factor(above) - Factor(below));
    }

    public override double[] Start(Matrix covariance)
    {
        double[] variances = covariance.Diagonal();
        variances = given.Length > 1 ? variances : [Simd.Sum(variances) / variances.Length];
        return
        [
            .. Law.Start(Correlations(covariance), positions),
            .. Indices(given.Length).Filter(r => given[r] is null).Map(r => Math.Sqrt(variances[r])),
        ];
    }

    public override int? TermOf(int parameter) => null;
}
