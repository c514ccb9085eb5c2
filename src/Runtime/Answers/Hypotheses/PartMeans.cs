using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>One part of a response in the cells of a grid, where each predictor is averaged on its own scale.</summary>
internal sealed class PartMeans
{
    private readonly SavedState state;
    private readonly ResponseIr response;
    private readonly ResponseState own;
    private readonly Parts parts;
    private readonly int part;
    private readonly (ResponseState State, List<DesignColumn> Columns, double[] Offsets)?[] predictors;
    private readonly double[][] curveColumns;

    /// <param name="name">Null for the mean, or the latent value of an ordinal response.</param>
    /// <exception cref="DiagnosticException">The response has no such part.</exception>
    public PartMeans(
        CompiledModel model,
        SavedState state,
        int index,
        string? name,
        GridVariable[] variables,
        List<int[]> cells,
        int[] focus
    )
    {
        this.state = state;
        response = model.Ir.Responses[index];
        own = state.Responses[index];
        parts = new Parts(model, state, index);
        name ??= response.Family.Outcomes == OutcomeKind.Categories ? Parts.Latent : Parts.Mean;
        part = Array.FindIndex(parts.All, other => other.Name == name);
        if (part < 0)
            throw new DiagnosticException(
                AnswerProblems.UnknownName(
                    $"part of `{response.Name}` called",
                    name,
                    parts.All.Map(other => other.Name)
                )
            );
        predictors = response.Predictors.Map(
            (ResponseState, List<DesignColumn>, double[])? (predictor, k) =>
            {
                if (predictor.IsThreshold)
                    return null;
                var view = PartsState.View(model.Ir, state, index, 1 + k);
                var grid = new ReferenceGrid(view.Model, view.State, index, variables);
                return (view.State.Responses[index], grid.Columns(cells, focus), grid.Offsets(cells, focus));
            }
        );
        var whole = new ReferenceGrid(model.Ir, state, index, variables);
        curveColumns = (response.Curve?.Columns ?? []).Map(column => whole.Sum([column], cells, focus));
        Ratio =
            parts.HasLatent && name == Parts.Latent
                ? new LinkScale(response, model.Kernels[response.Link.KernelKey], own.Family).Form == LinkForm.Logit
                    ? RatioKind.OddsRatio
                    : RatioKind.None
                : Part.Scale.Ratio();
    }

    public ResponsePart Part => parts.All[part];

    public RatioKind Ratio { get; }

    /// <summary>It is NaN without a row's trials or weight, which a grid does not have.</summary>
    public bool NeedsWeight => part == 0 && Parts.DependOnWeight(response);

    /// <summary>
    /// On the part's scale, with its derivatives in η and along the axes. NaN if it is not estimable.
    /// </summary>
    /// <param name="columns">Of X in that cell.</param>
    public Linearised At(int cell, double[] columns, double offset)
    {
        int count = 1 + predictors.Length;
        var values = new double[count];
        var ofOthers = new Matrix(count, own.Parts!.Moves.Rows);
        values[0] = offset + own.ValueOf(columns);
        bool isEstimable = own.IsEstimable(columns);
        for (int k = 0; k < predictors.Length; k++)
        {
            if (predictors[k] is not var (predictor, design, offsets))
                continue;
            double[] row = RowCoder.Row(design, cell, predictor.Coding, period: -1);
            values[1 + k] = offsets[cell] + predictor.ValueOf(row);
            predictor.Contrast(row, ofOthers.Columns).CopyTo(ofOthers.Row(1 + k));
            isEstimable &= predictor.IsEstimable(row);
        }
        var point = new RowPoint(values, curveColumns.Map(column => column[cell]), 1);
        double[] OnLine(RowPoint at, int? axis) => [Part.Scale.ToLine(parts.At(at, axis)[part])];
        double[] value = isEstimable && !NeedsWeight ? OnLine(point, null) : [double.NaN];

        // The last direction is one standard error of η alone.
        double[] contrast = own.Contrast(columns, state.FixedMoves.Rows);
        var ofEta = new Matrix(count, count);
        ofEta[0, 0] = Math.Max(state.FixedCovariance.Variance(contrast), double.Epsilon);
        var moves = new PredictorErrors((ofOthers * own.Parts.Moves).Transposed(), ofEta)
            .DeltaMethod(point, value, OnLine)
            .Values;
        return new Linearised(value[0], Simd.Scaled(moves[^1] / Math.Sqrt(ofEta[0, 0]), contrast), moves[..^1]);
    }

    /// <summary>The standard error and the degrees of freedom.</summary>
    public (double Error, double Freedom) ErrorOf(Linearised estimate)
    {
        var covariance = state.FixedCovariance;
        double ofFixed = covariance.Variance(estimate.Contrast);
        double[] alongAxes = covariance.HasOwnLaw
            ? []
            : (new Matrix(1, estimate.Contrast.Length, estimate.Contrast) * state.FixedMoves).Values;
        double variance =
            ofFixed + Simd.Dot(estimate.Moves, estimate.Moves) + (2 * Simd.Dot(alongAxes, estimate.Moves));
        return (
            Math.Sqrt(variance),
            ofFixed > 1e-6 * variance ? covariance.DegreesOfFreedom(estimate.Contrast) : double.PositiveInfinity
        );
    }
}

/// <summary>An estimate with its weights on β, and how far all the other parameters move it along each axis.</summary>
internal sealed record Linearised(double Value, double[] Contrast, double[] Moves)
{
    public static Linearised operator -(Linearised a, Linearised b) =>
        new(a.Value - b.Value, Simd.Subtract(a.Contrast, b.Contrast), Simd.Subtract(a.Moves, b.Moves));
}
