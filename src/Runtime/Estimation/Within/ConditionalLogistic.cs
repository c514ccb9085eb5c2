using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Minus the log likelihood of a logit model given each level's number of successes, in which the level's intercept
/// cancels. It is exact by the recursion over the total, or for a very large level by its saddlepoint.
/// </summary>
/// <param name="within">The columns of X whose coefficients are the parameters.</param>
internal sealed class ConditionalLogistic(ResponseRows rows, int[] within, Matrix information) : Objective
{
    /// <summary>A level whose total has a larger variance gets the saddlepoint, whose error falls as the square of that.</summary>
    private const double MaxExactVariance = 25;

    private const double MaxStates = 2e6;
    private const int LevelsAPiece = 128;

    /// <summary>A binomial logit with whole trials, and an intercept on one cluster or on nested ones.</summary>
    public static bool Takes(ResponseRows rows, LinkScale link)
    {
        bool isBinomial =
            link.Form == LinkForm.Logit
            && rows.Ir is { Family: { Outcomes: OutcomeKind.Proportions, Shape: null }, Dispersion: 1 }
            && Math.Abs((link.WorkingVariance(1) * Logistic(1) * Logistic(-1)) - 1) < 1e-10;
        bool hasIntercepts = rows.Clusters.All(group => group.Terms is [{ IsIntercept: true }]);
        bool hasOneCluster =
            rows.NestedPairs().Filter(pair => pair.First.Cluster == rows.Groups[0].Cluster).Length
            == rows.Clusters.Length - 1;
        return isBinomial
            && hasIntercepts
            && hasOneCluster
            && Array.TrueForAll(Indices(rows.Count), row =>
                IsWhole(Trials(rows, row)) && IsWhole(Trials(rows, row) * rows.Y[row])
            );
    }

    public override bool IsCostly => rows.Count > 5000;

    public override Matrix ApproximateHessian(double[] x) => information;

    public override Point Evaluate(double[] x)
    {
        rows.Workers.Step();
        var coefficients = new double[rows.CoefficientCount];
        for (int w = 0; w < within.Length; w++)
            rows.Fixed.Of(coefficients)[within[w]] = x[w];
        var eta = new double[rows.Count];
        rows.Sweep(default, vectors: 0, products: false, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.Eta.CopyTo(eta.AsSpan(tile.Start));
        });

