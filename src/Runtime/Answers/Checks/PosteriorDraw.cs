using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// One draw of β and the components given the data. Residuals at fitted values are too small, and correlated, because
/// the levels are fitted to them. But the data with such a draw are a draw from the model, so residuals at it are as
/// the model says (Waagepetersen 2006). It starts from the normal approximation, and Metropolis steps correct each
/// level for the true density.
/// </summary>
internal sealed class PosteriorDraw
{
    private const int MaxSweeps = 60;

    private readonly FittedState solution;
    private readonly RandomSource random;
    private readonly RowValues[] predictors;
    private readonly double[][] weights,
        values;

    private PosteriorDraw(FittedState solution)
    {
        (this.solution, random) = (solution, new RandomSource(solution.Seed()));
        Effects = solution.Moved(
            solution.Pooled,
            solution.Factored.IsRegular ? solution.Factored.Draw(random) : new double[solution.Factored.Unknowns]
        );
        predictors = [.. solution.Problem.Responses.Select((_, r) => RowValues.Of(solution, r, Effects))];
        weights =
        [
            .. solution.Problem.Responses.Select(rows =>
                rows.Design.Weights ?? [.. Enumerable.Repeat(1.0, rows.Count)]
            ),
        ];
        values = [.. predictors.Select((at, r) => Values(r, at))];
    }

    private Effects Effects { get; }

