using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// Durbin and Watson's ratio within levels. If a level's residuals could come in any order, the squared differences of
/// neighbours sum on average to twice the squares about the level's mean. Neither depends on the level's intercept.
/// </summary>
/// <param name="Time">The covariate that orders the rows; null where the file does.</param>
internal sealed record SerialTest(ModelCheck Check, ResponseIr Response, ClusterIr Cluster, DesignColumn? Time)
{
    private const int ScreenedRows = 20_000,
        MaxCandidates = 8;
    private const double Level = 1e-3,
        Matters = 0.2;

    /// <param name="most">About how many rows of each response to read. They are those of its first levels.</param>
    public static SerialTest[] All(FittedState solution, int most) =>
        solution.Problem.Responses.Map((_, r) => Of(solution, r, most)).Filter(test => test is not null)!;

    public static Diagnostic[] Warnings(FittedState solution) =>
        All(solution, ScreenedRows)
            .Filter(test => test.Check is { Observed: > Matters, PValue: < Level })
            .Map(test => test.Warning(solution.Problem.Design));

    private static SerialTest? Of(FittedState solution, int response, int most)
    {
        var rows = solution.Problem.Responses[response];
        var clusters = solution.Problem.Design.Clusters;
        TermGroup[] repeated = rows.Clusters.Filter(group =>
            clusters[group.Cluster].IsGrouping && group.PresentLevels > 1 && rows.Count > 2L * group.PresentLevels
        );
        if (
            repeated is not [var finest, ..]
            || rows.Ir.Correlation?.Time is not null
            || rows.Ir.Outcome is SurvivalOutcome
            || !(rows.Ir.IsPlain || rows.Ir.IsWeightedNormal)
        )
            return null;

        int[][] series = FirstLevels(finest, solution.LevelsOf(response, finest.Cluster)!, most);
        var time = TimeOf(rows.Design, series);
        if (time?.Dense is { } times)
            Array.ForEach(series, own => Array.Sort(own.Map(row => times[row]), own));
        int[] picked = series.Flatten();
        var observations = new Observations(solution, response, new RowSet(picked.Length, picked));
        if (observations.AreRepeated)
            return null;
        var (correlation, p) = Test(series, observations.Pearson(observations.At(solution.Reported)));
        var cluster = clusters[finest.Cluster].Ir;
        return double.IsNaN(p)
            ? null
            : new(
                new ModelCheck(CheckKind.SerialCorrelation, rows.Ir.Name, cluster.Name, correlation, 0, p),
                rows.Ir,
                cluster,
                time
            );
    }

    /// <summary>The rows of each, in the order of the file.</summary>
    private static int[][] FirstLevels(TermGroup group, int[] levels, int most)
    {
        int count = 0;
        for (long total = 0; count < group.Levels && total < most; count++)
            total += group.RowsOfLevel[count];
        int[][] series = Indices(count).Map(level => new int[Math.Min(most, group.RowsOfLevel[level])]);
        int[] filled = new int[count];
        for (int row = 0; row < levels.Length; row++)
        {
            if (levels[row] < count && filled[levels[row]] < most)
                series[levels[row]][filled[levels[row]]++] = row;
        }
        return series;
    }

    /// <summary>A covariate that rises through every level, or else one of whole numbers that no level repeats.</summary>
    private static DesignColumn? TimeOf(ResponseDesign design, int[][] series)
    {
        DesignColumn[] candidates = design.Fixed.Filter(column =>
            column.Dense is not null
            && column.Name == column.Term
            && !column.Term.Contains(':', StringComparison.Ordinal)
        );
        candidates = candidates[..Math.Min(candidates.Length, MaxCandidates)];
        bool Holds(DesignColumn column, Func<double[], bool> test) =>
            Array.TrueForAll(series, own => test(own.Map(row => column.Dense![row])));
        static bool Rises(double[] values)
        {
            int i = 1;
            while (i < values.Length && values[i] > values[i - 1])
                i++;
            return i >= values.Length;
        }
        static bool AreSteps(double[] values)
        {
            Array.Sort(values);
            return Array.TrueForAll(values, double.IsInteger) && Rises(values);
        }
        return Array.Find(candidates, column => Holds(column, Rises))
            ?? Array.Find(candidates, column => Holds(column, AreSteps));
    }

    /// <param name="residuals">Level by level.</param>
    private static (double Correlation, double PValue) Test(int[][] series, double[] residuals)
    {
        double differences = 0;
        double expected = 0;
        double variance = 0;
        for (int level = 0, first = 0; level < series.Length; first += series[level++].Length)
        {
            var own = residuals.AsSpan(first, series[level].Length);
            double mean = Simd.Sum(own) / own.Length;
            if (own.Length < 3 || !double.IsFinite(mean))
                continue;
            double squares = 0;
            for (int i = 0; i < own.Length; i++)
            {
                squares += (own[i] - mean) * (own[i] - mean);
                differences += i > 0 ? (own[i] - own[i - 1]) * (own[i] - own[i - 1]) : 0;
            }
            expected += 2 * squares;
            variance += squares * squares * 4 * (own.Length - 2) / (((double)own.Length * own.Length) - 1);
        }
        return variance > 0
            ? (
                1 - (differences / expected),
                Tails.TwoSided((expected - differences) / Math.Sqrt(variance), double.PositiveInfinity)
            )
            : (double.NaN, double.NaN);
    }

    private Diagnostic Warning(ModelDesign design)
    {
        string kind = Time is null || Array.TrueForAll(Time.Dense!, double.IsInteger) ? "ar1" : "exponential";
        string within = string.Join(':', Cluster.Keys.Select(key => NameQuoting.Write(key.Name)));
        bool isTaken =
            Response.Correlation is null
            && (
                RowComponents.AreExact(design)
                || Time is null
                || Time.Dense!.Distinct().Count() <= RowComponents.MaxTerms
            );
        string? clause = isTaken ? $"correlation {kind}({Time?.Name ?? "time"} | {within})" : null;
        return CorrelationProblems.Serial(Response, Cluster.Name, Time?.Name, Check.Observed, clause);
    }
}
