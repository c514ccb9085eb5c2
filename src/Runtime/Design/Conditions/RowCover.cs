using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>Describes some marked rows by a few conditions on the variables of some terms.</summary>
/// <param name="marks">Zero for the other rows. The rows of one condition all have the same mark.</param>
internal sealed class RowCover(int[] marks)
{
    /// <summary>A term of more factors offers only its whole cells and its single factors.</summary>
    private const int MostFactors = 4;

    private readonly Dictionary<DesignVariable, int[]?> categories = [];

    /// <summary>
    /// Takes the largest conditions first, and of equal ones the simplest, so that a category is named before its
    /// cells.
    /// </summary>
    /// <returns>Null if the conditions leave a marked row out, as where several numbers together decide it.</returns>
    public Condition[]? By(DesignVariable[][] terms)
    {
        DesignVariable[] variables = [.. terms.Flatten().Distinct()];
        foreach (var variable in variables)
            categories[variable] = CategoriesOf(variable);
        DesignVariable[] numbers = variables.Filter(variable => categories[variable] is null);
        var candidates = terms
            .Append(variables)
            .SelectMany(term => Subsets([.. variables.Intersect(term).Except(numbers)]))
            .DistinctBy(factors => string.Join('\0', factors.Select(factor => factor.Label)))
            .SelectMany(factors => Candidates(factors, numbers))
            .OrderByDescending(condition => condition.Rows.Length)
            .ThenBy(condition => condition.Tests.Length);

        bool[] isLeft = marks.Map(mark => mark != 0);
        List<Condition> chosen = [];
        foreach (var condition in candidates.Where(condition => Array.Exists(condition.Rows, row => isLeft[row])))
        {
            chosen.Add(condition);
            Array.ForEach(condition.Rows, row => isLeft[row] = false);
        }
        return chosen.Count == 0 || isLeft.Contains(true) ? null : [.. chosen];
    }

    /// <summary>A number with just two values counts as categories.</summary>
    private static int[]? CategoriesOf(DesignVariable variable) =>
        variable.Numbers is not { } numbers ? variable.Labels!.Codes
        : numbers.Distinct().Skip(2).Any() ? null
        : numbers.Map(value => value == numbers[0] ? 0 : 1);

    private static DesignVariable[][] Subsets(DesignVariable[] factors) =>
        factors.Length > MostFactors
            ?
            [
                [],
                .. factors.Map(factor => new[] { factor }),
                factors,
            ]
            : Indices(1 << factors.Length)
                .Map(bits => Indices(factors.Length).Filter(f => ((bits >> f) & 1) == 1).Map(f => factors[f]));

    private IEnumerable<Condition> Candidates(DesignVariable[] factors, DesignVariable[] numbers)
    {
        var cells = Crossing.Of(factors.Map(factor => categories[factor]!), marks.Length);
        foreach (int[] rows in Indices(marks.Length).GroupBy(row => cells.CellOfRow[row], (_, own) => own.ToArray()))
        {
            if (Array.TrueForAll(rows, row => marks[row] == 0))
                continue;
            ValueTest[] cell = factors.Map(factor => new ValueTest(factor, Ordering.Equal, rows[0]));
            if (factors.Length > 0 && Array.TrueForAll(rows, row => marks[row] == marks[rows[0]]))
            {
                yield return new Condition(cell, rows);
                continue;
            }
            foreach (var number in numbers)
            {
                foreach (var ordering in (Ordering[])[Ordering.AtMost, Ordering.AtLeast])
                {
                    if (Tail(rows, number, ordering) is var (bound, tail))
                        yield return new Condition([.. cell, bound], tail);
                }
            }
        }
    }

    /// <summary>
    /// The rows beyond the last value of a number at which the mark differs from that at its extreme.
    /// </summary>
    private (ValueTest Bound, int[] Rows)? Tail(int[] rows, DesignVariable number, Ordering ordering)
    {
        double Outwards(int row) => ordering == Ordering.AtLeast ? number.Numbers![row] : -number.Numbers![row];
        int mark = marks[rows.MaxBy(Outwards)];
        if (mark == 0)
            return null;
        double edge = rows.Max(row => marks[row] == mark ? double.NegativeInfinity : Outwards(row));
        int[] tail = rows.Filter(row => Outwards(row) > edge);
        return tail.Length == 0 ? null : (new ValueTest(number, ordering, tail.MinBy(Outwards)), tail);
    }
}
