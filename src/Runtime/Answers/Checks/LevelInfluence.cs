using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Cook's distance of whole levels. With the components following β along G, each row and each level's prior adds a
/// score s and an information I on β. Leaving out those of a level moves β by -(V⁻¹ - I)⁻¹ s. At a fixed Σ that is
/// exact for the outermost cluster of a linear normal model, and else it is one Newton step.
/// </summary>
internal sealed class LevelInfluence
{
    private const int Candidates = 100,
        Shown = 5,
        Shared = -2;
    private const double MaxSlopes = 5e7,
        MaxWork = 2e10;

    private readonly FittedState solution;
    private readonly int count;

    /// <summary>G': a row for each unknown.</summary>
    private readonly Matrix slopes;

    private LevelInfluence(FittedState solution)
    {
        this.solution = solution;
        count = solution.Equations.Coefficients;
        var unit = Matrix.Identity(count);
        slopes = new Matrix(
            count,
            solution.Factored.Unknowns,
            [.. Enumerable.Range(0, count).SelectMany(k => solution.Factored.Following(unit.Row(k)))]
        ).Transposed();
    }

    /// <summary>
    /// What one row, or one unknown's prior, adds: the score <c>pull · x</c> and the information <c>weight · x x'</c>.
    /// </summary>
    /// <param name="level">The level that it would leave with, or a negative number.</param>
    private delegate void Visitor(int level, ReadOnlySpan<double> x, double score, double weight);

    /// <summary>The most influential levels of each cluster of independent ones. Null if that would take too long.</summary>
    public static Influence[]? Of(FittedState solution, Fit fit)
    {
        double count = solution.Equations.Coefficients;
        if (count == 0 || fit.Clusters.IsEmpty)
            return [];
        if (
            !solution.Factored.IsRegular
            || count * solution.Factored.Unknowns > MaxSlopes
            || count * count * (solution.Problem.Observations + (Candidates * count)) > MaxWork
        )
            return null;
        var influence = new LevelInfluence(solution);
        return
        [
            .. solution
                .Problem.Components.Declared.Where(cluster => !cluster.IsRelated)
                .SelectMany(cluster => influence.Of(cluster, fit)),
        ];
    }

    private IEnumerable<Influence> Of(ClusterModel cluster, Fit fit)
    {
        // The fit maximises a likelihood that differs a little from this one, so the scores are centred.
        var scores = new Matrix(cluster.Levels + 1, count);
        Visit(cluster, (level, x, score, _) =>
            Simd.AddScaled(scores.Row(level < 0 ? cluster.Levels : level), score, x)
        );
        double[] total = scores.Transposed() * Enumerable.Repeat(1.0, scores.Rows).ToArray();
        for (int level = 0; level < cluster.Levels; level++)
            Simd.AddScaled(
                scores.Row(level),
                -solution.Problem.Responses.Sum(rows => (double)(rows.On(cluster.Index)?.RowsOfLevel[level] ?? 0))
                    / solution.Problem.Observations,
                total
            );

        var root = solution.Factored.FixedInformation.Cholesky().TriangularInverse();
        var whitened = scores * root;
        var information = Enumerable
            .Range(0, cluster.Levels)
            .OrderByDescending(level => Simd.Dot(whitened.Row(level), whitened.Row(level)))
            .Take(Candidates)
            .ToDictionary(level => level, _ => new Matrix(count, count));
        Visit(cluster, (level, x, _, weight) =>
        {
            for (int i = 0; i < count && information.TryGetValue(level, out var sum); i++)
                Simd.AddScaled(sum.Row(i), weight * x[i], x);
        });

        var toUser =
            Matrix.BlockDiagonal([.. solution.Problem.Responses.Select(rows => rows.Fixed.Basis.ToUser)]) * root;
        var coefficients = fit
            .Responses.SelectMany(
                (response, r) => Coefficients(response, solution.Problem.Responses[r], solution.Estimates.Responses[r])
            )
            .ToArray();
        return information
            .Select(pair =>
            {
                // A coefficient that only this level determines has no value without it, and is left as it is.
                var rest = (Matrix.Identity(count) - root.Transposed().Sandwich(pair.Value))
                    .Cholesky(least: 1e-8)
                    .TriangularInverse()
                    .Gram();
                double[] move = rest * whitened.Row(pair.Key);
                double[] shifts = [.. (toUser * move).Select((change, k) => -change / coefficients[k].StandardError)];
                int most = Enumerable.Range(0, count).MaxBy(k => Math.Abs(shifts[k]));
                return new Influence(
                    cluster.Ir.Name,
                    cluster.Design.Levels[pair.Key],
                    Simd.Dot(move, move) / count,
                    coefficients[most].Name,
                    coefficients[most].Term,
                    shifts[most]
                );
            })
            .OrderByDescending(level => level.CooksDistance)
            .Take(Shown);
    }