        int[] sizes = rows.Groups[0].RowsOfLevel;
        var starts = new int[sizes.Length + 1];
        for (int level = 0; level < sizes.Length; level++)
            starts[level + 1] = starts[level] + sizes[level];
        var values = new double[sizes.Length];
        var residuals = new double[rows.Count];
        rows.Workers.For((sizes.Length + LevelsAPiece - 1) / LevelsAPiece, piece =>
        {
            for (int level = piece * LevelsAPiece; level < Math.Min(sizes.Length, (piece + 1) * LevelsAPiece); level++)
                values[level] = Level(
                    starts[level],
                    eta.AsSpan(starts[level], sizes[level]),
                    residuals.AsSpan(starts[level], sizes[level])
                );
        });
        double[] score = rows.Sweep(default, vectors: 1, products: false, tile =>
            tile.AddScores(tile.Column(residuals))
        ).Vectors[0];
        return new Point(x, -Simd.Sum(values), within.Map(column => -rows.Fixed.Of(score)[column]));
    }

    private static double Logistic(double eta) => 1 / (1 + Math.Exp(-eta));

    private static double LogLogistic(double eta) => Math.Min(eta, 0) - double.LogP1(Math.Exp(-Math.Abs(eta)));

    private static double Trials(ResponseRows rows, int row) => rows.Weights?[row] ?? 1;

    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < 1e-8;

    /// <summary>The log probability of one level's rows given their total, and each row's successes less their expectation.</summary>
    private double Level(int first, ReadOnlySpan<double> eta, Span<double> residuals)
    {
        double[] trials = Indices(eta.Length).Map(i => Math.Round(Trials(rows, first + i)));
        double[] successes = trials.Map((count, i) => Math.Round(count * rows.Y[first + i]));
        double total = Simd.Sum(successes);
        double count = Simd.Sum(trials);
        if (total == 0 || total == count)
            return 0;

        // Any intercept gives the same answer. At the one that expects the total, nothing underflows.
        double intercept = FittedIntercept(eta, trials, total);
        double value = 0,
            variance = 0,
            skew = 0;
        var p = new double[eta.Length];
        for (int i = 0; i < p.Length; i++)
        {
            p[i] = Logistic(eta[i] + intercept);
            value +=
                (successes[i] * LogLogistic(eta[i] + intercept))
                + ((trials[i] - successes[i]) * LogLogistic(-eta[i] - intercept));
            variance += trials[i] * p[i] * (1 - p[i]);
            skew += trials[i] * p[i] * (1 - p[i]) * (1 - (2 * p[i]));
        }

        // The choice rests on the data alone, so that it cannot change during a search.
        if (
            total * (count - total) / count <= MaxExactVariance
            && count * (Math.Min(total, count - total) + 1) <= MaxStates
        )
        {
            successes.CopyTo(residuals);
            return value - ExactTotal(p, trials, (int)total, residuals);
        }
        for (int i = 0; i < p.Length; i++)
        {
            double adjustment = trials[i] * p[i] * (1 - p[i]) * (1 - (2 * p[i]) - (skew / variance)) / (2 * variance);
            residuals[i] = successes[i] - (trials[i] * p[i]) + adjustment;
        }
        return value + (Math.Log(Math.Tau * variance) / 2);
    }

    /// <summary>Newton's method inside a bracket.</summary>
    private static double FittedIntercept(ReadOnlySpan<double> eta, double[] trials, double total)
    {
        double logit = Math.Log(total / (Simd.Sum(trials) - total));
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity;
        foreach (double value in eta)
        {
            low = Math.Min(low, logit - value);
            high = Math.Max(high, logit - value);
        }
        double intercept = (low + high) / 2;
        for (int step = 0; step < 100; step++)
        {
            double excess = -total,
                slope = 0;
            for (int i = 0; i < eta.Length; i++)
            {
                double p = Logistic(eta[i] + intercept);
                excess += trials[i] * p;
                slope += trials[i] * p * (1 - p);
            }
            double next = intercept - (excess / slope);
            if (Math.Abs(next - intercept) < 1e-7)
                return next;
            (low, high) = excess > 0 ? (low, intercept) : (intercept, high);
            intercept = next > low && next < high ? next : (low + high) / 2;
        }
        return intercept;
    }

    /// <summary>Returns log P(T = total), and subtracts E[successes | T] from each row, by a forward and a backward pass.</summary>
    private static double ExactTotal(double[] p, double[] trials, int total, Span<double> residuals)
    {
        // It counts whichever outcome is the rarer.
        int count = (int)Simd.Sum(trials);
        bool countsFailures = count - total < total;
        int target = countsFailures ? count - total : total;
        double Chance(int row) => countsFailures ? 1 - p[row] : p[row];

        // Row n: the distribution of the count in the first n trials.
        var forward = new Matrix(count + 1, target + 1);
        forward[0, 0] = 1;
        int n = 0;
        for (int row = 0; row < p.Length; row++)
        {
            for (int trial = 0; trial < trials[row]; trial++, n++)
            {
                Simd.AddScaled(forward.Row(n + 1), 1 - Chance(row), forward.Row(n));
                Simd.AddScaled(forward.Row(n + 1)[1..], Chance(row), forward.Row(n));
            }
        }

        // For each count so far, the chance that the later trials make up the target.
        double probability = forward[count, target];
        var backward = new double[target + 1];
        backward[target] = 1;
        for (int row = p.Length - 1; row >= 0; row--)
        {
            double chance = Chance(row);
            for (int trial = 0; trial < trials[row]; trial++)
            {
                n--;
                double expected = chance * Simd.Dot(backward.AsSpan(1), forward.Row(n)) / probability;
                residuals[row] -= countsFailures ? 1 - expected : expected;
                for (int c = 0; c <= target; c++)
                    backward[c] = ((1 - chance) * backward[c]) + (c < target ? chance * backward[c + 1] : 0);
            }
        }
        return Math.Log(probability);
    }
}
