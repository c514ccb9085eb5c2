using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Estimation;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Predicts a response that has parts on new rows, by the delta method in all its predictors. An instance serves one
/// thread.
/// </summary>
/// <param name="levels">Null if no row has a known level.</param>
internal sealed class PartsPredictor(
    CompiledModel model,
    SavedState state,
    NewRows rows,
    KnownLevels? levels,
    PredictionRequest request
)
{
    private readonly ResponseIr ir = model.Ir.Responses[rows.Response];
    private readonly ResponseState own = state.Responses[rows.Response];
    private readonly Parts parts = new(model, state, rows.Response);

    private int Count => 1 + ir.Predictors.Length;

    public Prediction At(int row, int period)
    {
        var missing = IntervalEstimate.Bare(double.NaN);
        var none = new Prediction(
            row,
            own.Coding.Periods?[period] ?? double.NaN,
            missing,
            missing,
            double.NaN,
            double.NaN
        );
        var ofFixed = new Matrix(Count, state.FixedMoves.Rows);
        var ofOthers = new Matrix(Count, own.Parts!.Moves.Rows);
        var (values, isEstimable) = FixedParts(row, period, ofFixed, ofOthers);
        double freedom = (state.FixedCovariance.Unconditional ?? state.FixedCovariance).DegreesOfFreedom([
            .. ofFixed.Row(0),
        ]);
        Exposure[] all = rows.Random.Map(
            (random, k) => Exposure.Of(random, own.Random[k], state.Clusters[random.Cluster].Loading.Rows, row, Count)
        );
        Exposure[] known = all.Filter(part => part.Level >= 0);
        var fresh = new NewLevels(model, state, all.Filter(part => part.Level < 0), Count);
        var unseen = new NewLevels(model, state, [.. all.Filter(part => part.Level < 0), .. RowComponents()], Count);
        foreach (var part in known)
            Simd.AddScaled(
                values,
                1,
                part.Z * (state.Clusters[part.Cluster].Loading * state.Clusters[part.Cluster].Means.Row(part.Level))
            );
        var point = new RowPoint(
            values,
            rows.CurveColumns.Map(column => column[row]),
            rows.Weights.Length > 0 ? rows.Weights[row] : 1
        );
        if (!double.IsFinite(Simd.Sum(values) + Simd.Sum(point.CurveColumns) + Simd.Sum(fresh.Covariance().Values)))
            return none with { Gap = PredictionGap.MissingValue };
        if (!isEstimable)
            return none with { Gap = PredictionGap.NotEstimable };

        var ofLevels = FollowLevels(known, ofFixed, ofOthers);
        var errors = PredictorErrors.Of(state, own.Parts, ofFixed, ofOthers);
        errors = errors with { Covariance = errors.Covariance + ofLevels };
        bool isAverage = request.Target == PredictionTarget.Average;
        var estimates = Estimates(
            point with
            {
                Weight = Parts.DependOnWeight(ir) ? point.Weight : 1,
            },
            isAverage ? errors : errors with { Covariance = errors.Covariance + fresh.Covariance() },
            isAverage ? unseen : null,
            double.IsFinite(Simd.Sum(ofLevels.Values)) ? freedom : double.NaN
        );
        var (lower, upper) =
            request.WithPredictionIntervals && point.Weight > 0 && ir.Family.Outcomes != OutcomeKind.Angles
                ? unseen.ObservationInterval(
                    parts,
                    point,
                    Tails.Quantile95(freedom) / Tails.Normal95 * errors.Directions
                )
                : (double.NaN, double.NaN);
        bool lacksInterval =
            double.IsNaN(estimates[0].Lower)
            || (request.WithPredictionIntervals && !double.IsNaN(point.Weight) && double.IsNaN(lower + upper));
        return new Prediction(
            row,
            none.Period,
            ir.Curve is null ? estimates[^1] : estimates[0],
            estimates[0],
            lower,
            upper
        )
        {
            Parts = estimates[1..(1 + Names(parts).Length)],
            Gap =
                double.IsNaN(estimates[0].Value) ? (double.IsNaN(point.Weight) ? null : PredictionGap.NoMean)
                : lacksInterval ? PredictionGap.NoInterval
                : null,
        };
    }

    /// <summary>Those of <see cref="Prediction.Parts"/>. The latent value is its link already.</summary>
    public static string[] Names(Parts parts) =>
        [.. parts.All.Skip(1).SkipLast(parts.HasLatent ? 1 : 0).Select(part => part.Name)];

    /// <summary>A correlation may give each row a component of its own, which is new in every new row.</summary>
    private Exposure[] RowComponents() =>
        own.RowComponent is var (cluster, term, _)
            ?
            [
                new Exposure(
                    cluster,
                    -1,
                    Matrix.Of(Count, state.Clusters[cluster].Loading.Rows, (k, t) => k == 0 && t == term ? 1 : 0)
                ),
            ]
            : [];

    /// <summary>Also fills in each predictor's weights on the coefficients.</summary>
    private (double[] Values, bool IsEstimable) FixedParts(int row, int period, Matrix ofFixed, Matrix ofOthers)
    {
        var values = new double[Count];
        double[] columns = RowCoder.Row(rows.Fixed, row, own.Coding, period);
        own.Contrast(columns, ofFixed.Columns).CopyTo(ofFixed.Row(0));
        values[0] = rows.Offset[row] + own.ValueOf(columns);
        bool isEstimable = own.IsEstimable(columns);
        for (int k = 0; k < ir.Predictors.Length; k++)
        {
            if (ir.Predictors[k].IsThreshold)
                continue;
            var predictor = own.Parts!.Predictors[k].InPlaceOf(own);
            columns = RowCoder.Row(rows.Predictors[k].Fixed, row, predictor.Coding, 0);
            predictor.Contrast(columns, ofOthers.Columns).CopyTo(ofOthers.Row(1 + k));
            values[1 + k] = rows.Predictors[k].Offset[row] + predictor.ValueOf(columns);
            isEstimable &= predictor.IsEstimable(columns);
        }
        return (values, isEstimable);
    }

    /// <summary>
    /// Adds to the weights how the known levels follow the coefficients, and returns their error beyond that.
    /// </summary>
    private Matrix FollowLevels(Exposure[] known, Matrix ofFixed, Matrix ofOthers)
    {
        if (known.Length == 0)
            return new Matrix(Count, Count);
        (int Cluster, int Level, Matrix Exposure)[] exposures = known.Map(part =>
            (part.Cluster, part.Level, part.Z * state.Clusters[part.Cluster].Loading)
        );
        foreach (var (cluster, level, exposure) in exposures)
            ofOthers.Add(
                1,
                exposure
                    * own.Parts!.Following[cluster]
                        .Slice(level * exposure.Columns, 0, exposure.Columns, ofOthers.Columns)
            );
        var (following, covariance) = levels!.Errors(exposures, ofFixed.Columns);
        ofFixed.Add(1, following);
        return covariance;
    }

    /// <summary>Each part, and last η.</summary>
    /// <param name="averaged">If given, each is its mean over these levels.</param>
    /// <param name="freedom">NaN if the errors are unknown.</param>
    private IntervalEstimate[] Estimates(RowPoint point, PredictorErrors errors, NewLevels? averaged, double freedom)
    {
        double[] Own(RowPoint at, int? axis) => [.. parts.At(at, axis), at.Predictors[0]];
        double[] All(RowPoint at, int? axis) =>
            averaged is null ? Own(at, axis) : averaged.Average(at, axis, parts, Own);
        double[] values = All(point, null);
        if (double.IsNaN(freedom))
            return values.Map(IntervalEstimate.Bare);
        var moves = errors.DeltaMethod(point, values, All);
        return values.Map(
            (value, f) =>
            {
                var scale = f < parts.All.Length ? parts.All[f].Scale : RangeScale.Identity;
                double error = Math.Sqrt(Simd.Dot(moves.Row(f), moves.Row(f)));

                // A probability may be zero or one to the last digit.
                double reach = scale.SlopeAt(value) > 0 ? Tails.Quantile95(freedom) * error / scale.SlopeAt(value) : 0;
                double centre = scale.ToLine(value);
                return new IntervalEstimate(
                    value,
                    error,
                    scale.FromLine(centre - reach),
                    scale.FromLine(centre + reach)
                );
            }
        );
    }
}
