using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// A standard deviation for each term or one for all, and one parameter for all correlations. Each deviation is the
/// square of its parameter, as a negative one would flip correlations; the last parameter is an angle, which reaches
/// both ends of the correlation's range.
/// </summary>
internal abstract class OneCorrelation(int terms, bool sharesVariance) : CovarianceStructure
{
    public override int Parameters => Deviations + 1;

    public override int Columns => Terms;

    protected int Terms { get; } = terms;

    private int Deviations => sharesVariance ? 1 : Terms;

    public override Matrix Factor(ReadOnlySpan<double> theta)
    {
        double[] x = [.. theta];
        return Matrix.Of(Terms, Terms, (i, j) => x[Own(i)] * x[Own(i)] * Root(x[^1], i, j).Value);
    }

    public override Matrix Derivative(ReadOnlySpan<double> theta, int parameter)
    {
        double[] x = [.. theta];
        return parameter == Deviations
            ? Matrix.Of(Terms, Terms, (i, j) => x[Own(i)] * x[Own(i)] * Root(x[^1], i, j).Slope)
            : Matrix.Of(Terms, Terms, (i, j) => Own(i) == parameter ? 2 * x[parameter] * Root(x[^1], i, j).Value : 0);
    }

    public override double[] Start(Matrix covariance)
    {
        double[] variances = sharesVariance ? [Simd.Sum(covariance.Diagonal()) / Terms] : covariance.Diagonal();
        return [.. variances.Map(variance => Math.Pow(variance, 0.25)), StartingAngle(Correlations(covariance))];
    }

    public override int? TermOf(int parameter) => parameter < Deviations ? parameter : null;

    /// <summary>An entry of a square root of the correlation matrix, and its derivative in the angle.</summary>
    protected abstract (double Value, double Slope) Root(double angle, int row, int column);

    protected abstract double StartingAngle(Matrix correlations);

    /// <summary>The parameter of a term's deviation.</summary>
    private int Own(int term) => sharesVariance ? 0 : term;
}

/// <summary>
/// Equal correlations. The root has the eigenvalue √d cos φ along the mean, and √(d / (d - 1)) sin φ across it.
/// </summary>
internal sealed class Exchangeable(int terms, bool sharesVariance = false) : OneCorrelation(terms, sharesVariance)
{
    protected override (double Value, double Slope) Root(double angle, int row, int column)
    {
        double along = Math.Sqrt(Terms) / Terms;
        double across = Math.Sqrt(Terms / (Terms - 1.0)) * ((row == column ? 1 : 0) - (1.0 / Terms));
        var (sin, cos) = Math.SinCos(angle);
        return ((along * cos) + (across * sin), (across * cos) - (along * sin));
    }

    protected override double StartingAngle(Matrix correlations)
    {
        double mean = 0.9 * (Simd.Sum(correlations.Values) - Terms) / (Terms * (Terms - 1));
        return Math.Acos(Math.Sqrt((1 + ((Terms - 1) * mean)) / Terms));
    }
}

/// <summary>Correlations ρ^|i - j| with ρ = sin φ. The root unrolls bᵢ = ρ bᵢ₋₁ + cos φ · uᵢ.</summary>
internal sealed class Autoregressive(int terms, bool sharesVariance = false) : OneCorrelation(terms, sharesVariance)
{
    protected override (double Value, double Slope) Root(double angle, int row, int column)
    {
        if (column > row)
            return (0, 0);
        var (sin, cos) = Math.SinCos(angle);
        int lag = row - column;
        double power = Math.Pow(sin, lag);
        double slope = lag == 0 ? 0 : lag * Math.Pow(sin, lag - 1) * cos;
        return column == 0 ? (power, slope) : (power * cos, (slope * cos) - (power * sin));
    }

    protected override double StartingAngle(Matrix correlations) =>
        Math.Asin(0.9 * Enumerable.Range(1, Terms - 1).Average(i => correlations[i, i - 1]));
}