    /// <param name="visits">How many rows the sweeps may visit in all. Large data get fewer sweeps.</param>
    public static Effects Of(FittedState solution, double visits)
    {
        var draw = new PosteriorDraw(solution);
        var problem = solution.Problem;
        bool isExact = problem.IsLinearNormal && !problem.Components.HasMixture;
        double sweeps = isExact
            ? 0
            : Math.Min(MaxSweeps, Math.Floor(visits / problem.Observations / problem.Components.Clusters.Length));
        Matrix[] strides = sweeps > 0 ? [.. problem.Components.Clusters.Select(draw.Strides)] : [];
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            foreach (var cluster in problem.Components.Clusters)
                draw.Step(cluster, strides[cluster.Index]);
        }
        return draw.Effects;
    }

    private static double LogPrior(ScaleRule rule, ReadOnlySpan<double> u)
    {
        double squares = Simd.Dot(u, u);
        if (rule.Count == 1)
            return -squares / 2;
        Span<double> logs = stackalloc double[rule.Count];
        for (int k = 0; k < logs.Length; k++)
            logs[k] = rule.LogWeights[k] - (((u.Length * Math.Log(rule.Scales[k])) + (squares / rule.Scales[k])) / 2);
        return Simd.Softmax(logs);
    }

    /// <summary>The change of -½u'Qu when one of some related levels moves.</summary>
    private static double PriorGain(SparseRows precision, Matrix unknowns, int level, ReadOnlySpan<double> move)
    {
        var others = precision.ColumnsOf(level);
        var weights = precision.ValuesOf(level);
        double loss = 0;
        for (int k = 0; k < others.Length; k++)
            loss +=
                weights[k]
                * (Simd.Dot(move, unknowns.Row(others[k])) + (others[k] == level ? Simd.Dot(move, move) / 2 : 0));
        return -loss;
    }

    private double OwnPrecision(ClusterModel cluster, int level) =>
        cluster.Design.Relationship?.Precision is { } related
            ? related.ValuesOf(level)[related.ColumnsOf(level).IndexOf(level)]
            : solution.Factored.PriorPrecision(cluster.Index, level);

    /// <summary>
    /// For each level a row with the root of its proposals' covariance: (2.4² / d) times that of its u given all else.
    /// </summary>
    private Matrix Strides(ClusterModel cluster)
    {
        int width = cluster.Unknowns;
        var strides = new Matrix(cluster.Levels, width * width);
        foreach (
            var (first, _, products) in solution.Equations.Products.Where(blocks =>
                blocks.First.Cluster == cluster.Index && blocks.Second.Cluster == cluster.Index
            )
        )
        {
            for (int block = 0; block < first.Levels.Length; block++)
            {
                foreach (Tie a in first.Ties)
                {
                    foreach (Tie b in first.Ties)
                        strides[first.Levels[block], (a.Unknown * width) + b.Unknown] +=
                            a.Weight * b.Weight * products[(((block * first.Width) + a.Term) * first.Width) + b.Term];
                }
            }
        }
        for (int level = 0; level < cluster.Levels; level++)
        {
            var precision =
                new Matrix(width, width, [.. strides.Row(level)])
                + (OwnPrecision(cluster, level) * Matrix.Identity(width));
            (2.4 / Math.Sqrt(width) * precision.Cholesky().TriangularInverse()).Values.CopyTo(strides.Row(level));
        }
        return strides;
    }

    /// <summary>
    /// No two of a cluster's levels share a row, so one pass over the rows serves a proposal for each. Related levels
    /// then decide in turn, each given its relatives as they stand.
    /// </summary>
    private void Step(ClusterModel cluster, Matrix strides)
    {
        var rule = cluster.Rule(solution.Estimates.Optimum.X);
        var unknowns = Effects.Unknowns[cluster.Index];
        var width = cluster.Unknowns;
        var moves = new Matrix(cluster.Levels, width);
        double[] gains = new double[cluster.Levels];
        double[] noise = new double[width];
        for (int level = 0; level < cluster.Levels; level++)
        {
            for (int i = 0; i < width; i++)
                noise[i] = random.NextNormal();
            for (int i = 0; i < width; i++)
                moves[level, i] = Simd.Dot(noise, strides.Row(level)[(i * width)..]);
            double prior = cluster.IsRelated
                ? 0
                : LogPrior(rule, Simd.Add(unknowns.Row(level), moves.Row(level))) - LogPrior(rule, unknowns.Row(level));
            gains[level] = prior - Math.Log(random.NextDouble());
        }

        List<(int Response, int[] Levels, RowValues At, double[] Values)> trials = [];
        foreach (int r in cluster.Terms.Select(term => term.Response).Distinct())
        {
            var moved = new RowValues([.. predictors[r].Eta], [.. predictors[r].Inputs]);
            var levels = solution.LevelsOf(r, cluster.Index)!;
            foreach (int predictor in solution.Problem.Responses[r].Slots)
            {
                double[] own = predictor == 0 ? moved.Eta : [.. moved.Predictor(predictor)];
                solution.AddComponents(r, cluster.Index, moves, own, Design.RowSet.All(own.Length), predictor);
                own.CopyTo(moved.Predictor(predictor));
            }
            var trial = Values(r, moved);
            for (int i = 0; i < trial.Length; i++)
                gains[levels[i]] += trial[i] - values[r][i];
            trials.Add((r, levels, moved, trial));
        }
        for (int level = 0; level < cluster.Levels; level++)
        {
            if (cluster.Design.Relationship is { } related)
                gains[level] += PriorGain(related.Precision, unknowns, level, moves.Row(level));
            if (gains[level] > 0)
                Simd.AddScaled(unknowns.Row(level), 1, moves.Row(level));
        }
        foreach (var (r, levels, moved, trial) in trials)
        {
            void Accept(ReadOnlySpan<double> proposed, Span<double> current)
            {
                for (int i = 0; i < current.Length; i++)
                    current[i] = gains[levels[i]] > 0 ? proposed[i] : current[i];
            }
            Accept(trial, values[r]);
            foreach (int predictor in solution.Problem.Responses[r].Slots)
                Accept(moved.Predictor(predictor), predictors[r].Predictor(predictor));
        }
    }

    /// <summary>
    /// Outside the link's range the log density is a large penalty, so that a level which starts there can come back.
    /// </summary>
    private double[] Values(int response, RowValues at)
    {
        var rows = solution.Problem.Responses[response];
        var value = new double[rows.Count];
        rows.Kernel.Score(
            at.For(rows.Design.Y, weights[response], solution.Family(response)),
            value,
            new double[rows.Count * rows.Slots.Length]
        );
        foreach (ref double one in value.AsSpan())
            one = double.IsFinite(one) ? one : -1e12;
        return value;
    }
}
