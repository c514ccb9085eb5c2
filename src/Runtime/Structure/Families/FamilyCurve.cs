using System.Numerics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>
/// One row's density strictly inside the values that it can take, from the response's kernel: over counts, over
/// successes, or along an <see cref="SupportAxis"/>.
/// </summary>
internal sealed class FamilyCurve(ResponseIr response, Kernel kernel, double dispersion, double shape)
    : Curve(response.Family.Outcomes is OutcomeKind.Counts or OutcomeKind.Proportions)
{
    private const int Size = PanelRule.Size;

    private readonly FamilyIr family = response.Family;
    private readonly SupportAxis axis = new(
        response.Family.Outcomes == OutcomeKind.Continuous
            ? PossibleValues.Continuous(response)
            : new(double.NegativeInfinity, double.PositiveInfinity)
    );

    // A kernel writes a column for each score and each curvature.
    private readonly double[] ys = new double[Size],
        etas = new double[Size],
        weights = new double[Size],
        inputs = new double[response.InputCount * Size],
        scratch = new double[(3 + (response.Predictors.Length * (response.Predictors.Length + 3))) * Size];
    private readonly double[] normalisers = new double[8 * Size];
    private double unit = 1,
        normalisersWeight = double.NaN;
    private int known;

    /// <summary>The family's μ, which a truncation may leave out.</summary>
    public double Mean { get; private set; }

    /// <summary>
    /// The standard deviation that the information implies, which is exact for an exponential dispersion model.
    /// </summary>
    public double StandardDeviation { get; private set; }

    /// <summary>The least and the greatest value of y.</summary>
    public Interval Ends { get; private set; }

    /// <returns>Whether it differs from the one before.</returns>
    public bool SetInput(int column, double value)
    {
        if (inputs[column * Size] == value)
            return false;
        inputs.AsSpan(column * Size, Size).Fill(value);
        normalisersWeight = double.NaN;
        return true;
    }

    public void MoveTo(double eta, double weight)
    {
        Slide(eta, weight);
        Span<double> one = stackalloc double[3];
        kernel.Mean(etas.AsSpan(0, 1), ys.AsSpan(0, 1), one[..1]);
        if (response.Curve is not null)
            (ys[0], one[0]) = OnCurve(eta);
        kernel.Newton(Rows(ys.AsSpan(0, 1)), one[1..2], scratch, scratch, one[2..]);
        Mean = ys[0];
        StandardDeviation = Math.Abs(one[0]) / Math.Sqrt(one[2]);

        if (family.Outcomes == OutcomeKind.Angles)
        {
            Ends = new(Mean - Math.PI, Mean + Math.PI);
            (Low, High) = (Ends.Low, Ends.High);
        }
    }

    /// <summary>As much of <see cref="MoveTo"/> as the probabilities of counts need.</summary>
    public void Slide(double eta, double weight)
    {
        etas.AsSpan().Fill(eta);
        weights.AsSpan().Fill(weight);
        unit = family.Outcomes == OutcomeKind.Proportions ? Math.Round(weight) : 1;
        if (!IsDiscrete)
        {
            Ends = PossibleValues.Continuous(response);
            return;
        }
        var counts = PossibleValues.Whole(response, unit);
        Ends = counts with { Low = counts.Low / unit, High = counts.High / unit };
        (Low, High) = (Math.Floor(counts.Low) + 1, Math.Ceiling(counts.High));
    }

    public double PointOf(double y) => IsDiscrete ? y * unit : axis.PointOf(y);

    public double ValueAt(double point) => IsDiscrete ? point / unit : axis.ValueAt(point);

    /// <summary>The length on the curve of a small step in y.</summary>
    public double Length(double y, double step) => IsDiscrete ? step * unit : step / axis.Stretch(y);

    /// <summary>The kernel's own value at y, with no change of variable.</summary>
    public double Density(double y)
    {
        Span<double> log = stackalloc double[1];
        ys[0] = y;
        FromKernel(log);
        return double.IsFinite(log[0]) ? Math.Exp(log[0]) : 0;
    }

    /// <summary>Whether the score is m (y - η) / λ on the whole line, which only the normal distribution has.</summary>
    public bool IsNormal()
    {
        if (
            family.Outcomes != OutcomeKind.Continuous
            || double.IsFinite(family.Support.Low)
            || double.IsFinite(family.Support.High)
        )
            return false;
        double[] y = [-3, 0.7, 11];
        double[] eta = [0.4, -2, 5];
        double[] weight = [1, 3, 0.5];
        double[] score = new double[3];
        kernel.Score(new KernelRows(y, eta, weight, dispersion, shape), new double[3], score);
        return family.HasDeviance
            && Enumerable
                .Range(0, 3)
                .All(i => Math.Abs((score[i] * dispersion / weight[i] / (y[i] - eta[i])) - 1) < 1e-12);
    }

    protected override void LogDensity(ReadOnlySpan<double> at, Span<double> logDensity)
    {
        if (IsDiscrete)
        {
            for (int i = 0; i < at.Length; i++)
                ys[i] = at[i] / unit;
            FromKernel(logDensity, KnownNormalisers(at));
            return;
        }
        AlongAxis(at, logDensity);

        // Past the last point that a double resolves, the density goes on as the power of the distance that it has
        // there.
        if (at[0] < axis.First)
            Continue(at, logDensity, axis.First, -1);
        if (at[^1] > axis.Last)
            Continue(at, logDensity, axis.Last, 1);
    }

    /// <summary>The value of a nonlinear mean, and its slope in η by a difference.</summary>
    private (double Value, double Slope) OnCurve(double eta)
    {
        double step = 1e-6 * (Math.Abs(eta) + 1e-6);
        Span<double> means = stackalloc double[2];
        etas[1] = eta + step;
        kernel.Location(Rows(ys.AsSpan(0, 2)), means);
        etas[1] = eta;
        return (means[0], (means[1] - means[0]) / step);
    }

    private void Continue(ReadOnlySpan<double> at, Span<double> logDensity, double edge, int direction)
    {
        Span<double> known = stackalloc double[2];
        AlongAxis([edge, edge - direction], known);
        double slope = (known[0] - known[1]) / (edge - axis.PointOf(ys[1]));
        double exact = axis.PointOf(ys[0]);
        for (int i = 0; i < at.Length; i++)
            logDensity[i] =
                direction * (at[i] - edge) <= 0 ? logDensity[i]
                : direction * slope < 0 ? known[0] + (slope * (at[i] - exact))
                : double.NaN;
    }

    private void AlongAxis(ReadOnlySpan<double> at, Span<double> logDensity)
    {
        for (int i = 0; i < at.Length; i++)
            ys[i] = axis.ValueAt(Math.Clamp(at[i], axis.First, axis.Last));
        FromKernel(logDensity);
        for (int i = 0; i < at.Length; i++)
            scratch[i] = axis.Stretch(ys[i]);
        for (int i = 0; i < at.Length; i += Vector<double>.Count)
            Lanes.Store(
                logDensity,
                i,
                Lanes.Load(logDensity, i) + Elementary.Log(Lanes.Load(scratch.AsSpan(0, at.Length), i))
            );
    }

    /// <summary>Those of a run of small counts, which row after row needs. Empty for any other points.</summary>
    private ReadOnlySpan<double> KnownNormalisers(ReadOnlySpan<double> at)
    {
        bool isRun = at[0] >= 0 && at[^1] < normalisers.Length && double.IsInteger(at[0]);
        for (int i = 1; i < at.Length && isRun; i++)
            isRun = at[i] == at[0] + i;
        if (!isRun)
            return [];
        if (weights[0] != normalisersWeight)
        {
            normalisersWeight = weights[0];
            known = 0;
        }
        for (Span<double> y = stackalloc double[Size]; known <= at[^1]; known += Size)
        {
            for (int i = 0; i < Size; i++)
                y[i] = (known + i) / unit;
            kernel.Normaliser(
                Rows(y),
                normalisers.AsSpan(known, Size),
                scratch.AsSpan(0, Size),
                scratch.AsSpan(Size, Size)
            );
        }
        return normalisers.AsSpan((int)at[0], at.Length);
    }

    private void FromKernel(Span<double> logDensity, ReadOnlySpan<double> knownNormalisers = default)
    {
        int count = logDensity.Length;
        var rows = Rows(ys.AsSpan(0, count));
        kernel.Score(rows, logDensity, scratch);
        if (knownNormalisers.IsEmpty)
            kernel.Normaliser(
                rows,
                scratch.AsSpan(0, count),
                scratch.AsSpan(Size, count),
                scratch.AsSpan(2 * Size, count)
            );
        Simd.AddScaled(logDensity, 1, knownNormalisers.IsEmpty ? scratch : knownNormalisers);
    }

    private KernelRows Rows(ReadOnlySpan<double> y) =>
        new(y, etas.AsSpan(0, y.Length), weights.AsSpan(0, y.Length), dispersion, shape)
        {
            Inputs = inputs,
            Stride = Size,
        };
}
