using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;
using MathNet.Numerics.Distributions;

namespace CondInf.Runtime.Answers;

/// <summary>One response's observations, or a sample of them, and their residuals at any effects.</summary>
internal sealed class Observations
{
    private const int Piece = 1024;

    /// <summary>The tails of a distribution function end here, at a residual near 8.</summary>
    private const double Least = 1e-15;

    private readonly FittedState solution;
    private readonly int response;
    private readonly ResponseRows rows;
    private readonly RowSet picked;

    /// <param name="most">
    /// About how many to keep. They are picked by a hash of the row, so the responses keep the same rows.
    /// </param>
    public Observations(FittedState solution, int response, int most = int.MaxValue)
        : this(solution, response, Sample(solution.Problem.Design, response, most)) { }

    public Observations(FittedState solution, int response, RowSet picked)
    {
        this.solution = solution;
        this.response = response;
        rows = solution.Problem.Responses[response];
        var design = rows.Design;
        this.picked = picked;
        Rows = picked.Take(design.SourceRows);
        Y = picked.Take(design.Y);

        bool hasTrials = Ir.Outcome is SuccessFailureOutcome or ValueOutcome { Trials: not null };
        bool isShare = Ir.Family.Outcomes == OutcomeKind.Proportions;
        AreRepeated =
            Ir.Weights is not null
            && design.Weights is not null
            && (isShare ? hasTrials || Array.TrueForAll(design.Y, y => y is 0 or 1) : Ir.HasFrequencyWeights);
        Weights = design.Weights is { } weights && !AreRepeated ? picked.Take(weights) : new double[picked.Count];
        if (design.Weights is null || AreRepeated)
            Array.Fill(Weights, AreRepeated && hasTrials ? double.NaN : 1);
    }

    public ResponseIr Ir => rows.Design.Declared ?? rows.Ir;

    public int[] Rows { get; }

    public double[] Y { get; }

    /// <summary>
    /// Those of each observation's own distribution; NaN where they cannot be told from how often it counts.
    /// </summary>
    public double[] Weights { get; }

    /// <summary>Weights say how often each row counts, so the rows are no sample from the model.</summary>
    public bool AreRepeated { get; }

    /// <summary>An observation's place among all those of the response.</summary>
    public int Place(int observation) => picked[observation];

    /// <summary>Without a row component that stands for a Gaussian residual.</summary>
    public RowValues At(Effects effects)
    {
        var values = RowValues.Of(solution, response, effects, picked);
        if (rows.Design.Declared is not null && solution.RowComponents(response)?.Cluster is { } ofRows)
            solution.AddComponents(response, ofRows, -1 * effects.Unknowns[ofRows], values.Eta, picked);
        return values;
    }

    /// <summary>
    /// Each residual given the earlier ones that it correlates with, over its standard deviation. Null unless they
    /// correlate in a Gaussian model.
    /// </summary>
    public double[]? Normalised(Effects effects)
    {
        if (solution.Problem.Residuals is not { } residuals || Ir.Correlation is null)
            return null;
        double[] x = solution.Estimates.Optimum.X;
        double[][] standardised = solution.Problem.Design.Responses.Map(
            (own, r) =>
                solution
                    .Eta(r, effects)
                    .Map((eta, row) => (own.Y[row] - eta) * Math.Exp(-residuals.Scales[r].LogVariance(x, row) / 2))
        );
        return picked.Take(residuals.Pieces.Decorrelate(residuals.CorrelationsAt(x), standardised)[response]);
    }

    /// <summary>
    /// The score over its standard deviation, which has a mean of zero and a variance of one in every family. Beyond a
    /// plain family that deviation is not known, so it is y less its mean, over its own. A censored row has none.
    /// </summary>
    public double[] Pearson(RowValues at)
    {
        if (Ir.IsWeightedNormal)
            return at.Eta.Map((eta, i) => (Y[i] - eta) * Math.Sqrt(Weights[i] * Math.Exp(-at.Inputs[i])));
        if (!Ir.IsPlain)
            return ForEach(at, (distribution, i, inputs) =>
            {
                double mean = Side(i) == 0 ? distribution.Mean(at.Eta[i], Weights[i], inputs) : double.NaN;
                return double.IsNaN(mean)
                    ? mean
                    : (Y[i] - mean)
                        / Math.Sqrt(distribution.Expect(y => (y - mean) * (y - mean), at.Eta[i], Weights[i], inputs));
            });
        double[] eta = at.Eta;
        double[] score = new double[eta.Length];
        double[] information = new double[eta.Length];
        rows.Kernel.Newton(KernelRows(Y, at), new double[eta.Length], score, new double[eta.Length], information);
        double direction =
            new LinkScale(Ir, rows.Kernel, solution.WholeFamily(response))
                .Mean(eta.FirstOrDefault(Ir.Link.Range.Contains))
                .Slope < 0
                ? -1
                : 1;
        for (int i = 0; i < eta.Length; i++)
            score[i] = Ir.Link.Range.Contains(eta[i]) ? direction * score[i] / Math.Sqrt(information[i]) : double.NaN;
        return score;
    }

