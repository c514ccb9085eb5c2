namespace CondInf.Runtime.Estimation;

/// <summary>
/// A view of one site's numbers. The site stands in for its rows' log density by the quadratic
/// Value + Slope'δ - ½ δ' Curvature δ, where δ = t - Centre. Matrices are by rows.
/// </summary>
internal readonly ref struct Site(Span<double> numbers, int dimension)
{
    private const int Scalars = 8;

    private readonly Span<double> numbers = numbers;

    public int Dimension { get; } = dimension;

    public ref double Value => ref numbers[0];

    /// <summary>The squared distance from the posterior of t to the one that the site was fitted for.</summary>
    public ref double Mismatch => ref numbers[1];

    /// <summary>Its place on the ladder of <see cref="SiteRules"/>.</summary>
    public ref double Rung => ref numbers[2];

    /// <summary>The variance of t when the site last needed a finer rule.</summary>
    public ref double RungVariance => ref numbers[3];

    /// <summary>How far its rule missed, in units of the tolerance.</summary>
    public ref double Error => ref numbers[4];

    /// <summary>A variance far below any that matters, which keeps that of t positive at a singular Σ.</summary>
    public ref double MinVariance => ref numbers[5];

    /// <summary>The mean derivatives of the log density in the family's free parameters.</summary>
    public Span<double> NuisanceScores => numbers.Slice(6, 2);

    /// <summary>With <see cref="FittedCovariance"/>, the mean of t under the rows' exact density.</summary>
    public Span<double> Centre => Vector(0);

    public Span<double> Slope => Vector(1);

    /// <summary>The part of t that comes from the offset and β.</summary>
    public Span<double> FixedPart => Vector(2);

    /// <summary>With <see cref="Covariance"/>, the posterior of t under all the sites.</summary>
    public Span<double> Mean => Vector(3);

    public Span<double> Curvature => Square(0);

    public Span<double> FittedCovariance => Square(1);

    public Span<double> Covariance => Square(2);

    public static int Length(int dimension) => Scalars + (4 * dimension) + (3 * dimension * dimension);

    /// <summary>One entry of the quadratic's gradient at some t.</summary>
    public double SlopeAt(ReadOnlySpan<double> t, int d)
    {
        double slope = Slope[d];
        for (int e = 0; e < Dimension; e++)
            slope -= Curvature[(d * Dimension) + e] * (t[e] - Centre[e]);
        return slope;
    }

    public double ValueAt(ReadOnlySpan<double> t)
    {
        double value = Value;
        for (int d = 0; d < Dimension; d++)
            value += (Slope[d] + SlopeAt(t, d)) * (t[d] - Centre[d]) / 2;
        return value;
    }

    private Span<double> Vector(int which) => numbers.Slice(Scalars + (which * Dimension), Dimension);

    private Span<double> Square(int which) =>
        numbers.Slice(Scalars + (4 * Dimension) + (which * Dimension * Dimension), Dimension * Dimension);
}