    /// <summary>Those of η. The intercept of ordered categories moves all their thresholds.</summary>
    private static IEnumerable<(string Name, string Term, double StandardError)> Coefficients(
        ResponseFit fit,
        ResponseRows rows,
        ResponseEstimate estimate
    ) =>
        rows.Fixed.Terms.Select(
            (term, k) =>
                (
                    fit.Ir.Name,
                    rows.Ir.Curve is { } curve ? $"{curve.Name} {term.Name}"
                    : rows.Design.Thresholds is not null && k == 0 ? "thresholds"
                    : term.Name,
                    Math.Sqrt(estimate.Covariance[k, k])
                )
        );

    private void Visit(ClusterModel cluster, Visitor visit)
    {
        if (solution.Problem.Residuals is { } residuals)
            VisitInnovations(residuals, cluster, visit);
        for (int r = 0; r < solution.Problem.Responses.Length && solution.Problem.Residuals is null; r++)
            VisitRows(r, solution.LevelsOf(r, cluster.Index), visit);
        foreach (var other in solution.Problem.Components.Clusters)
        {
            if (other.Design.Relationship is { } related)
            {
                VisitRelatives(other, related.Precision, visit);
                continue;
            }
            int[] owners = Owners(other, cluster);
            for (int level = 0; level < other.Levels; level++)
            {
                double precision = solution.Factored.PriorPrecision(other.Index, level);
                for (int i = 0; i < other.Unknowns; i++)
                    visit(
                        owners[level],
                        slopes.Row(solution.Factored.Start(other.Index, level) + i),
                        -precision * solution.Pooled.Unknowns[other.Index][level, i],
                        precision
                    );
            }
        }
    }

    /// <summary>Each row given the earlier ones of its block, which makes correlated rows independent.</summary>
    private void VisitInnovations(NormalResiduals residuals, ClusterModel cluster, Visitor visit)
    {
        var responses = solution.Problem.Responses;

        // By column, response and row. The residuals are the last column.
        double[][][] columns = Indices(count + 1).Map(_ => responses.Map(rows => new double[rows.Count]));
        for (int r = 0; r < responses.Length; r++)
        {
            int row = 0;
            VisitRows(r, null, (_, x, score, weight) =>
            {
                for (int k = 0; k < count; k++)
                    columns[k][r][row] = x[k] * Math.Sqrt(weight);
                columns[count][r][row++] = score / Math.Sqrt(weight);
            });
        }
        var correlations = residuals.CorrelationsAt(solution.Estimates.Optimum.X);
        columns = columns.Map(column => residuals.Pieces.Decorrelate(correlations, column));
        for (int r = 0; r < responses.Length; r++)
        {
            int[]? levels = solution.LevelsOf(r, cluster.Index);
            for (int row = 0; row < responses[r].Count; row++)
                visit(
                    levels?[row] ?? Shared,
                    columns.AsSpan(0, count).Map(column => column[r][row]),
                    columns[count][r][row],
                    1
                );
        }
    }

