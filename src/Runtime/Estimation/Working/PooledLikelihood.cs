using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// Minus the log likelihood of one response without its clusters, as a start for those that are no generalised linear
/// model. A weak penalty keeps each log and logit near its guess, as without the clusters it might run to a limit.
/// </summary>
internal sealed class PooledLikelihood : Objective
{
    /// <summary>
    /// On the scale of a log or a logit: the penalty's standard deviation, and the furthest that a start goes.
    /// </summary>
    private const double Spread = 2,
        Reach = 3;

    private const int Rounds = 4;

    private readonly ResponseRows rows;
    private readonly ParameterLayout layout;
    private readonly Normalisers normalisers;
    private double[] guess;

    private PooledLikelihood(ResponseRows rows)
    {
        this.rows = rows;
        layout = new ParameterLayout([rows], 0);
        normalisers = new Normalisers([rows], layout);
        guess = FirstGuess.Of(rows, layout);
    }

    /// <summary>The fit, and the shape on its unbounded scale.</summary>
    /// <exception cref="DiagnosticException">The likelihood is not finite at the first guess.</exception>
    public static (Linearisation Model, double Shape) Fit(ResponseRows rows)
    {
        var likelihood = new PooledLikelihood(rows);
        double[] x = likelihood.Maximise();
        var layout = likelihood.layout;
        return (
            Linearisation.At(rows, likelihood.CoefficientsAt(x), layout.Family(x, 0)),
            layout.IndexOf(0, Nuisance.Shape) is { } shape ? x[shape] : 0
        );
    }

    public override double MaxStep(int parameter) => layout.IsBounded(parameter) ? 1.5 : base.MaxStep(parameter);

    public override Point Evaluate(double[] x)
    {
        rows.Workers.Step();
        var family = layout.Family(x, 0);
        double[] coefficients = CoefficientsAt(x);
        var nuisances = layout.Nuisances[0];
        var sums = rows.Sweep(family, vectors: 1, products: false, totals: 1 + layout.FirstFixed, pass: tile =>
        {
            tile.SetLinearPredictor(coefficients);
            rows.Kernel.Scores(tile.Rows, tile.Value, tile.Scores);
            tile.Totals[^1] += Simd.Sum(tile.Value);
            tile.AddScores(tile.Score);
            for (int k = 0; k < rows.Predictors.Length; k++)
                rows.Predictors[k].AddScores(tile.ScoreOf(1 + k), tile.Start, layout.Predictors(tile.Totals, 0));
            foreach (var (kind, index) in nuisances)
            {
                rows.Kernel.Sensitivity(tile.Rows, kind, tile.Value, tile.Scores, tile.Curvatures);
                tile.Totals[index] += Simd.Sum(tile.Value);
            }
        });
        double[] gradient = [.. sums.Totals[..^1], .. rows.Fixed.Of(sums.Vectors[0])];
        double value = normalisers.Complete(sums.Totals[^1], x, [family], gradient);
        foreach (int p in Indices(layout.FirstFixed).Filter(layout.IsBounded))
        {
            value -= Math.Pow((x[p] - guess[p]) / Spread, 2) / 2;
            gradient[p] -= (x[p] - guess[p]) / (Spread * Spread);
        }
        return double.IsFinite(value) ? new Point(x, -value, Simd.Scaled(-1, gradient)) : Point.Infeasible(x);
    }

    public override Matrix ApproximateHessian(double[] x)
    {
        var family = layout.Family(x, 0);
        double[] coefficients = CoefficientsAt(x);
        var ofFixed = rows.FixedBlock(Linearisation.At(rows, coefficients, family).Products);
        for (int c = 0; c < ofFixed.Rows; c++)
            ofFixed[c, c] = ofFixed[c, c] > 0 ? (1 + 1e-8) * ofFixed[c, c] : 1;
        return Matrix.BlockDiagonal([OuterScores.Of(rows, coefficients, layout, x, 0), ofFixed]);
    }

    private double[] Maximise()
    {
        var point = AtBestSpread(guess);
        if (!point.IsFinite)
            throw new DiagnosticException(
                ResponseProblems.BadStart(
                    rows.Ir,
                    FirstGuess.Fault(rows, CoefficientsAt(guess), layout.Family(guess, 0))
                )
            );

        // The covariates may explain nearly all the spread, and the metric changes with it.
        for (int round = 0; round < Rounds; round++)
        {
            guess = point.X.Map((value, p) => IsOfSpread(p) ? value : guess[p]);
            var search = Search.From(this, point.X);
            var next = QuasiNewton.Descend(this, search, tolerance: 0.1 + (1e-4 * rows.Count)).Point;
            point = next;
            if (
                search.Point.Value - next.Value < 1
                || !Array.Exists(Indices(layout.FirstFixed), p => IsOfSpread(p) && Math.Abs(next.X[p] - guess[p]) > 1)
            )
                break;
        }
        return point.X.Map(
            (value, p) =>
                layout.IsBounded(p) && !IsOfSpread(p) && rows.Design.Thresholds is null
                    ? Math.Clamp(value, guess[p] - Reach, guess[p] + Reach)
                    : value
        );
    }

    /// <summary>λ has the units of the response, so it is searched for in long steps.</summary>
    private Point AtBestSpread(double[] x)
    {
        const int MaxSteps = 200;
        Point At(double[] place)
        {
            guess = place;
            return Evaluate(place);
        }
        var best = At(x);
        double[] step = Simd.Scaled(2, SpreadDirection);
        if (!step.AsSpan().ContainsAnyExcept(0))
            return best;
        if (best.IsFinite && Simd.Dot(best.Gradient, step) > 0)
            step = Simd.Scaled(-1, step);
        for (int i = 0; i < MaxSteps; i++)
        {
            var next = At(Simd.Add(best.X, step));
            if (best.IsFinite && !(next.IsFinite && next.Value < best.Value - 0.5))
                break;
            best = next;
        }
        guess = best.IsFinite ? best.X : x;
        return best;
    }

    /// <summary>The change of the parameters that adds one to every row's log λ.</summary>
    private double[] SpreadDirection => field ??= FirstGuess.SpreadDirection(rows, layout);

    private bool IsOfSpread(int parameter) => Math.Abs(SpreadDirection[parameter]) > 1e-8;

    private double[] CoefficientsAt(double[] x)
    {
        var coefficients = new double[rows.CoefficientCount];
        layout.Fixed(x, 0).CopyTo(rows.Fixed.Of(coefficients));
        return coefficients;
    }
}
