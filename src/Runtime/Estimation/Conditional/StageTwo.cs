using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Σ at the maximum of the working model's restricted likelihood, with η̂ and w frozen at stage 1.</summary>
/// <param name="Optimum">Its uncertainty includes that of each λ, on which Σ̂ depends.</param>
internal sealed record StageTwo(RemlCriterion Objective, Optimum Optimum)
{
    private const double Step = 1e-4;

    public static StageTwo Run(Problem problem, ImmutableArray<ResponseRoot> roots, bool separate)
    {
        ImmutableArray<Linearisation> models = [.. roots.Map(root => root.Model.Frozen())];
        MixedModelEquations NewSystem() => problem.Equations(withFixed: true);
        (RemlCriterion Criterion, double[] Start, Part All) Search(bool floored)
        {
            var criterion = new RemlCriterion(problem, NewSystem(), models, floored: floored);
            double[] from = criterion.Start();
            return (criterion, from, Maximise(criterion, from, Indices(problem.Components.Parameters), roots));
        }

        // One search has one approximation. A lone mixture gets the floor only if the whole search fails without it.
        bool isLoneMixture = problem.Components.Clusters is [{ Mixture: not null }];
        var (joint, start, all) = Search(floored: !isLoneMixture);
        if (isLoneMixture && all.Optimum.UnconvergedParameter is not null)
            (joint, start, all) = Search(floored: true);
        if (!separate)
            return new StageTwo(joint, all.WithDispersionAxes());

        foreach (
            var alike in problem
                .Components.Clusters.GroupBy(cluster => string.Join(' ', CrossedWith(problem, cluster.Index)))
                .Where(alike => alike.Key != "")
        )
        {
            int[] free = [.. alike.SelectMany(cluster => Enumerable.Range(cluster.Offset, cluster.Parameters))];
            double[] from = all.Optimum.X.Map((value, p) => free.Contains(p) ? start[p] : value);
            var alone = new RemlCriterion(
                problem,
                NewSystem(),
                models,
                fixedClusters: CrossedWith(problem, alike.First().Index)
            );
            all = all.Replace(free, Maximise(alone, from, free, roots));
        }
        return new StageTwo(joint, all.WithDispersionAxes());
    }

    private static int[] CrossedWith(Problem problem, int cluster) =>
        [
            .. problem
                .Responses.SelectMany(rows => rows.CrossedPairs())
                .Where(pair => pair.First.Cluster == cluster || pair.Second.Cluster == cluster)
                .Select(pair => pair.First.Cluster + pair.Second.Cluster - cluster)
                .Distinct()
                .Order(),
        ];

    /// <summary>
    /// An error in log λ, which is independent of the level effects, moves the maximum by -H⁻¹ ∂g/∂log λ.
    /// </summary>
    private static Part Maximise(
        RemlCriterion objective,
        double[] start,
        int[] free,
        ImmutableArray<ResponseRoot> roots
    )
    {
        var subspace = new Subspace(objective, start, free);
        var optimum = subspace.Embed(Minimiser.Minimise(subspace, subspace.Start));
        var covariance = optimum.DeterminedCovariance();
        List<double[]> moves = [];
        for (int r = 0; r < roots.Length; r++)
        {
            if (roots[r].LogDispersionVariance is not > 0)
                continue;
            var unit = new double[start.Length];
            unit[objective.ScaleParameter(r)] = 1;
            double[] gradientChange = Simd.Subtract(
                objective.Evaluate(Simd.Axpy(Step, unit, optimum.X)).Gradient,
                optimum.Gradient
            );
            moves.Add(
                Simd.Scaled(
                    Math.Sqrt(roots[r].LogDispersionVariance),
                    Simd.Axpy(-1 / Step, covariance * gradientChange, unit)
                )
            );
        }
        return new Part(optimum, [.. moves]);
    }

    private sealed record Part(Optimum Optimum, double[][] DispersionMoves)
    {
        public Optimum WithDispersionAxes() =>
            Optimum with
            {
                Axes =
                [
                    .. Optimum.Axes,
                    .. DispersionMoves.Map(displacement => new ErrorAxis(displacement, 1, IsFlat: false)),
                ],
            };

        public Part Replace(int[] parameters, Part other)
        {
            double[] Merge(double[] own, double[]? others) =>
                own.Map((value, p) => parameters.Contains(p) ? others?[p] ?? 0 : value);
            var axes = Optimum
                .Axes.Map(axis => axis with { Direction = Merge(axis.Direction, null) })
                .Concat(other.Optimum.Axes);
            var merged = new Optimum(
                Merge(Optimum.X, other.Optimum.X),
                Optimum.Value,
                [.. axes],
                other.Optimum.UnconvergedParameter ?? Optimum.UnconvergedParameter
            );
            return new Part(merged, [.. DispersionMoves.Zip(other.DispersionMoves, Merge)]);
        }
    }
}
