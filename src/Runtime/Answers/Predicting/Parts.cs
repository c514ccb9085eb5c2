using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Something that can be predicted of a row, with the scale on which its interval is made.</summary>
internal sealed record ResponsePart(string Name, RangeScale Scale);

/// <summary>A row's predictors, of which the first is η, with what else its distribution takes.</summary>
internal sealed record RowPoint(double[] Predictors, double[] CurveColumns, double Weight)
{
    public RowPoint Moved(double step, ReadOnlySpan<double> direction) =>
        this with
        {
            Predictors = Simd.Axpy(step, direction, Predictors),
        };
}

/// <summary>
/// The mean of a response and its other parts, as functions of a row's predictors: the family's own μ, each parameter
/// that has a formula, and each category's probability. An instance serves one thread.
/// </summary>
internal sealed class Parts
{
    public const string Mean = "mean",
        Latent = "latent";

    /// <summary>Of the differences along an axis of the optimum, in standard errors.</summary>
    public const double Step = 1e-4;

    private readonly ResponseIr ir;
    private readonly Kernel kernel;
    private readonly ResponseState own;
    private readonly PartsState state;

    /// <summary>One step along each axis, and last at the estimates.</summary>
    private readonly ResponseDistribution?[] distributions;

    public Parts(CompiledModel model, SavedState saved, int response)
    {
        ir = model.Ir.Responses[response];
        kernel = model.Kernels[ir.Link.KernelKey];
        own = saved.Responses[response];
        state = own.Parts!;
        distributions = new ResponseDistribution?[Axes + 1];
        All = [.. Listed()];
    }

    /// <summary>The mean comes first.</summary>
    public ResponsePart[] All { get; }

    public int Axes => own.DispersionMoves.Length;

    /// <summary>It then comes last. A name in a nonlinear mean may be spelt the same.</summary>
    public bool HasLatent => state.Categories.Length > 0;

    private bool HasLocation => ir.HasExtraZeros || ir.Truncation is not null || ir.Family.HasOwnMean;

    /// <summary>
    /// How much a truncation cuts off depends on a row's trials or weight, and so does a family's own mean.
    /// </summary>
    public static bool DependOnWeight(ResponseIr response) =>
        (
            response.Truncation is not null
            || response.Family.HasOwnMean
            || response.Predictors.Any(predictor => predictor.Role == PredictorRole.Hurdle)
        )
        && (
            response.Family.Outcomes == OutcomeKind.Proportions
            || (response.Weights is not null && !response.HasFrequencyWeights)
        );

    /// <param name="axis">If given, λ, the shape and the thresholds take one <see cref="Step"/> along it.</param>
    public double[] At(RowPoint row, int? axis = null)
    {
        var distribution = Distribution(axis ?? Axes);
        double eta = row.Predictors[0];
        double[] inputs = Inputs(row);
        List<double> values = [distribution.Mean(eta, row.Weight, inputs)];
        if (HasLocation)
        {
            Span<double> location = [0];
            kernel.Location(
                new KernelRows([0], [eta], [1], own.Family.Dispersion, own.Family.Shape)
                {
                    Inputs = inputs,
                    Stride = 1,
                },
                location
            );
            values.Add(location[0]);
        }
        if (ir.Curve is not null)
            values.Add(eta);
        for (int k = 0; k < ir.Predictors.Length; k++)
        {
            if (!ir.Predictors[k].IsThreshold)
                values.Add(new RangeScale(ir.Predictors[k].Range).FromLine(row.Predictors[1 + k]));
        }
        if (state.Categories.Length > 0)
            values.AddRange([.. distribution.CategoryProbabilities(eta), eta]);
        return [.. values];
    }

    public double Quantile(double probability, RowPoint row) =>
        Distribution(Axes).Quantile(probability, row.Predictors[0], row.Weight, Inputs(row));

    private IEnumerable<ResponsePart> Listed()
    {
        bool isOnLine = ir.Family.Outcomes is OutcomeKind.Categories or OutcomeKind.Angles;
        var ofMean = isOnLine ? RangeScale.Identity : new RangeScale(ir.Family.Support);
        yield return new ResponsePart(Mean, ir.HasExtraZeros && ofMean.Low > 0 ? ofMean with { Low = 0 } : ofMean);
        if (HasLocation)
            yield return new ResponsePart("mu", ofMean);
        if (ir.Curve is { } curve)
            yield return new ResponsePart(curve.Name, RangeScale.Identity);
        foreach (var predictor in ir.Predictors.Where(predictor => !predictor.IsThreshold))
            yield return new ResponsePart(predictor.Name, new RangeScale(predictor.Range));
        foreach (string category in state.Categories)
            yield return new ResponsePart($"P({category})", new RangeScale(0, 1));
        if (HasLatent)
            yield return new ResponsePart(Latent, RangeScale.Identity);
    }

    /// <summary>A prediction is of the value itself, and so is not censored.</summary>
    private double[] Inputs(RowPoint row) =>
        [.. row.Predictors.AsSpan(1), .. new double[ir.IsCensored ? 1 : 0], .. row.CurveColumns];

    private ResponseDistribution Distribution(int axis)
    {
        double Moved(double value, ReadOnlySpan<double> moves) => axis < Axes ? value + (Step * moves[axis]) : value;
        return distributions[axis] ??= new ResponseDistribution(
            ir,
            kernel,
            Moved(own.Family.Dispersion, own.DispersionMoves),
            Moved(own.Family.Shape, state.ShapeMoves),
            state.Thresholds.Map((threshold, k) => Moved(threshold, state.ThresholdMoves.Row(k)))
        );
    }
}
