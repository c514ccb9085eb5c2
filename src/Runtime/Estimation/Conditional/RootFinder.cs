using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

internal enum RootStatus
{
    Found,

    /// <summary>The fit no longer improves, yet some coefficients keep moving.</summary>
    Infinite,

    /// <summary>The steps press against the end of the link's range, or no start lies inside it.</summary>
    AtEdge,

    /// <summary>No deviance is left.</summary>
    PerfectFit,

    Unfinished,
}

/// <param name="Step">The last step, which for an infinite root shows the way there.</param>
/// <param name="Value">The part of the log density that depends on η.</param>
internal sealed record Root(double[] Coefficients, double[] Step, double Value, RootStatus Status);

/// <summary>The root of X'u and Z'u by Newton steps on both at once, with the levels eliminated.</summary>
internal sealed class RootFinder(ResponseSystem system, JeffreysPenalty? penalty)
{
    /// <summary>
    /// A coefficient that still changes η by this much in a step, when the fit has stopped improving, is on its way to
    /// infinity.
    /// </summary>
    public const double Runaway = 0.01;

    private const int MaxSteps = 200,
        MaxHalvings = 40;
    private const double Tolerance = 1e-9,
        Small = 1e-6,
        Near = 1e-3;

    private readonly ResponseRows rows = system.Rows;

    /// <summary>Tries the starts in turn until one leads somewhere.</summary>
    public Root Find(IEnumerable<double[]> starts, FamilyParameters family)
    {
        var root = new Root(new double[rows.CoefficientCount], [], double.NaN, RootStatus.AtEdge);
        foreach (double[] start in starts)
        {
            var state = Evaluate(start, family, safeguarded: true);
            root = double.IsFinite(state.Objective) ? Climb(state, family) : root;
            if (root.Status is not (RootStatus.AtEdge or RootStatus.Unfinished))
                break;
        }
        return root;
    }

    private Root Climb(State state, FamilyParameters family)
    {
        double[] step = [];
        double previous = double.PositiveInfinity;
        int runaways = 0,
            blocked = 0;
        Root Ended(RootStatus status) => new(state.Coefficients, step, state.Value, status);

        for (int iteration = 0; iteration < MaxSteps && blocked < 30; iteration++)
        {
            if (IsPerfect(state))
                return Ended(RootStatus.PerfectFit);
            bool isDefinite = system.Factor(state.Products);
            if (!isDefinite && !state.Safeguarded)
            {
                state = Evaluate(state.Coefficients, family, safeguarded: true);
                isDefinite = system.Factor(state.Products);
            }
            if (!isDefinite)
                return Ended(blocked > 0 || step.Length == 0 ? RootStatus.AtEdge : RootStatus.Infinite);
            step = system.Solve(state.Score);

            // The squared length of the step in standard errors, with λ taken from the deviance while it is still
            // unknown.
            double decrement = Simd.Dot(step, state.Score) / (HasUnknownScale ? -2 * state.Value / rows.Count : 1);
            bool moving = decrement < Near && CanRunAway && LargestMove(step) > Runaway;
            runaways = moving && decrement < Small ? runaways + 1 : 0;
            if (runaways == 4)
                return Ended(RootStatus.Infinite);

            // Exact Newton steps converge quadratically, which foretells what this one leaves and saves the pass that
            // would confirm it.
            bool foretold =
                decrement < Near
                && penalty is null
                && !state.Safeguarded
                && double.IsFinite(previous)
                && decrement * Math.Pow(decrement / previous, 2) < Tolerance * Small;
            bool stalled = decrement < 100 * Small && decrement > 0.98 * previous;
            if (!moving && blocked == 0 && (decrement < Tolerance || foretold || stalled))
                return new Root(
                    Simd.Add(state.Coefficients, step),
                    step,
                    state.Value + (Simd.Dot(step, state.Score) / 2),
                    RootStatus.Found
                );

            var (next, leftRange) = Halve(state, step, decrement, family);
            if (next is null)
                return Ended(leftRange ? RootStatus.AtEdge : RootStatus.Unfinished);
            state = next;
            previous = decrement;
            blocked = leftRange ? blocked + 1 : 0;
        }
        return Ended(blocked > 0 ? RootStatus.AtEdge : RootStatus.Unfinished);
    }

    private bool HasUnknownScale => rows.HasFreeDispersion && rows.Ir.Family.HasDeviance;

    private bool CanRunAway =>
        rows.Ir.Family.Support is { IncludesLow: true } or { IncludesHigh: true }
        && rows.Ir.Family.Outcomes != OutcomeKind.Angles;

    private (State? Next, bool LeftRange) Halve(State state, double[] step, double decrement, FamilyParameters family)
    {
        bool leftRange = false;
        for (int halvings = 0; halvings < MaxHalvings; halvings++)
        {
            var trial = Evaluate(
                Simd.Axpy(Math.ScaleB(1, -halvings), step, state.Coefficients),
                family,
                safeguarded: halvings > 0 || decrement > system.Rank
            );
            if (
                double.IsFinite(trial.Objective)
                && (trial.Objective >= state.Objective - (1e-13 * Math.Abs(state.Objective)) || decrement < Small)
            )
                return (trial, leftRange);
            leftRange |= double.IsNaN(trial.Objective) && !rows.Ir.Link.Range.IsWholeLine;
        }
        return (null, leftRange);
    }

    /// <param name="safeguarded">
    /// Takes the larger of each row's observed and expected curvature, which cannot overshoot far.
    /// </param>
    private State Evaluate(double[] coefficients, FamilyParameters family, bool safeguarded)
    {
        rows.Workers.Step();
        var jeffreys = penalty?.At(coefficients, family);
        var sums = rows.Sweep(family, vectors: 1, products: true, tile =>
        {
            tile.SetLinearPredictor(coefficients);
            tile.SetDerivatives();
            if (safeguarded)
                Simd.RaiseTo(tile.Curvature, tile.Information);
            if (jeffreys is { } term)
                penalty!.Adjust(tile, term.Inverses);
            tile.Totals[0] += Simd.Sum(tile.Value);
            tile.AddScores(tile.Score);
            tile.AddCrossProducts(tile.Curvature);
        });
        return new State(
            coefficients,
            sums.Totals[0],
            sums.Totals[0] + (jeffreys?.Value ?? 0),
            sums.Vectors[0],
            sums.Products,
            safeguarded
        );
    }

    /// <summary>
    /// A squared residual is exact down to the rounding of η; other deviances lose half their digits near zero.
    /// </summary>
    private bool IsPerfect(State state) =>
        HasUnknownScale
        && -2 * state.Value
            <= (rows.Ir.Link.IsLinearNormal ? 1e-28 : 1e-15)
                * Simd.Dot(state.Coefficients, rows.Multiply(state.Products, state.Coefficients));

    private double LargestMove(double[] step)
    {
        double largest = 0;
        foreach (var group in rows.Groups)
        {
            for (int i = 0; i < group.Size; i++)
                largest = Math.Max(largest, Math.Abs(step[group.Offset + i]) * group.Basis.Sizes[i % group.Width]);
        }
        return largest;
    }

    private sealed record State(
        double[] Coefficients,
        double Value,
        double Objective,
        double[] Score,
        double[] Products,
        bool Safeguarded
    );
}
