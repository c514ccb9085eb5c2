namespace CondInf.Model.Kernels;

/// <summary>
/// The rows that one call of a kernel covers. All spans, the outputs too, have the length of <see cref="Y"/>, which may
/// be any.
/// </summary>
public readonly ref struct KernelRows(
    ReadOnlySpan<double> y,
    ReadOnlySpan<double> eta,
    ReadOnlySpan<double> weight,
    double dispersion,
    double shape
)
{
    public ReadOnlySpan<double> Y { get; } = y;

    public ReadOnlySpan<double> Eta { get; } = eta;

    /// <summary>The prior weights m &gt; 0. A row's dispersion is λ/m.</summary>
    public ReadOnlySpan<double> Weight { get; } = weight;

    public double Dispersion { get; } = dispersion;

    public double Shape { get; } = shape;

    /// <summary>The predictors beside η and then the rows' further data, as columns <see cref="Stride"/> apart.</summary>
    public ReadOnlySpan<double> Inputs { get; init; }

    /// <summary>How far apart the columns start, in the inputs and in every output that has several.</summary>
    public int Stride { get; init; }

    public ReadOnlySpan<double> Input(int column) => Inputs.Slice(column * Stride, Y.Length);
}

public enum Nuisance
{
    LogDispersion,
    Shape,
}

/// <summary>
/// The compiled mathematics of one family with one link. A row's log density is <c>value + normaliser</c>:
/// the value is -m d(y; μ) / (2λ), or for a family without a deviance all of its log density, and the normaliser does
/// not depend on η. The value is NaN where η is outside the link's range. A kernel has no state, allocates nothing, and
/// gives a row the same bits wherever it stands in the span.
/// </summary>
/// <remarks>
/// A kernel may take predictors beside η. Its normaliser then depends on none that has random terms. If A of them have,
/// counting η, every score has A columns, and every curvature A(A + 1)/2: that of the pair a ≥ b is a(a + 1)/2 + b. The
/// information stays one column, for η. Around a wrapped family it is a positive guide to the curvature, and not exact.
/// </remarks>
public abstract class Kernel
{
    /// <summary>The value and its derivative in η.</summary>
    public abstract void Score(in KernelRows rows, Span<double> value, Span<double> score);

    /// <summary>Also the observed curvature -∂²value/∂η², and its expectation w.</summary>
    public abstract void Newton(
        in KernelRows rows,
        Span<double> value,
        Span<double> score,
        Span<double> curvature,
        Span<double> information
    );

    /// <summary>The derivatives in η of the curvature and of the information.</summary>
    public abstract void Slopes(in KernelRows rows, Span<double> curvatureSlope, Span<double> informationSlope);

    /// <summary>The derivatives of the value, the score and the curvature in log λ or in the shape.</summary>
    public abstract void Sensitivity(
        in KernelRows rows,
        Nuisance parameter,
        Span<double> value,
        Span<double> score,
        Span<double> curvature
    );

    /// <summary>
    /// log a(y; λ/m) with its derivatives in log λ and in the shape. It does not read <see cref="KernelRows.Eta"/>.
    /// </summary>
    public abstract void Normaliser(
        in KernelRows rows,
        Span<double> value,
        Span<double> byLogDispersion,
        Span<double> byShape
    );

    /// <summary>μ = g⁻¹(η) and dμ/dη.</summary>
    public abstract void Mean(ReadOnlySpan<double> eta, Span<double> mean, Span<double> slope);

    /// <summary>η = g(μ).</summary>
    public abstract void Link(ReadOnlySpan<double> mean, Span<double> eta);

    /// <summary>The value, and a column for its derivative in each predictor, whether or not it has random terms.</summary>
    public virtual void Scores(in KernelRows rows, Span<double> value, Span<double> scores) =>
        Score(rows, value, scores);

    /// <summary>The derivatives of the value, the scores and the curvatures in one predictor, of which 0 is η.</summary>
    public virtual void ByPredictor(
        in KernelRows rows,
        int predictor,
        Span<double> value,
        Span<double> score,
        Span<double> curvature
    ) => throw new NotSupportedException("A kernel of η alone has Slopes instead.");

    /// <summary>A column for the normaliser's derivative in each predictor beside η.</summary>
    public virtual void NormaliserScores(in KernelRows rows, Span<double> scores) { }

    /// <summary>E[y], with any extra zeros and truncation but no censoring. NaN if it has no closed form.</summary>
    public virtual void Expectation(in KernelRows rows, Span<double> mean) => Location(rows, mean);

    /// <summary>The family's μ inside any wrapper: g⁻¹(η), or the value of a curve.</summary>
    public virtual void Location(in KernelRows rows, Span<double> mean) =>
        Mean(rows.Eta, mean, new double[rows.Eta.Length]);
}