    /// <summary>Their prior leaves with no level, so only its score counts.</summary>
    private void VisitRelatives(ClusterModel cluster, SparseRows precision, Visitor visit)
    {
        var unknowns = solution.Pooled.Unknowns[cluster.Index];
        for (int level = 0; level < cluster.Levels; level++)
        {
            for (int i = 0; i < cluster.Unknowns; i++)
            {
                double score = 0;
                for (int at = precision.Starts[level]; at < precision.Starts[level + 1]; at++)
                    score -= precision.Values[at] * unknowns[precision.Columns[at], i];
                visit(Shared, slopes.Row(solution.Factored.Start(cluster.Index, level) + i), score, 0);
            }
        }
    }

    private void VisitRows(int response, int[]? levels, Visitor visit)
    {
        var rows = solution.Problem.Responses[response];
        var family = solution.Family(response);
        var first = solution.FirstFixed(response);
        int[] slots = rows.Slots;
        double[] scores = new double[rows.Count * slots.Length];
        double[] curvatures = new double[rows.Count * slots.Length * (slots.Length + 1) / 2];
        double[] information = new double[rows.Count];
        double[][] xs = slots.Map(_ => new double[count]);
        var at = RowValues
            .Of(solution, response, solution.Pooled)
            .For(rows.Design.Y, rows.Design.Weights ?? [.. Enumerable.Repeat(1.0, rows.Count)], family);
        rows.Kernel.Newton(at, new double[rows.Count], scores, curvatures, information);

        // Beyond a plain family the information is only a guide.
        double[] weights = rows.Ir.IsPlain ? information : curvatures;
        var parts = rows
            .Design.Random.Select(random =>
                (
                    random.Cluster,
                    random.Levels,
                    rows.On(random.Cluster)!.Terms,
                    Loading: solution.UserLambda(response, random.Cluster)
                )
            )
            .ToArray();
        var fixedGroup = rows.Fixed;
        for (int i = 0; i < rows.Count; i++)
        {
            foreach (double[] own in xs)
                Array.Clear(own);
            for (int k = 0; k < fixedGroup.Width; k++)
            {
                if (fixedGroup.Terms[k][i] is not 0 and var value)
                    Simd.AddScaled(xs[0].AsSpan(first, fixedGroup.Width), value, fixedGroup.Basis.ToUser.Row(k));
            }
            foreach (var (cluster, own, terms, lambda) in parts)
            {
                for (int entry = 0; entry < lambda.Values.Length; entry++)
                {
                    if (lambda.Values[entry] != 0)
                        Simd.AddScaled(
                            xs[Array.IndexOf(slots, terms[entry / lambda.Columns].Predictor)],
                            lambda.Values[entry] * (terms[entry / lambda.Columns].Values?[i] ?? 1),
                            slopes.Row(solution.Factored.Start(cluster, own[i]) + (entry % lambda.Columns))
                        );
                }
            }

            // A cross term c (x y' + y x') is c (x + y)(x + y)', less c x x' and c y y'.
            double Weight(int a, int b) =>
                weights[(((Math.Max(a, b) * (Math.Max(a, b) + 1) / 2) + Math.Min(a, b)) * rows.Count) + i];
            for (int a = 0; a < slots.Length; a++)
            {
                double weight = 0;
                for (int b = 0; b < slots.Length; b++)
                    weight += a == b ? Weight(a, a) : -Weight(a, b);
                visit(levels?[i] ?? Shared, xs[a], scores[(a * rows.Count) + i], weight);
                for (int b = 0; b < a; b++)
                    visit(levels?[i] ?? Shared, Simd.Add(xs[a], xs[b]), 0, Weight(a, b));
            }
        }
    }

    /// <summary>For each level of one cluster, the level of another that holds all its rows, if one does.</summary>
    private int[] Owners(ClusterModel inner, ClusterModel outer)
    {
        int[] owners = [.. Enumerable.Repeat(-1, inner.Levels)];
        for (int r = 0; r < solution.Problem.Responses.Length; r++)
        {
            int[]? own = solution.LevelsOf(r, inner.Index);
            int[]? holders = solution.LevelsOf(r, outer.Index);
            for (int i = 0; i < own?.Length; i++)
                owners[own[i]] =
                    holders is not null && (owners[own[i]] == -1 || owners[own[i]] == holders[i]) ? holders[i] : Shared;
        }
        return owners;
    }
}
