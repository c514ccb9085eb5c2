using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>Finds the levels and covariates that predict a response perfectly, and so have no finite root.</summary>
internal static class Separation
{
    /// <summary>The levels with an intercept whose values all lie at the same end of the support.</summary>
    public static ImmutableArray<Level> ConstantLevels(ResponseRows rows, LevelEffects effects)
    {
        var (low, high, closedLow, closedHigh) = rows.Ir.Family.Support;
        if (!(closedLow || closedHigh) || rows.Ir.Family.Outcomes == OutcomeKind.Angles)
            return [];

        List<Level> separated = [];
        foreach (
            var group in rows.Clusters.Filter(group =>
                Array.Exists(effects.Entering(group), term => group.Terms[term].IsIntercept)
            )
        )
        {
            const int AboveLow = 1,
                BelowHigh = 2;
            int[] seen = new int[group.Levels];
            int[] levels = group.LevelOfRow!;
            double[] y = rows.Y;
            for (int row = 0; row < y.Length; row++)
            {
                int current = levels[row];
                seen[current] |= (y[row] > low ? AboveLow : 0) | (y[row] < high ? BelowHigh : 0);
                if (seen[current] != (AboveLow | BelowHigh))
                    continue;
                // The rest of a run of rows cannot change a level that has been seen off both ends.
                int run = levels.AsSpan(row).IndexOfAnyExcept(current);
                row = run > 0 ? row + run - 1 : y.Length;
            }
            for (int level = 0; level < seen.Length; level++)
            {
                if (seen[level] is AboveLow or BelowHigh)
                    separated.Add(new Level(group.Cluster, level));
            }
        }
        return [.. separated];
    }

    /// <summary>
    /// The levels that a step towards an infinite root moves: those that their own slopes, or a crossed cluster,
    /// separate.
    /// </summary>
    public static IEnumerable<Level> RunawayLevels(ResponseRows rows, double[] step) =>
        rows.Clusters.SelectMany(group =>
        {
            // One level of each later cluster is held at zero. If that is the one that runs, all the others seem to.
            double[] medians = Indices(group.Width)
                .Map(term =>
                    rows.CrossedPairs().Length > 0
                        ? Indices(group.Levels)
                            .Map(level => group.Of(step, level)[term])
                            .Order()
                            .ElementAt(group.Levels / 2)
                        : 0
                );
            return Indices(group.Levels)
                .Filter(level =>
                    group.RowsOfLevel[level] > 0
                    && Simd.Subtract(group.Of(step, level), medians).Any(move => Math.Abs(move) > RootFinder.Runaway)
                )
                .Map(level => new Level(group.Cluster, level));
        });

    /// <summary>
    /// The terms whose columns such a step moves. A column would be the wrong name, as all those of a factor move if
    /// its reference level separates. The intercept is named only if it moves alone.
    /// </summary>
    public static string[] RunawayTerms(ResponseRows rows, double[] step)
    {
        var group = rows.Fixed;
        double[] moves = group.Basis.ToUser * group.Of(step);
        int[] moving = Indices(group.Width)
            .Filter(c =>
                Math.Abs(moves[c]) * group.Basis.Triangle[c, c] * group.Basis.Sizes[c] > RootFinder.Runaway / 10
            );
        return
        [
            .. moving
                .Filter(c => moving.Length == 1 || !group.Terms[c].IsIntercept)
                .Map(c => group.Terms[c].Term)
                .Distinct(),
        ];
    }

    /// <summary>
    /// The error for a step of the model without clusters, with its rows named by their values in the data.
    /// </summary>
    public static Diagnostic Error(ResponseRows rows, double[] step)
    {
        var design = rows.Design;
        int[] ends = RunawayEnds(rows, step);
        if (ends[0] != 0 && !ends.AsSpan().ContainsAnyExcept(ends[0]))
            return SeparationProblems.OfAll(rows.Ir);

        string[] terms = RunawayTerms(rows, step);
        DesignVariable[][] variables = rows
            .Ir.Fixed.Terms.Filter(term => terms.Contains(term.Label))
            .Map(term => design.Variables.Filter(own => term.Variables.Any(variable => variable.Label == own.Label)));
        int[] left = Indices(ends.Length).Filter(row => ends[row] == 0);
        if (new RowCover(ends).By(variables) is not { } conditions)
            return SeparationProblems.OfTerms(rows.Ir, terms, ends.Length - left.Length, ends.Length);

        SeparatedEnd[] described =
        [
            .. conditions
                .GroupBy(condition => ends[condition.Rows[0]])
                .OrderBy(end => end.Key)
                .Select(end => new SeparatedEnd(
                    end.Key > 0,
                    ends.AsSpan().Count(end.Key),
                    [.. end.Select(condition => condition.Words)]
                )),
        ];
        string cure =
            left.Length == 0
                ? SeparationProblems.NothingLeft([
                    .. conditions
                        .SelectMany(condition => condition.Tests)
                        .Select(test => test.Variable.Label)
                        .Distinct(),
                ])
                : SeparationProblems.LeaveOut(
                    rows.Ir,
                    design.IsJoint,
                    Condition.NoneOf(conditions),
                    design
                        .Variables.Filter(variable =>
                            variable.Labels?.Codes is { } codes && left.All(row => codes[row] == codes[left[0]])
                        )
                        .Map(variable => variable.Label)
                );
        return SeparationProblems.OfRows(rows.Ir, described, cure);
    }

    /// <summary>
    /// In the order of the data: -1 or 1 for a row at the low or high end of the support whose η the step still moves,
    /// and 0 for the rest, whose fit has settled.
    /// </summary>
    private static int[] RunawayEnds(ResponseRows rows, double[] step)
    {
        var moves = new double[rows.Count];
        DesignColumn.AddPredictor(
            rows.Fixed.Terms,
            rows.Fixed.Basis.ToUser * rows.Fixed.Of(step),
            RowSet.All(rows.Count),
            moves
        );
        var support = rows.Ir.Family.Support;
        return rows.Design.Y.Map(
            (y, row) =>
                Math.Abs(moves[row]) < RootFinder.Runaway / 10 ? 0
                : y <= support.Low ? -1
                : y >= support.High ? 1
                : 0
        );
    }
}
