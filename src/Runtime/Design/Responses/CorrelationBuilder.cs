using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using static CondInf.Model.Diagnostics.Phrases;

namespace CondInf.Runtime.Design;

/// <summary>Sorts the observations of one correlation into blocks. Null means that an error has been reported.</summary>
internal sealed class CorrelationBuilder(
    CorrelationIr ir,
    List<ResponseDesign> responses,
    Evaluator evaluator,
    Findings findings
)
{
    /// <summary>Of an unstructured correlation, which then has 435 parameters.</summary>
    private const int MaxLabels = 30;

    private readonly int[] own = ir.Responses.Map(name => responses.FindIndex(response => response.Ir.Name == name));

    public static ImmutableArray<CorrelationDesign> All(
        List<ResponseDesign> responses,
        Evaluator evaluator,
        Findings findings
    )
    {
        List<CorrelationDesign> designs = [];
        foreach (var response in responses)
        {
            if (
                response.Ir.Correlation is { } correlation
                && correlation.Responses[0] == response.Ir.Name
                && new CorrelationBuilder(correlation, responses, evaluator, findings).Build() is { } design
            )
                designs.Add(design);
        }
        return [.. designs];
    }

    private CorrelationDesign? Build()
    {
        var design = ir.Time is null ? BetweenResponses() : WithinLevels();
        return design is not null && HasPairs(design) && HasFewLabels(design) ? design : null;
    }

    private CorrelationDesign BetweenResponses() =>
        Sorted(
            own.Map((r, slot) => Indices(responses[r].Y.Length).Map(row => new Member(r, row, slot))).Flatten(),
            own.Map(r => responses[r].SourceRows).Flatten(),
            [.. ir.Responses]
        );

    private CorrelationDesign? WithinLevels()
    {
        int[] sourceRows = responses[own[0]].SourceRows;
        int[] rows = evaluator.Rows.Indices is { } selected
            ? sourceRows.Map(row => Array.BinarySearch(selected, row))
            : sourceRows;
        var time = evaluator.Evaluate(ir.Time!.Value)!;
        string[] labels = [];
        double[]? positions = ir.IsMarkov ? Times(time, rows) : Slots(time, rows, out labels);
        if (positions is null)
            return null;

        var levels = ClusterLevels.Of(ir.Within!, evaluator)!;
        int[] blocks = rows.Map(row => levels.Labels!.Codes[row]);
        var design = Sorted(positions.Map((position, i) => new Member(own[0], i, position)), blocks, labels);
        for (int i = 1; i < design.Members.Length; i++)
        {
            var (first, second) = (design.Members[i - 1], design.Members[i]);
            if (first.Position != second.Position || blocks[first.Row] != blocks[second.Row])
                continue;
            findings.Add(
                CorrelationProblems.SameTime,
                ir.Span,
                $"{evaluator.Places.Of(sourceRows[Math.Max(first.Row, second.Row)])}: level {Quote(levels.TextAt(rows[first.Row]))} of {Quote(ir.Within!.Name)} "
                    + $"already has {Quote(ir.Time.Label)} = {Printable(time.TextAt(rows[first.Row]))}, in {evaluator.Places.WithinFile(sourceRows[Math.Min(first.Row, second.Row)])}",
                $"remove a repeated row, or name a finer grouping, as in `{ir.KindName}({ir.Time.Label} | {ir.Within.Name}:period)`"
            );
            return null;
        }
        return design;
    }

    /// <summary>The times that occur, numbered in their order.</summary>
    private double[] Slots(Series time, int[] rows, out string[] labels)
    {
        var all = evaluator.AsFactor(ir.Time!.Value, time).Labels!;
        var used = new bool[all.Levels.Length];
        foreach (int row in rows)
            used[all.Codes[row]] = true;
        int[] kept = Indices(used.Length).Filter(level => used[level]);
        labels = kept.Map(level => all.Levels[level]);
        return rows.Map(row => (double)Array.BinarySearch(kept, all.Codes[row]));
    }

    private double[]? Times(Series time, int[] rows)
    {
        var expression = ir.Time!.Value;
        bool isText = time.Kind == ColumnKind.Text;
        if (isText && ir.Kind == CorrelationKind.Ar1 && time.Declaration is { Levels.IsEmpty: false } factor)
            return Steps(factor, time, rows);
        if (!isText && !evaluator.Trust(expression, time))
            return null;

        double[] all = time.ToNumbers();
        double[] times = rows.Map(row => all[row]);
        int odd = Array.FindIndex(times, value => !double.IsFinite(value));
        if (odd >= 0)
            return Refuse(
                rows[odd],
                "is not a number",
                ir.Kind == CorrelationKind.Ar1
                    ? $"use numbers, or give the order with `factor {ir.Time.Label} levels (...)`"
                    : "use numbers or dates"
            );
        odd = ir.Kind == CorrelationKind.Ar1 ? Array.FindIndex(times, value => !double.IsInteger(value)) : -1;
        return odd < 0
            ? times
            : Refuse(
                rows[odd],
                "is not a whole step",
                $"for continuous time write `correlation exponential({ir.Time.Label} | {ir.Within!.Name})`"
            );

        double[]? Refuse(int row, string fault, string cure)
        {
            string message = $"{evaluator.Place(row, expression, time)}: {Quote(time.TextAt(row))} {fault}";
            findings.Add(CorrelationProblems.BadTime, expression.Span, message, cure);
            return null;
        }
    }

    /// <summary>A listed level that no row has is still a step.</summary>
    private static double[] Steps(FactorIr factor, Series time, int[] rows)
    {
        int[] steps = time.Labels!.Levels.Map(label => factor.Levels.IndexOf(label));
        return rows.Map(row => (double)steps[time.Labels.Codes[row]]);
    }

    private CorrelationDesign Sorted(Member[] members, int[] blocks, string[] labels)
    {
        int[] next = new int[blocks.Max() + 2];
        foreach (int block in blocks)
            next[block + 1]++;
        List<int> starts = [0];
        for (int block = 1; block < next.Length; block++)
        {
            next[block] += next[block - 1];
            if (next[block] > starts[^1])
                starts.Add(next[block]);
        }

        var sorted = new Member[members.Length];
        for (int i = 0; i < members.Length; i++)
            sorted[next[blocks[i]]++] = members[i];
        for (int block = 1; block < starts.Count; block++)
            sorted.AsSpan(starts[block - 1]..starts[block]).Sort(static (a, b) => a.Position.CompareTo(b.Position));
        return new CorrelationDesign(ir, own, labels, [.. starts], sorted);
    }

    private bool HasPairs(CorrelationDesign design)
    {
        if (design.Blocks < design.Members.Length)
            return true;
        findings.Add(
            CorrelationProblems.NotEstimable,
            ir.Span,
            ir.Within is { } within
                ? $"no level of {Quote(within.Name)} has two rows of {Quote(ir.Responses[0])}"
                : $"no row has two of {List(ir.Responses)}",
            ir.Within is null
                ? "put the responses of one occasion in one row"
                : "name the grouping that the times repeat in"
        );
        return false;
    }

    private bool HasFewLabels(CorrelationDesign design)
    {
        if (design.Labels.Length <= MaxLabels)
            return true;
        findings.Add(
            CorrelationProblems.TooManyTimes,
            ir.Span,
            $"`{ir.Text}` has {Count(design.Labels.Length, ir.Time is null ? "response" : "time")}, and takes at most {MaxLabels}",
            ir.Time is null
                ? "give the rows a cluster of their own, with `covariance = factors(2)`"
                : "number the visits, or use `exponential`"
        );
        return false;
    }
}