    /// <summary>Null unless zero has a probability of its own, which no formula fits and no censoring hides.</summary>
    public double[]? ZeroProbabilities(RowValues at)
    {
        int count = at.Eta.Length;
        if (
            Ir.Family.Support is not { Low: 0, IncludesLow: true }
            || count == 0
            || Ir.HasExtraZeros
            || Ir.LeftCensored is not null
            || Ir.Truncation?.Contains(0) == false
        )
            return null;
        int lowest = Array.IndexOf(at.Eta, at.Eta.Min());
        if (
            Ir.Family.Outcomes == OutcomeKind.Continuous
            && !(Distribution().Cdf(0, at.Eta[lowest], Weights[lowest], at.InputsOf(lowest)).At > 0)
        )
            return null;
        if (Ir.IsCensored)
        {
            at = at with { Inputs = [.. at.Inputs] };
            at.Predictor(1 + Ir.Predictors.Length).Clear();
        }
        double[] value = new double[count];
        double[] normaliser = new double[count];
        double[] scratch = new double[count * rows.Slots.Length];
        double[] zeros = new double[count];
        rows.Kernel.Score(KernelRows(zeros, at), value, scratch);
        rows.Kernel.Normaliser(KernelRows(zeros, at), normaliser, scratch, new double[count]);
        for (int i = 0; i < count; i++)
            value[i] = Side(i) != 0 && Y[i] == 0 ? double.NaN : Math.Min(1, Math.Exp(value[i] + normaliser[i]));
        return value;
    }

    /// <summary>
    /// Dunn and Smyth's residuals, with a censored row drawn within its tail. Each observation has its own stream, so it
    /// gets the same one in any sample.
    /// </summary>
    public double[] Quantile(RowValues values)
    {
        long seed = solution.Seed() ^ (response + 1);
        return ForEach(values, (distribution, i, inputs) =>
        {
            var (below, at, above) = distribution.Cdf(Y[i], values.Eta[i], Weights[i], inputs);
            if (Side(i) < 0)
                (below, at) = (0, below + at);
            else if (Side(i) > 0)
                (at, above) = (at + above, 0);
            double share = at > 0 ? new RandomSource(seed, picked[i]).NextDouble() : 0;
            double lower = below + (share * at);
            double upper = above + ((1 - share) * at);
            return double.IsNaN(lower)
                ? lower
                : (lower < upper ? 1 : -1) * Normal.InvCDF(0, 1, Math.Max(Least, Math.Min(lower, upper)));
        });
    }

    public Residuals Residuals(Effects drawn)
    {
        var reported = At(solution.Reported);
        var atDraw = At(drawn);

        // Users see ordered categories without an intercept, which their thresholds hold.
        double[] Link(RowValues values, Effects effects) =>
            rows.Design.Thresholds is null ? values.Eta : values.Eta.Map(eta => eta - effects.Fixed[response][0]);

        // A subject's periods at risk follow each other from the first, and a sample keeps them all.
        double[]? times = solution.Problem.Design.Constants.Periods.GetValueOrDefault(Ir);
        double[]? periods = times is null ? null : new double[Rows.Length];
        for (int i = 0, period = 0; i < periods?.Length; i++)
        {
            period = i > 0 && Rows[i - 1] == Rows[i] ? period + 1 : 0;
            periods[i] = times![period];
        }
        return new Residuals(
            Ir.Name,
            Rows,
            periods,
            Y,
            Link(reported, solution.Reported),
            Fitted(reported),
            Pearson(reported),
            Link(atDraw, drawn),
            Normalised(drawn) ?? Quantile(atDraw)
        );
    }

    private double[] Fitted(RowValues at)
    {
        if (!Ir.IsPlain || Ir.Family.HasOwnMean)
            return ForEach(at, (distribution, i, inputs) => distribution.Mean(at.Eta[i], Weights[i], inputs));
        var link = new LinkScale(Ir, rows.Kernel, solution.WholeFamily(response));
        return link.Means(at.Eta).Values.Map((mean, i) => link.Range.Contains(at.Eta[i]) ? mean : double.NaN);
    }

    private double Side(int observation) => Ir.IsCensored ? rows.Design.Covariates[0][picked[observation]] : 0;

    /// <summary>Some figure of each observation's distribution, or NaN where its weight is unknown.</summary>
    private double[] ForEach(RowValues at, Func<ResponseDistribution, int, double[], double> figure)
    {
        var figures = new double[at.Eta.Length];
        solution.Problem.Workers.For((figures.Length + Piece - 1) / Piece, piece =>
        {
            var distribution = Distribution();
            for (int i = piece * Piece; i < Math.Min(figures.Length, (piece + 1) * Piece); i++)
                figures[i] = double.IsNaN(Weights[i]) ? double.NaN : figure(distribution, i, at.InputsOf(i));
        });
        return figures;
    }

    private static RowSet Sample(ModelDesign design, int response, int most)
    {
        int[] sourceRows = design.Responses[response].SourceRows;
        double share = (double)most / Math.Max(design.SelectedRows, sourceRows.Length);
        if (share >= 1)
            return RowSet.All(sourceRows.Length);
        List<int> kept = [];
        uint bound = (uint)(share * uint.MaxValue);
        for (int i = 0; i < sourceRows.Length; i++)
        {
            if (unchecked((uint)sourceRows[i] * 2654435761u) < bound)
                kept.Add(i);
        }
        return new RowSet(kept.Count, [.. kept]);
    }

    private ResponseDistribution Distribution() =>
        new(
            Ir,
            rows.Kernel,
            solution.WholeFamily(response).Dispersion,
            solution.WholeFamily(response).Shape,
            solution.Thresholds(response, solution.Estimates.Optimum.X)
        );

    private KernelRows KernelRows(double[] y, RowValues at) => at.For(y, Weights, solution.WholeFamily(response));
}
