using CondInf.Model.Kernels;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Structure;

/// <summary>The probabilities of one row's ordered categories, which are numbered from one.</summary>
internal sealed class CategoryTable(Kernel kernel, double[] thresholds)
{
    private readonly double[] numbers = Indices(thresholds.Length + 1).Map(k => k + 1.0),
        bounds = [double.NegativeInfinity, .. thresholds, .. thresholds, double.PositiveInfinity],
        ones = Indices(thresholds.Length + 1).Map(_ => 1.0),
        etas = new double[thresholds.Length + 1],
        probabilities = new double[thresholds.Length + 1],
        scratch = new double[thresholds.Length + 1];

    /// <summary>The part of each log probability that is free of η.</summary>
    private double[] Normalisers => field ??= FindNormalisers();

    private KernelRows Rows => new(numbers, etas, ones, 1, 0) { Inputs = bounds, Stride = numbers.Length };

    /// <summary>It holds until the next call.</summary>
    public ReadOnlySpan<double> At(double eta)
    {
        double[] normalisers = Normalisers;
        etas.AsSpan().Fill(eta);
        kernel.Score(Rows, probabilities, scratch);
        for (int k = 0; k < probabilities.Length; k++)
            probabilities[k] = Math.Exp(probabilities[k] + normalisers[k]);
        return probabilities;
    }

    public Probabilities Split(double y, double eta)
    {
        double below = 0,
            at = 0,
            above = 0;
        var own = At(eta);
        for (int k = 0; k < own.Length; k++)
        {
            below += numbers[k] < y ? own[k] : 0;
            at += numbers[k] == y ? own[k] : 0;
            above += numbers[k] > y ? own[k] : 0;
        }
        double total = below + at + above;
        return new Probabilities(below / total, at / total, above / total);
    }

    public double Quantile(double probability, double eta)
    {
        var own = At(eta);
        if (!double.IsFinite(Simd.Sum(own)))
            return double.NaN;
        int k = 0;
        for (; k < own.Length - 1 && probability > own[k]; k++)
            probability -= own[k];
        return numbers[k];
    }

    public double Expect(Func<double, double> function, double eta) => Simd.Dot(At(eta), numbers.Map(function));

    public double Mean(double eta) => Simd.Dot(At(eta), numbers);

    private double[] FindNormalisers()
    {
        var values = new double[numbers.Length];
        kernel.Normaliser(Rows, values, scratch, scratch);
        return values;
    }
}
