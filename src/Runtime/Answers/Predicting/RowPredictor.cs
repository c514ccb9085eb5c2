using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>Predicts one response on new rows. An instance serves one thread.</summary>
/// <param name="levels">Null if no row has a known level.</param>
internal sealed class RowPredictor(
    CompiledModel model,
    SavedState state,
    NewRows rows,
    KnownLevels? levels,
    PredictionRequest request
)
{
    private readonly ResponseIr ir = model.Ir.Responses[rows.Response];
    private readonly ResponseState own = state.Responses[rows.Response];
    private readonly CoefficientCovariance fixedCovariance = state.FixedCovariance.Unconditional
        ?? state.FixedCovariance;

    private LinkScale Link => field ??= new(ir, model.Kernels[ir.Link.KernelKey], own.Family);

    private ResponseDistribution Distribution =>
        field ??= new(ir, model.Kernels[ir.Link.KernelKey], own.Family.Dispersion, own.Family.Shape);

    public Prediction At(int row, int period)
    {
        double[] columns = RowCoder.Row(rows.Fixed, row, own.Coding, period);
        double[] contrast = own.Contrast(columns, fixedCovariance.Covariance.Rows);
        Component[] components = [.. rows.Random.Select((random, k) => ComponentOf(random, own.Random[k], row))];
        Component[] known = Array.FindAll(components, part => part.Level >= 0);
        Component[] fresh = Array.FindAll(components, part => part.Level < 0);
        double eta =
            rows.Offset[row]
            + own.ValueOf(columns)
            + known.Sum(part => Simd.Dot(part.Exposure, state.Clusters[part.Cluster].Means.Row(part.Level)));
        var none = new Prediction(
            row,
            own.Coding.Periods?[period] ?? double.NaN,
            IntervalEstimate.Bare(double.NaN),
            IntervalEstimate.Bare(double.NaN),
            double.NaN,
            double.NaN
        );
        if (!double.IsFinite(eta + fresh.Sum(part => part.Variance)))
            return none with { Gap = PredictionGap.MissingValue };
        if (!own.IsEstimable(columns))
            return none with { Gap = PredictionGap.NotEstimable };

        // The error of the estimate, then that with the components of new levels, and how far its variance moves with Σ
        // and λ.
        var (carried, ofLevels) = known.Length > 0 ? KnownError(contrast, known) : (contrast, 0);
        var unknown = Sum(fresh).Plus(fixedCovariance.Variance(carried) + ofLevels);
        double ownMove = OwnMove(carried);
        double[] moves =
            known.Length > 0 || fixedCovariance.Moves.Length == 0
                ? new double[own.DispersionMoves.Length]
                : fixedCovariance.VarianceMoves(contrast);
        foreach (var part in fresh)
            Simd.AddScaled(moves, 1, VarianceMoves(part));

        double reach = Widened(unknown, moves, ownMove).HalfWidth95();
        Component[] ofRow = RowComponents();
        var link =
            request.Target == PredictionTarget.Average
                ? Average(eta, contrast, [.. fresh, .. ofRow])
                : new IntervalEstimate(eta, Math.Sqrt(unknown.Variance), eta - reach, eta + reach);
        foreach (var part in ofRow)
            (unknown, moves) = (unknown.Plus(part.Variance), Simd.Add(moves, VarianceMoves(part)));
        var (lower, upper) = request.WithPredictionIntervals
            ? ObservationInterval(eta, unknown, moves, ownMove, rows.Weights[row])
            : (double.NaN, double.NaN);
        var mean = Link.OfMean(link);
        bool lacksInterval =
            double.IsNaN(link.Lower)
            || (request.WithPredictionIntervals && !double.IsNaN(rows.Weights[row]) && double.IsNaN(lower + upper));
        return new Prediction(row, none.Period, link, mean, lower, upper)
        {
            Gap =
                double.IsNaN(mean.Value) ? PredictionGap.NoMean
                : lacksInterval ? PredictionGap.NoInterval
                : null,
        };
    }

    /// <summary>Stretched as a normal is to Satterthwaite's t.</summary>
    /// <param name="ownMove">
    /// Its correlation with the other moves is unknown, and is taken as one, which gives the wider interval.
    /// </param>
    private static NormalMixture Widened(NormalMixture unknown, double[] moves, double ownMove)
    {
        double[] all = ownMove > 0 ? [Math.Sqrt(Simd.Dot(moves, moves)) + ownMove] : moves;
        return unknown.Times(Tails.Quantile95(Satterthwaite.DegreesOfFreedom(unknown.Variance, all)) / Tails.Normal95);
    }

    private static double[] Exposure(Matrix lambda, int firstTerm, double[] z)
    {
        var exposure = new double[lambda.Columns];
        for (int t = 0; t < z.Length; t++)
            Simd.AddScaled(exposure, z[t], lambda.Row(firstTerm + t));
        return exposure;
    }

    /// <summary>The error of a robust or Kenward-Roger variance, which lies along no axis of the optimum.</summary>
    private double OwnMove(double[] contrast) =>
        fixedCovariance.HasOwnLaw
            ? fixedCovariance.Variance(contrast) * Math.Sqrt(2 / fixedCovariance.DegreesOfFreedom(contrast))
            : 0;

    private Component ComponentOf(RandomDesign random, RandomPart part, int row)
    {
        double[] z = [.. random.Columns.Select(column => column.Values?[row] ?? 1)];
        return new Component(
            part.Cluster,
            random.Levels[row],
            part.FirstTerm,
            z,
            Exposure(state.Clusters[part.Cluster].Loading, part.FirstTerm, z)
        );
    }

    private Component[] RowComponents() =>
        own.RowComponent is var (cluster, term, _)
            ? [new Component(cluster, -1, term, [1], Exposure(state.Clusters[cluster].Loading, term, [1]))]
            : [];

    private double[] VarianceMoves(Component part) =>
        Array.ConvertAll(state.Clusters[part.Cluster].LoadingMoves, move =>
            2 * Simd.Dot(part.Exposure, Exposure(move, part.FirstTerm, part.Z))
        );

    private NormalMixture Sum(Component[] parts, Component? stretched = null, double factor = 1) =>
        parts.Aggregate(NormalMixture.Of(0), (sum, part) =>
            sum.Plus(
                part.Variance * (ReferenceEquals(part, stretched) ? factor : 1),
                state.Clusters[part.Cluster].Scales,
                state.Clusters[part.Cluster].LogWeights
            )
        );

    /// <summary>The contrast that carries the error of β, and the levels' error beyond that.</summary>
    private (double[] Contrast, double Levels) KnownError(double[] contrast, Component[] known)
    {
        var (following, covariance) = levels!.Errors(
            known.Map(part => (part.Cluster, part.Level, new Matrix(1, part.Exposure.Length, part.Exposure))),
            contrast.Length
        );
        return (Simd.Add(contrast, following.Values), Math.Max(0, covariance[0, 0]));
    }

    /// <summary>The delta method, in β and in Σ.</summary>
    private IntervalEstimate Average(double eta, double[] contrast, Component[] parts)
    {
        const double Step = 1e-3;
        bool heavy = parts.Any(part =>
            model.Ir.Clusters.ElementAtOrDefault(part.Cluster)?.Mixture is { } mixture
            && model.ScaleLaws[mixture.KernelKey].AtomCount == 0
        );
        double At(double centre, NormalMixture components) =>
            PopulationAverage.Link(ir.Family, Link, centre, components, heavy);
        double variance = fixedCovariance.Variance(contrast);
        double value = At(eta, Sum(parts));
        double nudge = Step * Math.Sqrt(variance);
        double byEta = nudge > 0 ? (At(eta + nudge, Sum(parts)) - At(eta - nudge, Sum(parts))) / (2 * nudge) : 0;

        double[] throughSigma = new double[own.DispersionMoves.Length];
        double[] throughBeta = (new Matrix(1, contrast.Length, contrast) * state.FixedMoves).Values;

        // Under another variance of β̂, it keeps the model's correlation with Σ̂.
        if (fixedCovariance.HasOwnLaw && Simd.Dot(throughBeta, throughBeta) is > 0 and var modelVariance)
            Simd.Scale(throughBeta, Math.Sqrt(variance / modelVariance));
        foreach (var part in parts.Where(part => part.Variance > 0))
            Simd.AddScaled(
                throughSigma,
                (At(eta, Sum(parts, part, 1 + Step)) - At(eta, Sum(parts, part, 1 - Step)))
                    / (2 * Step * part.Variance),
                VarianceMoves(part)
            );
        double error = Math.Sqrt(
            (byEta * byEta * variance)
                + (2 * byEta * Simd.Dot(throughSigma, throughBeta))
                + Simd.Dot(throughSigma, throughSigma)
        );
        double reach = Tails.Quantile95(fixedCovariance.DegreesOfFreedom(contrast)) * error;
        return new IntervalEstimate(value, error, value - reach, value + reach);
    }

    private (double Lower, double Upper) ObservationInterval(
        double eta,
        NormalMixture unknown,
        double[] moves,
        double ownMove,
        double weight
    )
    {
        if (
            !(weight > 0 && unknown.Variance >= 0 && Link.Range.Contains(eta))
            || ir.Family.Outcomes == OutcomeKind.Angles
        )
            return (double.NaN, double.NaN);
        if (ir.Link.IsLinearNormal && Link.Form == LinkForm.Identity)
        {
            double reach = Widened(
                    unknown.Plus(own.Family.Dispersion / weight),
                    Simd.Axpy(1 / weight, own.DispersionMoves, moves),
                    ownMove
                )
                .HalfWidth95();
            return (eta - reach, eta + reach);
        }
        var predictive = new PredictiveDistribution(
            ir.Family,
            Link,
            Distribution,
            eta,
            Widened(unknown, moves, ownMove),
            weight
        );
        return (predictive.Quantile(0.025), predictive.Quantile(0.975));
    }

    /// <summary>What one cluster adds to a row's η: z'b = Exposure'u.</summary>
    private sealed record Component(int Cluster, int Level, int FirstTerm, double[] Z, double[] Exposure)
    {
        public double Variance => Simd.Dot(Exposure, Exposure);
    }
}
