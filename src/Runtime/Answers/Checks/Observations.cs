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

    /// <summary>Without a row component that stands for a Gaussian residual.</summary>
    public double[] Eta(Effects effects)
    {
        double[] eta = solution.Eta(response, effects, picked);
        if (rows.Design.Declared is not null && solution.RowComponents(response)?.Cluster is { } ofRows)
            solution.AddComponents(response, ofRows, -1 * effects.Unknowns[ofRows], eta, picked);
        return eta;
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
    /// The score over its standard deviation, which has a mean of zero and a variance of one in every family.
    /// </summary>
    public double[] Pearson(double[] eta)
    {
        double[] score = new double[eta.Length];
        double[] information = new double[eta.Length];
        rows.Kernel.Newton(KernelRows(Y, eta), new double[eta.Length], score, new double[eta.Length], information);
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

    /// <summary>Null unless zero has a probability of its own.</summary>
    public double[]? ZeroProbabilities(double[] eta)
    {
        if (
            Ir.Family.Support is not { Low: 0, IncludesLow: true }
            || eta.Length == 0
            || (Ir.Family.Outcomes == OutcomeKind.Continuous && !(Distribution().Cdf(0, eta.Min(), Weights[0]).At > 0))
        )
            return null;
        double[] value = new double[eta.Length];
        double[] normaliser = new double[eta.Length];
        double[] scratch = new double[eta.Length];
        double[] zeros = new double[eta.Length];
        rows.Kernel.Score(KernelRows(zeros, eta), value, scratch);
        rows.Kernel.Normaliser(KernelRows(zeros, eta), normaliser, scratch, new double[eta.Length]);
        for (int i = 0; i < eta.Length; i++)
            value[i] = Math.Min(1, Math.Exp(value[i] + normaliser[i]));
        return value;
    }

    /// <summary>
    /// Dunn and Smyth's residuals. Each observation has its own stream, so it gets the same one in any sample.
    /// </summary>
    public double[] Quantile(double[] eta)
    {
        var residuals = new double[eta.Length];
        long seed = solution.Seed() ^ (response + 1);
        solution.Problem.Workers.For((eta.Length + Piece - 1) / Piece, piece =>
        {
            var distribution = Distribution();
            for (int i = piece * Piece; i < Math.Min(eta.Length, (piece + 1) * Piece); i++)
            {
                var (below, at, above) = double.IsNaN(Weights[i])
                    ? new(double.NaN, 0, 0)
                    : distribution.Cdf(Y[i], eta[i], Weights[i]);
                double share = at > 0 ? new RandomSource(seed, picked[i]).NextDouble() : 0;
                double lower = below + (share * at);
                double upper = above + ((1 - share) * at);
                residuals[i] = double.IsNaN(lower)
                    ? lower
                    : (lower < upper ? 1 : -1) * Normal.InvCDF(0, 1, Math.Max(Least, Math.Min(lower, upper)));
            }
        });
        return residuals;
    }

    public Residuals Residuals(Effects drawn)
    {
        double[] eta = Eta(solution.Reported);
        double[] drawnEta = Eta(drawn);
        var link = new LinkScale(Ir, rows.Kernel, solution.WholeFamily(response));
        double[] fitted =
        [
            .. link.Means(eta).Values.Select((mean, i) => link.Range.Contains(eta[i]) ? mean : double.NaN),
        ];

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
            eta,
            fitted,
            Pearson(eta),
            drawnEta,
            Normalised(drawn) ?? Quantile(drawnEta)
        );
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
        new(Ir, rows.Kernel, solution.WholeFamily(response).Dispersion, solution.WholeFamily(response).Shape);

    private KernelRows KernelRows(double[] y, double[] eta) =>
        new(y, eta, Weights, solution.WholeFamily(response).Dispersion, solution.WholeFamily(response).Shape);
}
